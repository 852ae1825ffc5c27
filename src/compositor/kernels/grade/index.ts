export { applyContrast, applyMask, mixChannels } from './adjust';
export { applyLut } from './lut';
export { meterLight } from './meter';
export { applyTonemap } from './tonemap';
