/** PNG, JPEG, TIFF, WebP, AVIF, GIF and SVG, through sharp. */
export { open } from './libvips/read.js';
export { avif, tiff, webp } from './libvips/write.js';
