/** The tasks that turn finished pixels into the bytes of a file. */
import { crc32 } from 'node:zlib';
import type { Machine } from '../compositor/machine.js';
import { copyBytes } from '../formats/bytes.js';
import type { BandPlace, BandWriter, ImageFile, PixelBand, WrittenBand } from '../formats/encode/band-writer.js';
import type { Writer } from '../formats/image.js';
import { formatByExtension } from '../formats/table.js';
import { writeChunks } from './image-file.js';

/** A stretch of the shared memory. */
export interface Span {
  readonly address: number;
  readonly bytes: number;
}

export type FilledBand = BandPlace & Span;

/** A band as it goes into its file, with its CRC-32. */
export type EncodedBand = Span & WrittenBand<unknown> & { readonly checksum: number };

export interface FileTask {
  readonly extension: string;
  readonly file: ImageFile;
}

export interface BandsTask extends FileTask {
  readonly bands: readonly FilledBand[];
}

/** It has `bands` unless its format always needs the whole picture. */
export const loadWriter = (extension: string): Promise<Writer & { readonly bands?: BandWriter }> =>
  formatByExtension(extension)!.write!.load();

const withPixels = (machine: Machine, band: FilledBand): PixelBand => ({
  ...band,
  pixels: machine.bytes(band.address, band.bytes),
});

export const ENCODE_TASKS = {
  /** Writes a whole file, from its surfaces by face and then by mip level. Returns its CRC-32. */
  async encode(machine: Machine, task: FileTask & { path: string; surfaces: readonly Span[][] }): Promise<number> {
    const { width, height, options } = task.file;
    const writer = await loadWriter(task.extension);
    const surfaces = task.surfaces.map((mips) => mips.map(({ address, bytes }) => machine.bytes(address, bytes)));
    return writeChunks(task.path, writer.encode({ width, height, surfaces }, options));
  },

  async survey(machine: Machine, { extension, file, bands }: BandsTask): Promise<unknown> {
    const { survey } = (await loadWriter(extension)).bands!;
    return survey!.read(
      bands.map((band) => withPixels(machine, band)),
      file,
    );
  },

  /** What it makes belongs to `owner`. */
  async encodeBands(machine: Machine, task: BandsTask & { survey: unknown; owner: number }): Promise<EncodedBand[]> {
    const writer = (await loadWriter(task.extension)).bands!;
    return task.bands.map((filled) => {
      const band = withPixels(machine, filled);
      const { data = band.pixels, note } = writer.encodeBand?.(band, task.file, task.survey) ?? {};
      const bytes = data.length;
      const address = data === band.pixels ? filled.address : machine.allocate(task.owner, bytes);
      if (data !== band.pixels) copyBytes(machine.bytes(address, bytes), 0, data);
      return { address, bytes, note, checksum: crc32(data) };
    });
  },
};
