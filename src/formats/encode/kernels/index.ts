/**
 * The inner loops of the PNG, JPEG, OpenEXR and Radiance writers, in AssemblyScript. They take addresses in the
 * module's own memory, which the host lays out.
 */
export { beginStream, endStream } from './deflate-blocks';
export { deflatePlane, splitRow } from './exr';
export { findLengths } from './huffman';
export { beginScan, countRow, endScan, writeRow } from './jpeg-scan';
export { tabulateJpeg } from './jpeg-symbols';
export { deflateRows, swapBytes } from './png';
export { writeScanline } from './radiance';
