import { crc32, inflateSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import sharp from 'sharp';
import { joinChecksums } from '../../dist/disk/checksum.js';
import { bandRowsOf } from '../../dist/formats/encode/band-writer.js';
import { random } from '../support/images.js';
import { encode, open, worstError } from './helpers.js';

/** The byte at a place in a row. Between them they take every filter, both searches and every kind of block. */
const PATTERNS = {
  flat: (x, y, channel) => 60 * channel,
  gradient: (x, y, channel) => 30 * channel + Math.hypot(x, y) / 9,
  dithered: (x, y, channel) => 30 * channel + y / 40 + ((x * 0.7549 + y * 0.5698) % 1),
  grainy: (x, y, channel, next) => 128 + 60 * Math.sin(x / 9 + channel) * Math.cos(y / 7) + 9 * next(),
  columns: (x, y, channel) => Math.imul(x + 1, 0x9e3779b1 + channel) >>> 24,
  checks: (x, y, channel) => 255 * (((x >> (channel % 3)) + (y >> 2)) & 1),
  noise: (x, y, channel, next) => 256 * next(),
};

/** Each pattern fills a stripe of the rows. */
function bytesOf({ width, height, patterns, seed = 1 }, pixelBytes) {
  const next = random(seed);
  const bytes = Buffer.alloc(width * height * pixelBytes);
  for (let y = 0, at = 0; y < height; y++) {
    const pattern = PATTERNS[patterns[Math.floor((y * patterns.length) / height)]];
    for (let x = 0; x < width; x++) {
      for (let channel = 0; channel < pixelBytes; channel++) bytes[at++] = pattern(x, y, channel, next);
    }
  }
  return bytes;
}

const anyPicture = fc.record({
  width: fc.oneof(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 1200 })),
  height: fc.integer({ min: 1, max: 70 }),
  patterns: fc.array(fc.constantFrom(...Object.keys(PATTERNS)), { minLength: 1, maxLength: 3 }),
  seed: fc.nat(),
});

/** Two whole bands and a part of one. */
const IN_BANDS = { width: 1001, height: 2 * bandRowsOf(1001) + 5, patterns: ['flat', 'grainy', 'dithered', 'noise'] };

const write = (extension, { width, height }, pixels, options) =>
  encode(extension, { width, height, surfaces: [[pixels]] }, { alpha: false, hdr: false, bitDepth: 8, ...options });

const inLibvips = ({ width, height }, pixels) => sharp(pixels, { raw: { width, height, channels: 3 } });

test('libpng reads back exactly what is written as PNG', async (t) => {
  const property = fc.asyncProperty(
    anyPicture,
    fc.boolean(),
    fc.constantFrom(8, 16),
    async (picture, alpha, bitDepth) => {
      const pixels = bytesOf(picture, ((alpha ? 4 : 3) * bitDepth) / 8);
      const file = await write('png', picture, pixels, { alpha, bitDepth });
      const image = sharp(file);
      const read = bitDepth === 16 ? image.toColourspace('rgb16').raw({ depth: 'ushort' }) : image.raw();
      t.true((await read.toBuffer()).equals(pixels));

      // libvips stops at the last pixel, so zlib itself checks the end of the stream.
      const stream = [];
      for (let at = 8, end; at < file.length; at = end + 4) {
        end = at + 8 + file.readUInt32BE(at);
        t.is(file.readUInt32BE(end), crc32(file.subarray(at + 4, end)));
        if (file.toString('latin1', at + 4, at + 8) === 'IDAT') stream.push(file.subarray(at + 8, end));
      }
      t.is(inflateSync(Buffer.concat(stream)).length, pixels.length + picture.height);
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60, examples: [[IN_BANDS, false, 8]] });
});

for (const pattern of ['flat', 'gradient', 'dithered', 'grainy']) {
  test(`a ${pattern} sky is about as small as libvips makes it`, async (t) => {
    const picture = { width: 1024, height: 256, patterns: [pattern] };
    const pixels = bytesOf(picture, 3);
    const theirs = {
      png: inLibvips(picture, pixels).png({ compressionLevel: 3, adaptiveFiltering: true }),
      jpg: inLibvips(picture, pixels).jpeg({ quality: 95, chromaSubsampling: '4:4:4' }),
    };
    for (const [extension, image] of Object.entries(theirs)) {
      const [ours, { length }] = [await write(extension, picture, pixels), await image.toBuffer()];
      t.true(ours.length < 1.1 * length + 400, `${extension}: ${ours.length} bytes against ${length}`);
    }
  });
}

const rmsError = (a, b) => Math.sqrt(a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length);

function quantisersIn(file) {
  const tables = [];
  for (let at = 2; file[at + 1] !== 0xda; at += 2 + file.readUInt16BE(at + 2)) {
    if (file[at + 1] === 0xdb) tables.push(...file.subarray(at + 4, at + 2 + file.readUInt16BE(at + 2)));
  }
  return tables;
}

