// What vbus's own packages share. It is no public API, and may change in any release.
export { inputDrive } from '../rig/fields.js';
export { expandHome, type FileSystem, readUserFile } from '../rig/files.js';
export { openRig, type RigInput } from '../rig/open.js';
export { adviceOnMarks, readDurationMs, readNumber } from '../text/numbers.js';
