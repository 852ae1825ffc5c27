/**
 * The two steps of decoding a PNG's rows, in memory that stays in the cache:
 *
 *     IDAT chunks → input → inflate → window → unfilter → a row, under the one before → RGB or RGBA
 */
import { Cursor } from '../../bytes.js';
import type { ByteSource } from '../../image.js';
import type { PlainPng } from './header.js';
import { newKernels, type Kernels } from './kernel-binary.js';

/** The kernels' own tables lie in the first page. */
const PAGE_BYTES = 65536;
/** Kernels work in whole vectors and whole matches, so they go a little beyond what they are given. */
const MARGIN_BYTES = 576;

/** One call inflates this much, or up to the end of a stored block, which is no longer. */
const STEP_BYTES = 65536;
/** A byte takes at most 16 bits. A file that also wastes the rest of this on empty blocks is irregular. */
const STEP_INPUT_BYTES = 3 * STEP_BYTES;
const INPUT_BYTES = 4 * STEP_INPUT_BYTES;
/** How far back a match can reach. */
const HISTORY_BYTES = 32768;
/** The window slides after this much. */
const SLIDE_BYTES = 4 * STEP_BYTES;

let kept: Kernels | undefined;

/** Returns a function that fills as much of a target as it can from the IDAT chunks, and says how much that was. */
function readerOfChunks(source: ByteSource, offset: number): (target: Buffer) => number {
  const cursor = new Cursor(source, offset, STEP_BYTES);
  let left = 0;
  let hasEnded = false;
  return (target) => {
    let filled = 0;
    while (filled < target.length && !hasEnded) {
      if (left > 0) {
        const count = Math.min(left, target.length - filled, STEP_BYTES / 4);
        filled += cursor.take(count).copy(target, filled);
        left -= count;
        continue;
      }
      // Each chunk ends with a CRC. The stream has a checksum of its own, so those are passed over.
      const head =
        cursor.offset + 12 <= source.size ? cursor.take(cursor.offset > offset ? 12 : 8).subarray(-8) : undefined;
      left = head?.toString('latin1', 4) === 'IDAT' ? head.readUInt32BE() : -1;
      hasEnded = left < 0 || cursor.offset + left > source.size;
    }
    return filled;
  };
}

/** All the decoders of a thread share one memory, so one must be done with before the next is made. */
export class Decoder {
  readonly memory: Buffer;
  /** Those of a row as it is stored, without the number of its filter. */
  readonly rowBytes: number;
  /** Room for a filtered row that comes from elsewhere. */
  readonly spareRow: number;
  readonly #kernels: Kernels;
  readonly #png: PlainPng;
  readonly #input: number;
  readonly #window: number;
  readonly #rgbRow: number;
  #row: number;
  #above: number;

  constructor(png: PlainPng) {
    kept ??= newKernels();
    this.#kernels = kept;
    this.#png = png;
    this.rowBytes = png.width * png.channels * png.sampleBytes;
    let top = PAGE_BYTES;
    const allocate = (bytes: number): number => {
      const address = top;
      top += 64 * Math.ceil(bytes / 64) + MARGIN_BYTES;
      return address;
    };
    this.spareRow = allocate(this.rowBytes);
    this.#row = allocate(this.rowBytes);
    this.#above = allocate(this.rowBytes);
    this.#rgbRow = allocate(4 * png.sampleBytes * png.width);
    this.#input = allocate(INPUT_BYTES);
    this.#window = allocate(this.rowBytes + SLIDE_BYTES + 2 * STEP_BYTES);
    kept.memory.grow(Math.max(0, Math.ceil((top - kept.memory.buffer.byteLength) / PAGE_BYTES)));
    this.memory = Buffer.from(kept.memory.buffer).fill(0, this.#above, this.#rgbRow);
  }

  /** Hands each row above `end` to `take`, until that declines one. Says whether all went well. */
  inflate(source: ByteSource, end: number, take: (row: number, filter: number, address: number) => boolean): boolean {
    const { memory, rowBytes } = this;
    const [kernels, input, window] = [this.#kernels, this.#input, this.#window];
    const read = readerOfChunks(source, this.#png.offset);
    let held = read(memory.subarray(input, input + INPUT_BYTES));
    let [taken, written] = [window, window];

    const step = (): boolean => {
      const unread = kernels.unreadInput();
      if (held === INPUT_BYTES && input + held - unread < STEP_INPUT_BYTES) {
        const left = memory.copy(memory, input, unread, input + held);
        held = left + read(memory.subarray(input + left, input + INPUT_BYTES));
        kernels.moveInput(input, held);
      }
      if (written - window > rowBytes + SLIDE_BYTES) {
        const slide = Math.min(taken, written - HISTORY_BYTES) - window;
        memory.copy(memory, window, window + slide, written);
        [taken, written] = [taken - slide, written - slide];
      }
      if (kernels.hasEnded()) return false;
      written = kernels.inflateSome(window, written, written + STEP_BYTES, written + 2 * STEP_BYTES);
      return written !== 0;
    };

    if (!kernels.beginInflate(input, held)) return false;
    for (let row = 0; row < end; row++, taken += 1 + rowBytes) {
      while (written <= taken + rowBytes) if (!step()) return false;
      if (!take(row, memory[taken]!, taken + 1)) return false;
    }
    return end < this.#png.height || ((kernels.hasEnded() || step()) && taken === written);
  }

  /** Takes the next row from the top. Says whether there is such a filter. */
  unfilter(filter: number, address: number): boolean {
    const { channels, sampleBytes } = this.#png;
    const isKnown = this.#kernels.unfilter(
      this.#row,
      address,
      this.#above,
      this.rowBytes,
      channels * sampleBytes,
      filter,
    );
    [this.#row, this.#above] = [this.#above, this.#row];
    return isKnown;
  }

  /** The row that was last unfiltered, as RGB or RGBA. */
  pixels(): Buffer {
    const { width, channels, sampleBytes } = this.#png;
    if (channels >= 3 && sampleBytes === 1) return this.memory.subarray(this.#above, this.#above + this.rowBytes);
    this.#kernels.toRgb(this.#rgbRow, this.#above, width, channels, sampleBytes);
    return this.memory.subarray(this.#rgbRow, this.#rgbRow + width * (channels % 2 ? 3 : 4) * sampleBytes);
  }
}
