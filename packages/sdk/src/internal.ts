// What the vbus program shares with the SDK. It is no part of the public API, and may change in any release.
export { repairReads, requireMainThread } from './ports/serial-binding.js';
