/** The tasks that bring a source's pixels into shared memory. */
import { offset, type Address } from '../compositor/address.js';
import { Compactor } from '../compositor/compact.js';
import type { Machine } from '../compositor/machine.js';
import type { Source } from '../compositor/scene.js';
import { areFinite, condition, type Raster } from '../compositor/texture.js';
import {
  bytesPerPixel,
  decodedBytes,
  ImageError,
  type ImageInfo,
  type OpenImage,
  type Rows,
} from '../formats/image.js';
import { Baton, touchPages } from './baton.js';
import { withImage } from './image-file.js';

export interface DecodeTask {
  readonly path: string;
  readonly source: Source;
  readonly address: Address;
}

/** How a file can be read in parts. See `OpenImage`. */
export interface Access {
  readonly bandRows: number | undefined;
  readonly canShare: boolean;
  readonly canDropAlpha: boolean;
  readonly canRelay: boolean;
  readonly canStream: boolean;
}

/** What became of a share. A file that is `refused` has to be decoded in another way. */
export type Share = 'finite' | 'notFinite' | 'refused';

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

  access: (machine: Machine, task: DecodeTask): Promise<Access> =>
    withSource(machine, task, (image) => ({
      bandRows: image.bandRows,
      canShare: !!image.decodeRows,
      canDropAlpha: !!image.decodeOpaqueRows,
      canRelay: !!image.relay,
      canStream: !!image.stream,
    })),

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

  /** `info` is the file's, or that without its alpha. Once all of the rows are decoded, they need `condition`. */
  decodeRows: (machine: Machine, task: DecodeTask & { rows: Rows; info: ImageInfo }): Promise<Share> =>
    withSource(machine, task, (image, pixels) => {
      const { rows, info } = task;
      const decodeRows = info.channels < image.info.channels ? image.decodeOpaqueRows : image.decodeRows;
      if (!decodeRows?.(pixels, rows)) return 'refused';
      // The rows are still in the cache, where this costs next to nothing.
      const first = offset(task.address, rows.first * info.width * bytesPerPixel(info));
      return areFinite(machine, first, info, (rows.end - rows.first) * info.width) ? 'finite' : 'notFinite';
    }),

  /** The two legs of a relay. If both say that they got through, the pixels need `condition`. */
  lead: (machine: Machine, task: DecodeTask & { baton: SharedArrayBuffer }): Promise<boolean> =>
    withSource(machine, task, ({ relay }, pixels) => {
      const baton = new Baton(task.baton);
      return baton.start('lead') && !!relay?.lead(pixels, (row, note) => baton.pass(row, note));
    }),

  follow: (machine: Machine, task: DecodeTask & { baton: SharedArrayBuffer }): Promise<boolean> =>
    withSource(machine, task, ({ relay }, pixels) => {
      const baton = new Baton(task.baton);
      touchPages(pixels);
      return baton.start('follow') && !!relay?.follow(pixels, (row) => baton.receive(row));
    }),

  condition: (machine: Machine, task: { address: Address; info: ImageInfo; finite: boolean }): Raster =>
    condition(machine, task.address, task.info, task.finite),
};
