/** Reading from a ByteSource with bounds checked. Skyloom's machines are little-endian, as WebAssembly is. */
import { ImageError, type ByteSource } from './image.js';

/** Large enough that a read costs little beside its bytes, small enough to stay in cache. */
export const PIECE_BYTES = 1 << 18;

export function memorySource(bytes: Uint8Array): ByteSource {
  return {
    size: bytes.length,
    readInto: (target, offset) => target.set(bytes.subarray(offset, offset + target.length)),
  };
}

/** A part of a file, as a file of its own. */
export function sliceOf(source: ByteSource, start: number, end: number): ByteSource {
  return { size: end - start, readInto: (target, offset) => source.readInto(target, start + offset) };
}

export const truncated = () => new ImageError('the file is truncated');
export const damaged = (cause: string) => new ImageError(`the file is damaged: ${cause}`);

export function requireSize(source: ByteSource, size: number): void {
  if (!(size <= source.size)) throw truncated();
}

export function readBytes(source: ByteSource, offset: number, length: number): Buffer {
  requireSize(source, offset + length);
  const bytes = Buffer.alloc(length);
  source.readInto(bytes, offset);
  return bytes;
}

/** Up to `length` bytes from the start of the file. */
export const readHead = (source: ByteSource, length: number) => readBytes(source, 0, Math.min(length, source.size));

export const asBuffer = (bytes: Uint8Array) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
export const asFloats = (bytes: Uint8Array) => new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);

/** `set` and `copy` move shared memory a word at a time, or even a byte. This is one `memcpy`, and several times as fast. */
export function copyBytes(target: Uint8Array, at: number, source: Uint8Array): void {
  if (source.length > 0) asBuffer(target.subarray(at, at + source.length)).fill(source);
}

/** Reads forwards through a window onto the file. A hot loop calls `prefetch`, then works on `bytes` from `at` to `end`. */
export class Cursor {
  bytes = Buffer.alloc(0);
  at = 0;
  end = 0;

  constructor(
    private readonly source: ByteSource,
    /** The file offset of `bytes[0]`. */
    private start: number,
    /** The least that it reads at a time. */
    private readonly pieceBytes = PIECE_BYTES,
  ) {}

  /** Makes `window` the place that it reads into. That must hold a piece, and four times the longest prefetch. */
  through(window: Buffer<ArrayBuffer>): this {
    this.bytes = window;
    return this;
  }

  get offset(): number {
    return this.start + this.at;
  }

  /** Brings the next `length` bytes into the window, or as many as the file has left. */
  prefetch(length: number): void {
    if (this.at + length <= this.end || this.start + this.end >= this.source.size) return;
    this.start += this.at;
    this.at = 0;
    this.end = Math.max(0, Math.min(Math.max(4 * length, this.pieceBytes), this.source.size - this.start));
    if (this.bytes.length < this.end) this.bytes = Buffer.alloc(this.end);
    if (this.end > 0) this.source.readInto(this.bytes.subarray(0, this.end), this.start);
  }

  byte(): number {
    this.require(1);
    return this.bytes[this.at++]!;
  }

  /** The view lasts until the next read. */
  take(length: number): Buffer {
    this.require(length);
    return this.bytes.subarray(this.at, (this.at += length));
  }

  skip(length: number): void {
    requireSize(this.source, this.offset + length);
    this.at += length;
  }

  private require(length: number): void {
    if (this.at + length <= this.end) return;
    requireSize(this.source, this.offset + length);
    this.prefetch(length);
  }
}
