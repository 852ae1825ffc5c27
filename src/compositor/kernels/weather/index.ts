/** The kernels of the `sky` layer's clouds. */
export { addClouds } from './compose';
export { fillNoise } from './noise';
export { lightDecks } from './palette';
export { fillOpenness, fillShadow } from './shadow';
export { fillHeaps, fillSheet } from './shape';
export { shadeGround } from './shelter';
