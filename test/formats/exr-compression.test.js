import { constants, deflateSync, inflateSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import { withWorkspace } from '../../dist/formats/exr/workspace.js';
import { decodedBytes, ImageError } from '../../dist/formats/image.js';
import { FILES } from './exr-channel-samples.js';
import { ENCODED } from './exr-samples.js';
import { exr, HALF } from './files.js';
import { bytes, encode, open, raster, refusal, samplesOf, toHalf, u16, u32, worstError } from './helpers.js';
import { EXR } from './variants/openexr.js';

/** Noise of a few or of many values, runs, and copies from near and far. */
const anyData = fc
  .array(fc.record({ kind: fc.nat(3), length: fc.integer({ min: 1, max: 20000 }), seed: fc.nat() }), { minLength: 1 })
  .map((stretches) => {
    const data = [];
    for (const { kind, length, seed } of stretches) {
      const distance = 1 + (seed % Math.min(data.length || 1, kind === 2 ? 20 : 40000));
      for (let i = 0, state = seed; i < length; i++) {
        state = Math.imul(state, 1664525) + 1013904223;
        data.push(kind === 0 ? state >>> 24 : kind === 1 ? Math.clz32(state) : (data.at(-distance) ?? 0));
      }
    }
    return Buffer.from(data);
  });

/** Runs a kernel on `input`, and returns as many bytes as it says that it wrote. */
const run = (input, room, kernel) =>
  withWorkspace((space) => {
    const [from, to] = [space.allocate(input.length), space.allocate(room)];
    space.memory.set(input, from);
    return Buffer.from(space.view({ address: to, bytes: kernel(space.kernels, from, to) }));
  });

const inflate = (packed, size) =>
  run(packed, size, (kernels, from, to) => (kernels.inflate(from, packed.length, to, size) ? size : 0));

test('inflate reads whatever zlib writes', (t) => {
  const { Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE } = constants;
  const anyOptions = fc.record({
    level: fc.constantFrom(0, 1, 6),
    strategy: fc.constantFrom(Z_DEFAULT_STRATEGY, Z_FIXED, Z_HUFFMAN_ONLY, Z_RLE),
  });
  const property = fc.property(anyData, anyOptions, (data, options) => {
    t.true(inflate(deflateSync(data, options), data.length).equals(data));
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('inflate refuses a wrong size, a wrong checksum and a stream that is cut', (t) => {
  const data = bytes('a sky, and the same sky again '.repeat(9));
  const packed = deflateSync(data);
  for (const size of [data.length - 1, data.length + 1]) t.is(inflate(packed, size).length, 0);
  t.is(inflate(bytes(packed.subarray(0, -1), [~packed.at(-1)]), data.length).length, 0);
  for (let length = 0; length < packed.length; length++)
    t.is(inflate(packed.subarray(0, length), data.length).length, 0);
});

test('a written file is nearly as small as zlib makes it, and is the same whatever was written before', async (t) => {
  const [width, height] = [512, 16];
  const sky = (phase) => raster(width, height, (x, y) => [2 + Math.sin(x / 40 + phase), 1 + y / 99, x * y, 1]);
  const write = (values) => {
    const surfaces = [[new Uint8Array(Float32Array.from(values).buffer)]];
    return encode('exr', { width, height, surfaces }, { bitDepth: 32 });
  };
  const file = await write(sky(0));
  await write(sky(1));
  t.deepEqual(await write(sky(0)), file);
  // The one chunk follows its row, which is 0, and its size.
  const block = file.subarray(file.findIndex((_, at) => file.readUInt32LE(at) === file.length - at - 4) + 4);
  t.true(block.length < 1.15 * deflateSync(inflateSync(block), { level: 4 }).length);
});

/** A DWA file of one square of `Y`, with its AC codes deflated. A version under 2 has no rules. */
function dwaSquare(version, dc, ac) {
  const [low, high] = u16(toHalf(dc));
  const [acSection, dcSection] = [deflateSync(u16(...ac)), deflateSync(bytes([low, high - low + 128]))];
  const fields = [version, 0, 0, acSection.length, dcSection.length, 0, 0, 0, ac.length, 1, 1];
  const rules = version < 2 ? [] : bytes(u16(6), 'Y\0', [1 << 2, HALF]);
  const block = bytes(...fields.map((field) => u32(field, 0)), rules, acSection, dcSection);
  return exr({ channels: { Y: HALF }, window: [0, 0, 7, 7], compression: 8 }, [[[0], block]]);
}

test('each version of DWA decodes a cosine wave', async (t) => {
  const stored = (x) => 1 + (Math.SQRT2 / 8) * Math.cos(((2 * x + 1) * Math.PI) / 16);
  const light = (value) => (value <= 1 ? value ** 2.2 : Math.exp(2.2 * (value - 1)));
  const expected = raster(8, 8, (x) => Array(3).fill(light(stored(x))));
  // Version 0 has no code for the end of a square, and counts out the 62 zeros.
  for (const [version, end] of [0xff00 + 62, 0xff00, 0xff00].entries()) {
    // The stored value and the light are each rounded to a half.
    t.true(worstError(await samplesOf(dwaSquare(version, 8, [toHalf(1), end])), expected) < 2e-3);
  }
  await t.throwsAsync(samplesOf(dwaSquare(3, 8, [0xff00])), refusal(/DWA version 3 is not supported/));
  await t.throwsAsync(samplesOf(dwaSquare(2, 8, [toHalf(1)])), refusal(/does not decompress/));
});

test('light that DWA overshoots stays finite', async (t) => {
  t.deepEqual(await samplesOf(dwaSquare(2, 64, [0xff00])), Array(192).fill(65504));
});

/** Says whether it decodes. Anything else that it does is an ImageError. */
async function decodes(file) {
  try {
    const image = await open(file);
    await image.decode(new Uint8Array(decodedBytes(image.info)));
    return true;
  } catch (error) {
    if (error instanceof ImageError) return false;
    throw error;
  }
}

for (const name of [...Object.keys({ ...ENCODED, ...FILES }), 'ZIP']) {
  const { file } = EXR[name];

  test(`${name}, with damaged pixels, gives a picture or an ImageError, and spoils no later file`, async (t) => {
    const sound = await samplesOf(file);
    const anyEdits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });
    // Every header here ends soon after its pixel aspect ratio, and what follows has no say in the picture's size.
    const start = file.indexOf('pixelAspectRatio');
    const property = fc.asyncProperty(anyEdits, async (edits) => {
      const mutant = Buffer.from(file);
      for (const [position, value] of edits) mutant[start + (position % (file.length - start))] = value;
      await decodes(mutant);
    });
    await fc.assert(property, { seed: 1, numRuns: 150 });
    t.deepEqual(await samplesOf(file), sound);
  });

  test(`${name} is refused when it is cut`, async (t) => {
    for (let length = file.length - 1; length > 0; length -= 23) t.false(await decodes(file.subarray(0, length)));
  });
}
