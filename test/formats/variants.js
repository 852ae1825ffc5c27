/** A small file for each variant that our own decoders handle, with the picture it holds. */
import { BITMAPS } from './variants/bitmaps.js';
import { EXR } from './variants/openexr.js';
import { TEXTURES } from './variants/textures.js';

export const VARIANTS = { ...BITMAPS, ...TEXTURES, OpenEXR: EXR };
