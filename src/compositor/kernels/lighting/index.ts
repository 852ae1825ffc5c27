/** The kernels that measure a sky's light, prefilter it, and take its sun out. */
export { convolveBlock } from './ggx';
export { fillHole } from './hole';
export { sumPatches } from './patches';
export { buildTree } from './tree';
