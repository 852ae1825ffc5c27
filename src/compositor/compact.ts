/**
 * Takes in a source that is too large to hold as it is, a row at a time. Each row is made premultiplied floats, passes
 * through a chain of halvings that keep twelve rows each, and is stored in the smallest form that suits it:
 *
 *     decoder → floats → halving → halving → … → bytes, halves or floats
 *
 * A row of the result depends only on the source's rows around it, so threads can each take a share.
 */
import { copyBytes } from '../formats/bytes.js';
import { bytesPerPixel, isHdr, type ImageInfo, type Rows } from '../formats/image.js';
import type { Size } from '../geometry/view.js';
import { offset, type Address } from './address.js';
import { HALVING_TAPS, Ringing, Texel } from './codes.js';
import type { Machine } from './machine.js';
import type { Compaction, Source } from './scene.js';
import { areFinite, CHANNEL_TYPES, texelFor } from './texture.js';

const FLOAT_TEXEL_BYTES = 16;
const SCRATCH_BYTES = 512;

export const halved = <S extends Size>(size: S, times: number): S => ({
  ...size,
  width: Math.ceil(size.width / 2 ** times),
  height: Math.ceil(size.height / 2 ** times),
});

function sampleFor({ from, linear }: Compaction): ImageInfo['sample'] {
  if (from.sample === 'u8') return linear || from.channels === 4 ? 'f16' : 'u8';
  return from.sample === 'u16' ? 'f32' : from.sample;
}

export const compactedInfo = (compaction: Compaction): ImageInfo => ({
  ...halved(compaction.from, compaction.halvings),
  sample: sampleFor(compaction),
  premultiplied: compaction.from.channels === 4,
});

export const compacted = (source: Source, compaction: Compaction): Source => ({
  ...source,
  info: compactedInfo(compaction),
  compaction,
});

/** Takes the rows of a picture from the top. The next one is written to `row`, and then `take` is called. */
interface RowSink {
  readonly rows: Rows;
  readonly row: Address;
  take(y: number): void;
}

/** The kernel that halves a row mirrors its ends into the margins. */
const allocateRow = (machine: Machine, owner: number, width: number): Address =>
  offset(machine.allocate(owner, (width + 2 * HALVING_TAPS) * FLOAT_TEXEL_BYTES), HALVING_TAPS * FLOAT_TEXEL_BYTES);

function halving(machine: Machine, owner: number, old: Size, ringing: Ringing, next: RowSink): RowSink {
  const { kernels } = machine;
  const { width } = halved(old, 1);
  const rowBytes = width * FLOAT_TEXEL_BYTES;
  const [row, ring] = [allocateRow(machine, owner, old.width), machine.allocate(owner, HALVING_TAPS * rowBytes)];
  const [weights, scratch] = [kernels.rowWeightsBytes(old.width), SCRATCH_BYTES].map((bytes) =>
    machine.allocate(owner, bytes),
  );
  kernels.weighRow(weights!, old.width);
  const endFor = (y: number): number => Math.min(old.height, kernels.firstOldTexel(y, old.height) + HALVING_TAPS);
  let nextY = next.rows.first;
  return {
    rows: { first: Math.max(0, kernels.firstOldTexel(nextY, old.height)), end: endFor(next.rows.end - 1) },
    row,
    take(y) {
      kernels.halveAlongRow(offset(ring, (y % HALVING_TAPS) * rowBytes), row, old.width, weights!, ringing);
      for (; nextY < next.rows.end && endFor(nextY) <= y + 1; nextY++) {
        kernels.halveDownRows(next.row, ring, width, nextY, old.height, scratch!, ringing);
        next.take(nextY);
      }
    },
  };
}

/** Fills one share of a compacted source. Its working memory belongs to `owner`. */
export class Compactor {
  /** How many of the values in its share of the source were NaN or infinite. */
  nonFinite = 0;
  readonly #machine: Machine;
  readonly #compaction: Compaction;
  readonly #sink: RowSink;
  readonly #stored: Address;
  /** Neighbouring shares read some of the same rows, and only one of them counts each. */
  readonly #counted: Rows;
  #y: number;

  constructor(machine: Machine, owner: number, compaction: Compaction, address: Address, rows: Rows) {
    const { from, halvings } = compaction;
    const info = compactedInfo(compaction);
    const [format, row] = [texelFor(info, false), allocateRow(machine, owner, info.width)];
    const rowBytes = info.width * bytesPerPixel(info);
    let sink: RowSink = {
      rows,
      row,
      take: (y) => machine.kernels.copyTexels(offset(address, y * rowBytes), format, row, Texel.RgbaFloat, info.width),
    };
    const ringing = info.sample === 'u8' ? Ringing.Allow : Ringing.Suppress;
    for (let level = halvings - 1; level >= 0; level--)
      sink = halving(machine, owner, halved(from, level), ringing, sink);

    const inSource = (y: number): number => Math.round((y * from.height) / info.height);
    this.#machine = machine;
    this.#compaction = compaction;
    this.#sink = sink;
    this.#stored = allocateRow(machine, owner, from.width);
    this.#counted = { first: inSource(rows.first), end: inSource(rows.end) };
    this.#y = sink.rows.first;
  }

  /** The rows of the source that it needs. */
  get rows(): Rows {
    return this.#sink.rows;
  }

  /** Takes the next of those rows, as many as there are in `band`. */
  take(band: Uint8Array): void {
    const { from } = this.#compaction;
    const rowBytes = from.width * bytesPerPixel(from);
    for (let at = 0; at < band.length; at += rowBytes, this.#y++) {
      copyBytes(this.#machine.bytes(this.#stored, rowBytes), 0, band.subarray(at, at + rowBytes));
      this.#toFloats();
      this.#sink.take(this.#y);
    }
  }

  #toFloats(): void {
    const { kernels } = this.#machine;
    const { from, linear } = this.#compaction;
    const { width, channels, sample, premultiplied } = from;
    const [stored, { row }] = [this.#stored, this.#sink];
    if (!isHdr(from))
      return kernels.convertPixels(
        stored,
        CHANNEL_TYPES[sample],
        channels,
        premultiplied,
        width,
        row,
        Texel.RgbaFloat,
        linear,
      );
    if (!areFinite(this.#machine, stored, from, width)) {
      const replaced = kernels.repairFloats(stored, width * channels, CHANNEL_TYPES[sample]);
      if (this.#y >= this.#counted.first && this.#y < this.#counted.end) this.nonFinite += replaced;
    }
    kernels.copyTexels(row, Texel.RgbaFloat, stored, texelFor(from, false), width);
    if (channels === 4) kernels.premultiplyFloats(row, width, Texel.RgbaFloat, premultiplied);
  }
}
