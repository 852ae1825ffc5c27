/** The kernels of the `sky` layer's clouds. */
export { addClouds } from './compose';
export { fillHeaps } from './heaps';
export { fillNoise } from './noise';
export { lightDecks } from './palette';
export { fillOpenness, fillShadow } from './shadow';
export { fillShafts } from './shafts';
export { fillSheet } from './sheet';
export { shadeGround } from './shelter';
