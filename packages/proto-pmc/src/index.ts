export { type PmcFeature, pmcDialectOf, pmcFirmwareHas } from './firmware.js';
export { identifyDtBoard } from './identity.js';
export { PMC_MODELS, PMC_REPLY_ENDINGS, type PmcInterface, type PmcModel } from './models.js';
export { decodePmcStatus, encodePmcStatus, explainPmcReply, type PmcStatus } from './status.js';
