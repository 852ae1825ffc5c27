/** The compressions made of byte differences and a general coder: ZIP, RLE and PXR24. */
import { deflateSync, inflateSync } from 'node:zlib';
import { damaged } from '../bytes.js';
import { linesOf, rawBytes, type Block } from './blocks.js';

export const badBlock = () => damaged('a block of pixels does not decompress');

/** Beyond this level, noisy floats take much longer and get barely smaller. */
const DEFLATE_LEVEL = 3;

export function inflate(packed: Uint8Array, size: number): Buffer {
  let bytes;
  try {
    bytes = inflateSync(packed, { maxOutputLength: size, chunkSize: Math.max(size + 1, 1024) });
  } catch {
    throw badBlock();
  }
  if (bytes.length !== size) throw badBlock();
  return bytes;
}

/** A signed count: -n is n literal bytes, and n is a run of n + 1. */
export function expandRuns(packed: Buffer, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  let from = 0;
  let to = 0;
  while (from < packed.length && to < size) {
    const count = packed.readInt8(from++);
    if (count < 0) for (let i = 0; i < -count; i++) bytes[to++] = packed[from++]!;
    else bytes.fill(packed[from++]!, to, (to += count + 1));
  }
  if (from !== packed.length || to !== size) throw badBlock();
  return bytes;
}

/** Even bytes, then odd bytes, each as its difference from the one before plus 128. */
function toDifferences(raw: Uint8Array): Uint8Array {
  const differences = new Uint8Array(raw.length);
  for (let parity = 0, to = 0, last = 128; parity < 2; parity++) {
    for (let from = parity; from < raw.length; from += 2) {
      differences[to++] = raw[from]! - last + 128;
      last = raw[from]!;
    }
  }
  return differences;
}

function fromDifferences(differences: Uint8Array): Uint8Array {
  const raw = new Uint8Array(differences.length);
  for (let parity = 0, from = 0, last = 128; parity < 2; parity++) {
    for (let to = parity; to < raw.length; to += 2) raw[to] = last = (last + differences[from++]! - 128) & 255;
  }
  return raw;
}

export const zip = (raw: Uint8Array) => deflateSync(toDifferences(raw), { level: DEFLATE_LEVEL, chunkSize: 1 << 16 });

export const unzip = (packed: Buffer, block: Block) => fromDifferences(inflate(packed, rawBytes(block)));

export const unrle = (packed: Buffer, block: Block) => fromDifferences(expandRuns(packed, rawBytes(block)));

/** PXR24 drops the lowest byte of a float. */
const PXR24_BYTES = { half: 2, float: 3, uint: 4 };

/** A line holds the differences between its samples, split into planes of bytes, the highest first. */
export function unpxr24(packed: Buffer, block: Block): Uint8Array {
  const lines = [...linesOf(block)];
  const size = lines.reduce((sum, { channel, samples }) => sum + samples * PXR24_BYTES[channel.type], 0);
  const planes = inflate(packed, size);
  const raw = new DataView(new ArrayBuffer(rawBytes(block)));
  let from = 0;
  for (const { channel, samples, offset } of lines) {
    const stored = PXR24_BYTES[channel.type];
    for (let x = 0, value = 0; x < samples; x++) {
      let difference = 0;
      for (let plane = 0; plane < stored; plane++) difference = (difference << 8) | planes[from + plane * samples + x]!;
      value = (value + difference) | 0;
      if (stored === 2) raw.setUint16(offset + 2 * x, value, true);
      else raw.setInt32(offset + 4 * x, stored === 3 ? value << 8 : value, true);
    }
    from += stored * samples;
  }
  return new Uint8Array(raw.buffer);
}
