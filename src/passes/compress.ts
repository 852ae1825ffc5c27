/** The pass that turns finished pixels into the 4 × 4 blocks of a GPU texture. A cell is a block. */
import { cellAt, passType } from '../compositor/pass.js';
import type { CompressionName } from '../formats/image.js';
import type { BlockEncoder } from '../formats/texture/band.js';
import { COMPRESSIONS } from '../formats/texture/compressions.js';

interface CompressSettings {
  readonly compression: CompressionName;
  readonly hdr: boolean;
}

/** This thread's encoders. */
const encoders = new Map<string, BlockEncoder>();

const nameOf = ({ compression, hdr }: CompressSettings): string => `${compression}${hdr ? ' hdr' : ''}`;

/** About a millisecond of our own kernels. Basis takes thirty times as long, but costs more to call. */
const BLOCKS_A_TILE = 2048;

export const compress = passType<CompressSettings>({
  name: 'compress',
  kind: 'encode',

  grid({ compression }, [pixels]) {
    const [width, height] = [Math.ceil(pixels!.width / 4), Math.ceil(pixels!.height / 4)];
    return {
      width,
      height,
      cellBytes: COMPRESSIONS[compression].blocks!.bytes,
      // Whole rows lie together in memory, both as pixels and as blocks.
      tile: { width, height: Math.ceil(BLOCKS_A_TILE / width) },
      step: { width, height: 1 },
      work: 16,
    };
  },

  async load(settings) {
    if (encoders.has(nameOf(settings))) return;
    encoders.set(nameOf(settings), await COMPRESSIONS[settings.compression].blocks!.load(settings.hdr));
  },

  prepare(settings, { machine, results }) {
    const encode = encoders.get(nameOf(settings))!;
    const { address, width, height, cellBytes } = results[0]!;
    const source = { origin: address, rowStep: width * cellBytes };
    return (tile, target) => {
      const rows = Math.min(4 * tile.height, height - 4 * tile.y);
      const pixels = machine.bytes(cellAt(source, 0, 4 * tile.y, 0), rows * source.rowStep);
      encode(
        { pixels, width, height: rows },
        machine.bytes(cellAt(target, 0, tile.y, 0), tile.height * target.rowStep),
      );
    };
  },
});
