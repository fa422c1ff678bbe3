#!/usr/bin/env node
import { setFlagsFromString } from 'node:v8';

// Reading a large rig would grow the space for new objects by tens of megabytes, which a running rig has no use for.
setFlagsFromString('--semi-space-growth-factor=1');
// So small a space is swept sooner than other threads can be woken to help.
setFlagsFromString('--no-parallel-scavenge');
// V8 compacts its heap some seconds after start-up, which would hold up the ports just when a test is running.
setFlagsFromString('--gc-memory-reducer-start-delay-ms=600000');

// These flags must be set before anything large is loaded.
await import('../dist/main.js');