test("a JPEG has libjpeg's quantisers at the same quality, and is as near the picture", async (t) => {
  const anyQuality = fc.oneof(fc.constantFrom(95, 100), fc.integer({ min: 1, max: 100 }));
  const property = fc.asyncProperty(anyPicture, anyQuality, async (picture, quality) => {
    // Clipping hides an error in one direction only, so coarse steps are judged away from black and white.
    const pixels = bytesOf(picture, 3).map((byte) => (quality < 95 ? 64 + byte / 2 : byte));
    const ours = await write('jpg', picture, pixels, { quality });
    const theirs = await inLibvips(picture, pixels).jpeg({ quality, chromaSubsampling: '4:4:4' }).toBuffer();
    t.deepEqual(quantisersIn(ours), quantisersIn(theirs));
    t.like(await sharp(ours).metadata(), { chromaSubsampling: '4:4:4', isProgressive: false });
    const errorOf = async (file) => rmsError(await sharp(file, { failOn: 'warning' }).raw().toBuffer(), pixels);
    const [error, bound] = [await errorOf(ours), await errorOf(theirs)];
    // In a picture of a few blocks, one coefficient that rounds the other way shows in the mean.
    t.true(error <= 1.1 * bound + 0.3, `${error} against ${bound} in ${JSON.stringify({ ...picture, quality })}`);
  });
  await fc.assert(property, { seed: 1, numRuns: 50, examples: [[IN_BANDS, 90]] });
});

test('the restart markers of a JPEG count round, and both decoders follow them', async (t) => {
  const [width, height] = [4096, 9 * bandRowsOf(4096) + 1];
  const pixels = Buffer.alloc(3 * width * height);
  for (let y = 0; y < height; y++) pixels.fill(y % 251, 3 * width * y);
  const file = await write('jpg', { width, height }, pixels, { quality: 100 });
  const [theirs, ours] = [await sharp(file, { failOn: 'warning' }).raw().toBuffer(), Buffer.alloc(pixels.length)];
  await (await open(file)).decode(ours);
  t.true(ours.equals(theirs));
  const column = (bytes) => Array.from({ length: height }, (_, y) => bytes[3 * width * y]);
  t.true(worstError(column(theirs), column(pixels)) <= 1);
});

/** OpenEXR's ZIP, stated plainly. */
function unzip(data, bytes) {
  if (data.length === bytes) return data;
  const planes = inflateSync(data);
  for (let i = 1; i < planes.length; i++) planes[i] += planes[i - 1] - 128;
  return planes.map((_, i) => planes[(i >> 1) + ((i & 1) * planes.length) / 2]);
}

test("zlib reads each chunk of an OpenEXR file, at its place in the file's table", async (t) => {
  const property = fc.asyncProperty(anyPicture, fc.constantFrom(2, 4), async (picture, sampleBytes) => {
    const { width, height } = picture;
    const pixels = bytesOf(picture, 4 * sampleBytes);
    const file = await write('exr', picture, pixels, { hdr: true, bitDepth: 8 * sampleBytes });
    const table = file.indexOf('screenWindowWidth\0float\0') + 33;
    const read = Buffer.alloc(pixels.length);
    for (let y = 0; y < height; y += 16) {
      const at = Number(file.readBigUInt64LE(table + y / 2));
      t.is(file.readInt32LE(at), y);
      const data = file.subarray(at + 8, at + 8 + file.readInt32LE(at + 4));
      unzip(data, Math.min(16, height - y) * width * 4 * sampleBytes).forEach((byte, i) => {
        const sample = Math.floor(i / sampleBytes);
        const line = Math.floor(sample / width);
        const pixel = (y + (line >> 2)) * width + (sample % width);
        read[(4 * pixel + 3 - (line & 3)) * sampleBytes + (i % sampleBytes)] = byte;
      });
    }
    t.true(read.equals(pixels));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a file is the same whatever was written before it', async (t) => {
  const formats = Object.entries({ png: 3, jpg: 3, exr: 16, hdr: 4 });
  const property = fc.asyncProperty(anyPicture, anyPicture, async (picture, other) => {
    const writeAll = async (some) => {
      const files = [];
      for (const [extension, pixelBytes] of formats)
        files.push(await write(extension, some, bytesOf(some, pixelBytes)));
      return Buffer.concat(files);
    };
    const first = await writeAll(picture);
    await writeAll(other);
    t.true(first.equals(await writeAll(picture)));
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test('the checksums of pieces join into that of the whole', (t) => {
  const property = fc.property(fc.array(fc.uint8Array({ maxLength: 3000, size: 'max' })), (pieces) => {
    const sums = pieces.map((piece) => ({ checksum: crc32(piece), bytes: piece.length }));
    t.is(joinChecksums(sums), crc32(Buffer.concat(pieces)));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
