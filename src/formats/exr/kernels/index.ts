/**
 * The inner loops of OpenEXR, in AssemblyScript. They take addresses in the module's own memory, which the host lays
 * out. Those that read compressed data trust none of it, and say whether it was sound.
 */
export { b44ToLinear, skipB44, unpackB44 } from './b44';
export { addDifferences, expandRuns, interleaveBytes, sum16, sum32 } from './bytes';
export { decodeSquares, mixToLinear, skipSquares, tabulateDwa } from './dwa';
export { decodeHuffman } from './huffman';
export { inflate } from '../../deflate/kernels/inflate';
export {
  chromaToRgb,
  convertPrimaries,
  interleaveHalves,
  interleavePixels,
  isFullAlpha,
  repeatSamples,
  widenHalves,
  widenIntegers,
} from './lines';
export { invertWavelet, listWords, renumber } from './piz';
