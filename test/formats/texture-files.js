/** Builds KTX, KTX2 and VTF files byte by byte from their specifications, with no help from the codecs. */
import { compress, init } from '@bokuweb/zstd-wasm';
import { bytes, f32, u16, u32, zeros } from './helpers.js';

await init();
export const zstandard = (data) => compress(Uint8Array.from(data), 3);

/** A block of 16 bytes from pairs of a value and its width, lowest bits first. The rest is zero. */
export function bitFields(...fields) {
  const bits = fields.reduceRight((above, [value, width]) => (above << BigInt(width)) | BigInt(value), 0n);
  return Buffer.from(bits.toString(16).padStart(32, '0'), 'hex').reverse();
}

function keyList(keys, words = u32) {
  const entries = Object.entries(keys).map(([key, value]) => bytes(key, [0], value));
  return bytes(...entries.map((entry) => bytes(words(entry.length), entry, zeros(-entry.length & 3))));
}

export function ktx1(
  { width, height, type = 0, format = 0, internalFormat = format, faces = 1, keys = {}, bigEndian },
  body,
) {
  const words = (...values) => (bigEndian ? u32(...values).swap32() : u32(...values));
  const list = keyList(keys, words);
  const header = words(0x04030201, type, 1, format, internalFormat, format, width, height, 0, 0, faces, 1, list.length);
  return bytes('\xabKTX 11\xbb\r\n\x1a\n', header, list, words(body.length / faces), body);
}

export function ktx2(fields, body) {
  const { width, height, depth = 0, format, layers = 0, faces = 1, supercompression = 0, keys = {} } = fields;
  const { model = 1, primaries = 1, transfer = 2, flags = 0, unpackedBytes = body.length } = fields;
  const descriptor = bytes(u32(28, 0), u16(2, 24), [model, primaries, transfer, flags], zeros(12));
  const list = keyList(keys);
  const [descriptorAt, keysAt] = [104, 104 + descriptor.length];
  return bytes(
    '\xabKTX 20\xbb\r\n\x1a\n',
    u32(format, 1, width, height, depth, layers, faces, 1, supercompression),
    u32(descriptorAt, descriptor.length, keysAt, list.length, 0, 0, 0, 0),
    u32(keysAt + list.length, 0, body.length, 0, unpackedBytes, 0),
    descriptor,
    list,
    body,
  );
}

export function vtf(
  { width, height, format, minor = 2, flags = 0, frames = 1, levels = 1, depth = 1, thumbnail },
  body,
) {
  const small = zeros(thumbnail ? 8 : 0);
  const size = minor < 2 ? 64 : minor < 3 ? 80 : 96;
  const resources = bytes(zeros(3), u32(2), zeros(8), u32(0x01, size, 0x30, size + small.length));
  const header = bytes(
    'VTF\0',
    u32(7, minor, size),
    u16(width, height),
    u32(flags),
    u16(frames, 0),
    f32(0, 0, 0, 0, 0, 1),
    u32(format),
    [levels],
    thumbnail ? bytes(u32(13), [2, 1]) : bytes(u32(-1), [0, 0]),
    minor < 2 ? [0] : u16(depth),
    minor < 3 ? zeros(15) : resources,
  );
  return bytes(header.subarray(0, size), small, body);
}
