/** Texture decoders in AssemblyScript. Each turns `count` blocks or texels at `STORED` into rows at `ROWS`. */
export { decodeBc1, decodeBc2, decodeBc3, decodeBc4, decodeBc5 } from './bc1-to-bc5';
export { decodeBc6h } from './bc6h';
export { decodeBc7 } from './bc7';
export { decodeHalves, decodePackedFloats, decodeSharedExponents, shuffle } from './plain';
