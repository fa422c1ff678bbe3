#!/usr/bin/env node
// Node's own modules load more slowly once a V8 flag has changed, so the large ones come first.
import 'node:child_process';
import 'node:crypto';
import 'node:http';
import { setFlagsFromString } from 'node:v8';

// Reading a large rig would grow the space for new objects by tens of megabytes, which a running rig has no use for.
setFlagsFromString('--semi-space-growth-factor=1');
// V8 compacts its heap some seconds after start-up, which would hold up the ports just when a test is running.
setFlagsFromString('--gc-memory-reducer-start-delay-ms=600000');

await import('../dist/main.js');
