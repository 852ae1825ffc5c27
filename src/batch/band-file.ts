/** A file that is written band by band, with its bands encoded on the pool. */
import { writeFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import { joinChecksums } from '../disk/checksum.js';
import { BAND_PIXELS, bandsOfSurface, sizeOfLevel } from '../formats/encode/band-writer.js';
import type { BandPlace, BandWriter, FilePart, ImageFile, SurfaceIndex } from '../formats/encode/band-writer.js';
import type { Renderer } from '../scheduler/renderer.js';
import type { EncodedBand, FilledBand } from '../tiles/encode-tasks.js';
import { writePieces } from '../tiles/image-file.js';
import { newOwner } from '../tiles/memory.js';
import { mapInTurn } from '../tiles/settle.js';
import { runsOf } from '../tiles/windows.js';
import { withCompressed } from './compress.js';
import type { ReadyOutput } from './ready-output.js';

export interface BandFileSpec {
  readonly path: string;
  readonly file: ImageFile;
  readonly writer: BandWriter;
  readonly survey: unknown;
}

const keyOf = ({ face, level, top }: SurfaceIndex & { top: number }): string => `${face} ${level} ${top}`;

export class BandFile {
  readonly #renderer: Renderer;
  readonly #output: ReadyOutput;
  readonly #spec: BandFileSpec;
  /** Where each band starts. If their sizes are not known beforehand, writing one places the next. */
  readonly #positions = new Map<string, number>();
  readonly #written = new Map<string, EncodedBand>();

  constructor(renderer: Renderer, output: ReadyOutput, spec: BandFileSpec) {
    this.#renderer = renderer;
    this.#output = output;
    this.#spec = spec;
    const { path, file, writer, survey } = spec;
    let position = 0;
    for (const part of writer.parts(file, [], survey)) {
      if ('face' in part) {
        this.#positions.set(keyOf({ ...part, top: 0 }), position);
        position += writer.bytesOf?.(sizeOfLevel(file, part.level), file) ?? NaN;
      } else {
        position += part.length;
      }
    }
    writeFileSync(path, '');
  }

  /** The first time, the bands of a surface come in order. Nothing is written until `earlier` has resolved. */
  async take(bands: readonly FilledBand[], earlier?: Promise<unknown>): Promise<void> {
    // Besides the bands that the threads encode, one is being written and one is waiting for a thread.
    const lanes = this.#renderer.pool.threads + 2;
    await mapInTurn(runsOf(bands, BAND_PIXELS), lanes, (run, before) => this.#encode(run, before), earlier);
  }

  /** Writes what surrounds the bands, and returns the file's CRC-32. */
  async finish(): Promise<number> {
    const { path, file, writer, survey } = this.#spec;
    const piecesOf = (part: FilePart): { bytes: number; checksum: number; data?: Uint8Array }[] =>
      'face' in part
        ? bandsOfSurface(file, part).map((place) => this.#written.get(keyOf(place))!)
        : [{ bytes: part.length, checksum: crc32(part), data: part }];
    const pieces = writer.parts(file, [...this.#written.values()], survey).flatMap(piecesOf);
    let end = 0;
    const own = pieces.flatMap(({ bytes, data }) => {
      end += bytes;
      return data ? [{ data, position: end - bytes }] : [];
    });
    await writePieces(path, own);
    return joinChecksums(pieces);
  }

  async #encode(run: readonly FilledBand[], earlier: Promise<unknown> | undefined): Promise<void> {
    const { machine, pool } = this.#renderer;
    const { path, file, survey } = this.#spec;
    const { extension } = this.#output.plan.encoding;
    this.#output.signal.throwIfAborted();
    const owner = newOwner();
    try {
      await withCompressed(this.#renderer, this.#output, run, async (bands) => {
        const encoded = await pool.run('encodeBands', { extension, file, survey, bands, owner });
        await earlier;
        const pieces = encoded.map((band, i) => ({
          data: machine.bytes(band.address, band.bytes),
          position: this.#place(run[i]!, band),
        }));
        await writePieces(path, pieces);
      });
    } finally {
      machine.release(owner);
    }
  }

  /** Notes a band, and returns where it goes. */
  #place(place: BandPlace, band: EncodedBand): number {
    const position = this.#positions.get(keyOf(place))!;
    this.#positions.set(keyOf({ ...place, top: place.top + place.height }), position + band.bytes);
    this.#written.set(keyOf(place), band);
    return position;
  }
}
