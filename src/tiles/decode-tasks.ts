/** The tasks that bring a source's pixels into shared memory. */
import type { Address } from '../compositor/address.js';
import { Compactor } from '../compositor/compact.js';
import type { Machine } from '../compositor/machine.js';
import type { Source } from '../compositor/scene.js';
import { condition, type Raster } from '../compositor/texture.js';
import { decodedBytes, ImageError, type OpenImage, type Rows } from '../formats/image.js';
import { withImage } from './image-file.js';

export interface DecodeTask {
  readonly path: string;
  readonly source: Source;
  readonly address: Address;
}

function withSource<T>(
  machine: Machine,
  { path, source, address }: DecodeTask,
  use: (image: OpenImage, pixels: Uint8Array) => Promise<T> | T,
): Promise<T> {
  const checkAndUse = (image: OpenImage) => {
    const expected = source.compaction?.from ?? source.info;
    if (decodedBytes(image.info) !== decodedBytes(expected) || image.info.width !== expected.width) {
      throw new ImageError('the file changed while it was being read');
    }
    return use(image, machine.bytes(address, decodedBytes(source.info)));
  };
  return withImage(path, source.extension, checkAndUse, { hdr: source.hdr });
}

export const DECODE_TASKS = {
  decode: (machine: Machine, task: DecodeTask): Promise<Raster> =>
    withSource(machine, task, async (image, pixels) => {
      await image.decode(pixels);
      return condition(machine, task.address, image.info);
    }),

  /** How a file can be read in parts. See `OpenImage`. */
  access: (machine: Machine, task: DecodeTask): Promise<{ bandRows: number | undefined; canStream: boolean }> =>
    withSource(machine, task, ({ bandRows, stream }) => ({ bandRows, canStream: !!stream })),

  /** Fills some rows of a compacted source, which then needs `condition`. Returns how many values were not finite. */
  compactRows: (machine: Machine, task: DecodeTask & { rows: Rows; owner: number }): Promise<number> =>
    withSource(machine, task, async (image) => {
      const compactor = new Compactor(machine, task.owner, task.source.compaction!, task.address, task.rows);
      if (image.stream) {
        await image.stream(compactor.rows, (band) => compactor.take(band));
      } else {
        const bytes = decodedBytes(image.info);
        const whole = machine.bytes(machine.allocate(task.owner, bytes), bytes);
        await image.decode(whole);
        compactor.take(whole);
      }
      return compactor.nonFinite;
    }),

  /** Says whether the file could be decoded in this way. Once all of its rows are, it needs `condition`. */
  decodeRows: (machine: Machine, task: DecodeTask & { rows: Rows }): Promise<boolean> =>
    withSource(machine, task, (image, pixels) => image.decodeRows?.(pixels, task.rows) ?? false),

  condition: (machine: Machine, { source, address }: DecodeTask): Raster => condition(machine, address, source.info),
};
