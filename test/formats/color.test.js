import test from 'ava';
import fc from 'fast-check';
import { inWorkingSpace } from '../../dist/formats/color/convert.js';
import { luminanceWeights, PRIMARIES, toWorkingPrimaries } from '../../dist/formats/color/primaries.js';
import { TRANSFERS } from '../../dist/formats/color/transfer.js';
import { decodedBytes } from '../../dist/formats/image.js';

const ARRAYS = { u8: Uint8Array, u16: Uint16Array, f32: Float32Array, rgbe: Uint8Array };
const worst = (a, b) => Math.max(...Array.from(a, (value, index) => Math.abs(value - b[index])));

/** An image of one column, whose decoder can be shared by rows. */
function imageOf(sample, channels, values) {
  const bytes = new Uint8Array(ARRAYS[sample].from(values).buffer);
  const height = values.length / (sample === 'rgbe' ? 4 : channels);
  const row = bytes.length / height;
  return {
    info: { width: 1, height, faces: 1, channels, sample, premultiplied: false },
    decode: (pixels) => pixels.set(bytes),
    decodeRows(pixels, { first, end }) {
      pixels.set(bytes.subarray(first * row, end * row), first * row);
      return true;
    },
  };
}

async function samplesOf(image) {
  const pixels = new Uint8Array(decodedBytes(image.info));
  await image.decode(pixels);
  return new ARRAYS[image.info.sample](pixels.buffer);
}

test('matrices agree with the published ones', (t) => {
  const bt2087 = [1.6605, -0.5876, -0.0728, -0.1246, 1.1329, -0.0083, -0.0182, -0.1006, 1.1187];
  const acescg = [1.70505, -0.62179, -0.08326, -0.13026, 1.1408, -0.01055, -0.024, -0.12897, 1.15297];
  t.true(worst(toWorkingPrimaries(PRIMARIES['BT.2020']), bt2087) < 1e-4);
  t.true(worst(toWorkingPrimaries(PRIMARIES['ACES AP1']), acescg) < 1e-4);
  t.true(worst([3.241, -1.5374, -0.4986], toWorkingPrimaries(PRIMARIES.XYZ, PRIMARIES.sRGB.white)) < 1e-4);
  t.true(worst(luminanceWeights(PRIMARIES.sRGB), [0.2126, 0.7152, 0.0722]) < 1e-4);
  t.is(toWorkingPrimaries(PRIMARIES.sRGB), undefined);
});

test('grey stays the same grey under any primaries, and alpha is untouched', async (t) => {
  const greys = Array.from({ length: 256 }, (_, grey) => [grey, grey, grey, 255 - grey]).flat();
  for (const [name, primaries] of Object.entries(PRIMARIES)) {
    const image = inWorkingSpace(imageOf('u8', 4, greys), { primaries, transfer: 'srgb' });
    t.deepEqual([...(await samplesOf(image))], greys, name);
  }
});

test('PQ and HLG put diffuse white at 1, and their peaks at 10000 and 1000 cd/m²', async (t) => {
  const light = async (transfer, signals) => {
    const codes = signals.map((signal) => Math.round(65535 * signal));
    return samplesOf(inWorkingSpace(imageOf('u16', 3, codes), { primaries: PRIMARIES.sRGB, transfer }));
  };
  t.true(worst(await light('pq', [0, 0.58069, 1]), [0, 1, 10000 / 203]) < 1e-3);
  t.true(worst(await light('hlg', [0.75, 0.75, 0.75]), [1, 1, 1]) < 1e-3);
  t.true(worst(await light('hlg', [1, 0, 0]), [(1000 / 203) * 0.2126 ** 0.2, 0, 0]) < 1e-3);
});

test('every conversion matches its formula, whole or shared by rows', async (t) => {
  const cases = fc.record({
    sample: fc.constantFrom('u8', 'u16', 'f32'),
    channels: fc.constantFrom(3, 4),
    primaries: fc.constantFrom(...Object.values(PRIMARIES).slice(1)),
    transfer: fc.constantFrom('srgb', 'linear', 'gamma22', 'pq'),
    height: fc.integer({ min: 2, max: 2500 }),
  });
  const property = fc.asyncProperty(cases, async ({ sample, channels, primaries, transfer, height }) => {
    const white = { u8: 255, u16: 65535, f32: 1 };
    const stored = ARRAYS[sample].from({ length: height * channels }, (_, i) => ((i * 0.618034) % 1) * white[sample]);
    const image = inWorkingSpace(imageOf(sample, channels, stored), { primaries, transfer });
    const [got, matrix, top] = [await samplesOf(image), toWorkingPrimaries(primaries), white[image.info.sample]];
    const expected = Array.from(stored, (value, index) => {
      const channel = index % channels;
      if (channel === 3) return (value / white[sample]) * top;
      const part = (i) =>
        matrix[3 * channel + i] * TRANSFERS[transfer].curve(stored[index - channel + i] / white[sample]);
      const light = part(0) + part(1) + part(2);
      if (top === 1) return light;
      return top * Math.max(0, Math.min(1, light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055));
    });
    t.true(worst(got, expected) < { u8: 0.56, u16: 1.5, f32: 1e-4 }[image.info.sample]);

    const shared = new Uint8Array(got.byteLength);
    image.decodeRows(shared, { first: height >> 1, end: height });
    image.decodeRows(shared, { first: 0, end: height >> 1 });
    t.true(Buffer.from(got.buffer).equals(shared));
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('an infinity stays in its own channel', async (t) => {
  const image = inWorkingSpace(imageOf('f32', 3, [Infinity, 1, 2]), { primaries: PRIMARIES.XYZ, transfer: 'linear' });
  t.deepEqual([...(await samplesOf(image))], [Infinity, 1, 2]);
});

test('primaries that span nothing are ignored, with a warning', async (t) => {
  const primaries = { red: [0, 0], green: [0, 0], blue: [0, 0], white: [0, 0] };
  const image = inWorkingSpace(imageOf('f32', 3, [1, 2, 3]), { primaries, transfer: 'linear' });
  t.deepEqual([...(await samplesOf(image))], [1, 2, 3]);
  t.regex(image.tags.warnings[0], /primaries/);
});
