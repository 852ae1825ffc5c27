/**
 * Block encoders in AssemblyScript. Each turns the rows at `STRIP` into `count` blocks at `ENCODED`.
 *
 * They work on four blocks at once, one in each lane, so that no sum crosses lanes. A mode is skipped when no lane
 * wants it, and kept only in the lanes that do, so a block's bytes never depend on its neighbours.
 */
export { encodeBc1, encodeBc3 } from './bc1';
export { encodeBc6h } from './bc6h';
export { encodeBc7 } from './bc7';
