import { constants, crc32, deflateSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import sharp from 'sharp';
import { decodedBytes } from '../../dist/formats/image.js';
import { openFile } from '../../dist/formats/libvips/stored.js';
import { random } from '../support/images.js';
import {
  anyEdits,
  bytes,
  decode,
  decodesOrRefuses,
  mutated,
  open,
  refusal,
  sharesJoinUp,
  strictSource,
} from './helpers.js';
import { be32, GREY, GREY_ALPHA, RGB, RGBA } from './photographs.js';

const CHANNELS = { [GREY]: 1, [GREY_ALPHA]: 2, [RGB]: 3, [RGBA]: 4 };

const chunk = (name, data) => bytes(be32(data.length), name, data, be32(crc32(bytes(name, data))));

/** Any bytes are a filtered row. With few `levels` they compress, and bring ties to Paeth's predictor. */
function noise({
  width,
  height,
  type = RGB,
  depth = 8,
  levels = 256,
  filters = 5,
  chunkBytes = 8192,
  more = [],
  ...zlib
}) {
  const next = random(width);
  const stride = 1 + (width * CHANNELS[type] * depth) / 8;
  const rows = Uint8Array.from({ length: stride * height }, (_, i) =>
    i % stride === 0 ? next() * filters : Math.floor(next() * levels) - (levels >> 1),
  );
  const stream = deflateSync(rows, zlib);
  const pixels = Array.from({ length: Math.ceil(stream.length / chunkBytes) }, (_, i) =>
    chunk('IDAT', stream.subarray(i * chunkBytes, (i + 1) * chunkBytes)),
  );
  const header = chunk('IHDR', bytes(be32(width, height), [depth, type, 0, 0, 0]));
  return Buffer.concat([bytes('\x89PNG\r\n\x1a\n'), header, ...more, ...pixels, chunk('IEND', [])]);
}

/** Neither sharing rows nor a relay has a fallback, so this tests our own decoder. */
async function decodesAsLibvipsDoes(file) {
  const { info, decodeRows, relay } = await open(file);
  const [expected, inRows, relayed] = [1, 2, 3].map((rubbish) => Buffer.alloc(decodedBytes(info), rubbish));
  await (await openFile(strictSource(file))).managed.decode(expected);
  const notes = [];
  return (
    decodeRows(inRows, { first: 0, end: info.height }) &&
    relay.lead(relayed, (row, note) => (notes[row] = note)) &&
    relay.follow(relayed, (row) => notes[row]) &&
    inRows.equals(expected) &&
    relayed.equals(expected)
  );
}

const anyKind = fc.record({
  width: fc.integer({ min: 1, max: 70 }),
  height: fc.integer({ min: 1, max: 40 }),
  type: fc.constantFrom(GREY, GREY_ALPHA, RGB, RGBA),
  depth: fc.constantFrom(8, 16),
  levels: fc.constantFrom(1, 3, 20, 256),
  chunkBytes: fc.constantFrom(1, 100, 8192),
  level: fc.constantFrom(0, 1, 9),
  strategy: fc.constantFrom(constants.Z_DEFAULT_STRATEGY, constants.Z_FIXED, constants.Z_RLE),
});

test('a plain PNG decodes to the same bytes as in libvips', async (t) => {
  const property = fc.asyncProperty(anyKind, (kind) =>
    decodesAsLibvipsDoes(noise({ ...kind, width: Math.min(kind.width, 9 * kind.chunkBytes) })),
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 150 }));
});

test("so does one that is larger than the decoder's buffers", async (t) => {
  for (const kind of [
    { level: 0 },
    { levels: 100, chunkBytes: 1e7 },
    { levels: 2 },
    { width: 60000, height: 4, type: RGBA, depth: 16 },
  ]) {
    t.true(await decodesAsLibvipsDoes(noise({ width: 800, height: 700, level: 1, ...kind })), JSON.stringify(kind));
  }
});

test("so does one with sRGB's profile and an upright EXIF block", async (t) => {
  t.true(
    await decodesAsLibvipsDoes(
      await sharp(noise({ width: 64, height: 64 }))
        .withMetadata()
        .png()
        .toBuffer(),
    ),
  );
});

test('rows that are decoded apart join up, and nothing beside them is written', async (t) => {
  t.true(await sharesJoinUp(noise({ width: 9, height: 30, type: GREY }), [1, 17, 29]));
});

test('other kinds go to libvips', async (t) => {
  const file = noise({ width: 8, height: 8 });
  const kinds = [
    sharp(file).png({ palette: true }).toBuffer(),
    sharp(file).png({ progressive: true }).toBuffer(),
    sharp(file).withMetadata({ orientation: 6 }).png().toBuffer(),
    sharp(file).withIccProfile('p3').png().toBuffer(),
    noise({ width: 8, height: 8, type: GREY, depth: 4 }),
    noise({ width: 8, height: 8, more: [chunk('tRNS', Buffer.alloc(6))] }),
  ];
  for (const kind of kinds) t.true((await open(await kind)).threaded);
  t.falsy((await open(file)).threaded);
});

test('a PNG whose pixels are cut short, changed or under no known filter is refused', async (t) => {
  const file = noise({ width: 6, height: 5, levels: 9 });
  // Two CRCs, the stream's checksum and the head of IEND follow the pixels.
  for (let length = 0; length < file.length - 20; length++) {
    t.is(await decodesOrRefuses(t, file.subarray(0, length)), 'refuses', `at ${length} bytes`);
  }
  const stored = noise({ width: 6, height: 5, level: 0 });
  stored[60] ^= 1;
  await t.throwsAsync(decode(stored), refusal(/damaged/));
  await t.throwsAsync(decode(noise({ width: 6, height: 50, filters: 9 })), refusal(/damaged/));
});

test('a mutated PNG gives a picture or an ImageError', async (t) => {
  const files = [{ levels: 5 }, { type: GREY_ALPHA, depth: 16, level: 0 }, { levels: 2, chunkBytes: 20 }].map((kind) =>
    noise({ width: 20, height: 9, ...kind }),
  );
  const property = fc.asyncProperty(fc.constantFrom(...files), anyEdits, async (file, edits) => {
    await decodesOrRefuses(t, mutated(file, edits));
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
