/** The inner loops of reading a PNG, in AssemblyScript. They take addresses in the module's own memory, which the host lays out. */
export { beginInflate, hasEnded, inflateSome, moveInput, unreadInput } from '../../../deflate/kernels/inflate';
export { toRgb, unfilter } from './rows';
