import { createHash } from 'node:crypto';
import test from 'ava';
import { HALF_TO_FLOAT } from '../../dist/formats/half.js';
import { dds } from './files.js';
import { raster, samplesOf, u16 } from './helpers.js';

const randomBytes = (outputLength) => createHash('shake128', { outputLength }).update('blocks').digest();
const decoded = (format, side, body) => samplesOf(dds({ width: side, height: side, dx10: [format, 3, 0, 1, 0] }, body));
const hashOf = (samples) => createHash('sha256').update(samples).digest('hex').slice(0, 16);

// These formats are specified to the bit. The hashes are of what Mesa's decoders make of the same 4096 blocks.
test('random BC6H blocks of every mode decode as in Mesa', async (t) => {
  t.is(hashOf(Float32Array.from(await decoded(95, 256, randomBytes(256 * 256)))), '96dbda8b13560002');
  t.is(hashOf(Float32Array.from(await decoded(96, 256, randomBytes(256 * 256)))), '08028189bbff7a36');
});

test('random BC7 blocks of every mode decode as in Mesa', async (t) => {
  const blocks = randomBytes(256 * 256);
  for (let i = 0; i < 4096; i++) blocks[16 * i] = (blocks[16 * i] | 1) << (i % 9);
  t.is(hashOf(Uint8Array.from(await decoded(98, 256, blocks))), 'cbb221ed9e4bf67d');
});

const mix = (from, to, share) => Math.round(from + (to - from) * share);

function colorOf(block, texel, mayCutOut) {
  const ends = [block.readUInt16LE(0), block.readUInt16LE(2)];
  const [from, to] = ends.map((end) =>
    [(end >> 11) / 31, ((end >> 5) & 63) / 63, (end & 31) / 31].map((share) => mix(0, 255, share)),
  );
  const shares = mayCutOut && ends[0] <= ends[1] ? [0, 1, 1 / 2] : [0, 1, 1 / 3, 2 / 3];
  const share = shares[(block.readUInt32LE(4) >>> (2 * texel)) & 3];
  return share === undefined ? [0, 0, 0, 0] : [...from.map((value, i) => mix(value, to[i], share)), 255];
}

function channelOf(block, texel) {
  const [from, to] = block;
  const pick = Math.floor(block.readUIntLE(2, 6) / 8 ** texel) % 8;
  const steps = from > to ? 7 : 5;
  return pick < 2 ? block[pick] : pick > steps ? 255 * (pick - 6) : mix(from, to, (pick - 1) / steps);
}

const rgbOf = (block, texel) => colorOf(block.subarray(8), texel, false).slice(0, 3);

/** GPUs round these in ways of their own, so the measure is the formula, to the nearest byte. */
const FORMULAS = {
  BC1: [71, 8, (block, texel) => colorOf(block, texel, true)],
  BC2: [74, 16, (block, texel) => [...rgbOf(block, texel), 17 * ((block[texel >> 1] >> (4 * (texel & 1))) & 15)]],
  BC3: [77, 16, (block, texel) => [...rgbOf(block, texel), channelOf(block, texel)]],
  BC4: [80, 8, (block, texel) => Array(3).fill(channelOf(block, texel))],
  BC5: [83, 16, (block, texel) => [channelOf(block, texel), channelOf(block.subarray(8), texel), 0]],
};

for (const [name, [format, blockBytes, texelOf]] of Object.entries(FORMULAS)) {
  test(`random ${name} blocks follow their formula, up to edges that cut them`, async (t) => {
    const blocks = randomBytes(16 * 16 * blockBytes);
    const blockAt = (x, y) => blocks.subarray((16 * (y >> 2) + (x >> 2)) * blockBytes);
    const expected = raster(61, 61, (x, y) => texelOf(blockAt(x, y), 4 * (y & 3) + (x & 3)));
    t.true(Buffer.from(await decoded(format, 61, blocks)).equals(Buffer.from(expected)));
  });
}

test('every half becomes its float', async (t) => {
  const samples = await decoded(10, 128, u16(...HALF_TO_FLOAT.keys()));
  t.true(HALF_TO_FLOAT.every((value, bits) => Object.is(samples[bits], value)));
});
