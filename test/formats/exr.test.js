import test from 'ava';
import fc from 'fast-check';
import { scratch } from '../support/project.js';
import { exr, FLOAT, HALF, multiPartExr } from './files.js';
import { decode, encode, f32, open, refusal, samplesOf, sharesJoinUp, u16, worstError, zeros } from './helpers.js';
import { EXR, pixelPart } from './variants/openexr.js';

const pixel = (values, header) => exr(...pixelPart(values, header));
const tagsOf = async (file) => (await open(file)).tags;

const CHANNELS = {
  'lower case': [{ b: 3, g: 2, r: 1 }, [1, 2, 3]],
  'long names': [{ 'rgba.alpha': 0.5, 'rgba.blue': 3, 'rgba.green': 2, 'rgba.red': 1 }, [1, 2, 3, 0.5]],
  'standard names before others': [{ B: 3, G: 2, R: 1, b: 9, g: 9, red: 9 }, [1, 2, 3]],
  'the finished layer': [{ 'ao.B': 9, 'ao.G': 9, 'ao.R': 9, 'rgba.B': 3, 'rgba.G': 2, 'rgba.R': 1 }, [1, 2, 3]],
  'grey beside depth': [{ Y: 4, Z: 9 }, [4, 4, 4]],
};

for (const [name, [values, samples]] of Object.entries(CHANNELS)) {
  test(`channels: ${name}`, async (t) => {
    t.deepEqual(await samplesOf(pixel(values)), samples);
    t.is(await tagsOf(pixel(values)), undefined);
  });
}

test('a layer that is only a guess is named in a warning', async (t) => {
  const normals = { 'N.X': 7, 'N.Y': 8, 'N.Z': 9 };
  const layered = pixel({ ...normals, 'sky.B': 3, 'sky.G': 2, 'sky.R': 1 });
  t.deepEqual(await samplesOf(layered), [1, 2, 3]);
  t.regex((await tagsOf(layered)).warnings[0], /several layers.*"sky"/);
  t.regex((await tagsOf(pixel(normals))).warnings[0], /"N\.Y" is read as grey/);
  t.regex((await tagsOf(multiPartExr(pixelPart({ Z: 1 }), pixelPart({ id: 2 })))).warnings[0], /"Z" is read as grey/);
});

test('DWA layers whose order the format leaves in doubt bring a warning', async (t) => {
  const layers = (...prefixes) => {
    const names = prefixes.flatMap((prefix) => [...'RGB'].map((name) => prefix + name)).sort();
    return pixel(Object.fromEntries(names.map((name) => [name, 1])), { compression: 8 });
  };
  t.regex((await tagsOf(layers('', 'AO.'))).warnings[0], /order of its DWA layers/);
  t.is(await tagsOf(layers('', 'diffuse.')), undefined);
  t.is(await tagsOf(layers('View.AO.', 'View.Combined.')), undefined);
});

test('parts that cannot be read are passed over, or refused by name', async (t) => {
  const rgb = { B: 3, G: 2, R: 1 };
  const deep = pixelPart({ B: 9, G: 9, R: 9 }, { type: 'deepscanline' });
  const unread = pixelPart({ Z: 9 }, { compression: 10 });
  t.deepEqual(await samplesOf(multiPartExr(deep, unread, pixelPart(rgb))), [1, 2, 3]);
  await t.throwsAsync(open(multiPartExr(deep)), refusal(/deep .* not supported/));
  for (const [compression, name] of [
    [10, 'HTJ2K'],
    [11, 'HTJ2K'],
    [12, 'Zstandard'],
    [99, 'unknown'],
  ]) {
    await t.throwsAsync(open(pixel(rgb, { compression })), refusal(new RegExp(`${name}.* not supported`)));
  }
});

test('envmap is reported, and the pixels stay as they are', async (t) => {
  for (const [code, envmap] of ['latlong', 'cube'].entries()) {
    const file = pixel({ Y: 2 }, { attributes: [['envmap', 'envmap', [code]]] });
    t.deepEqual(await tagsOf(file), { envmap });
    t.deepEqual(await samplesOf(file), [2, 2, 2]);
  }
});

const D65 = [0.3127, 0.329];
const BT709 = [0.64, 0.33, 0.3, 0.6, 0.15, 0.06, ...D65];
const BT2020 = [0.708, 0.292, 0.17, 0.797, 0.131, 0.046, ...D65];
const ACES_CG = [0.713, 0.293, 0.165, 0.83, 0.128, 0.044, 0.32168, 0.33767];
const XYZ = [1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3];

function tagged(values, chromaticities, neutral) {
  const attributes = [['chromaticities', 'chromaticities', f32(...chromaticities)]];
  if (neutral) attributes.push(['adoptedNeutral', 'v2f', f32(...neutral)]);
  return pixel(values, { attributes });
}

/** The expected values are columns of the published matrices, which have four places. */
const SPACES = {
  'BT.2020 red': [tagged({ B: 0, G: 0, R: 1 }, BT2020), [1.6605, -0.1246, -0.0182], 'BT.2020'],
  'ACEScg green': [tagged({ B: 0, G: 1, R: 0 }, ACES_CG), [-0.6218, 1.1408, -0.129], 'ACES AP1'],
  'ACEScg white': [tagged({ A: 0.5, B: 2, G: 2, R: 2 }, ACES_CG), [2, 2, 2, 0.5], 'ACES AP1'],
  'X, with a neutral of D65': [tagged({ B: 0, G: 0, R: 1 }, XYZ, D65), [3.241, -0.9692, 0.0556], 'XYZ'],
  'the white of XYZ': [tagged({ B: 1, G: 1, R: 1 }, XYZ), [1, 1, 1], 'XYZ'],
  'BT.2020 red as luminance and chroma': [
    tagged({ BY: -1, RY: 1 / 0.2627 - 1, Y: 0.2627 }, BT2020),
    [1.6605, -0.1246, -0.0182],
    'BT.2020',
  ],
};

for (const [name, [file, samples, colorSpace]] of Object.entries(SPACES)) {
  test(`chromaticities: ${name}`, async (t) => {
    t.true(worstError(await samplesOf(file), samples) < 2e-4);
    t.deepEqual(await tagsOf(file), { colorSpace });
  });
}

test("sRGB's chromaticities change nothing, and nonsense is ignored with a warning", async (t) => {
  const rgb = { B: 3, G: 2, R: 1 };
  t.is(await tagsOf(tagged(rgb, BT709)), undefined);
  const nonsense = [Array(8).fill(0), Array(8).fill(NaN), [0.1, 0.1, 0.2, 0.2, 0.4, 0.4, ...D65]];
  for (const file of [...nonsense.map((values) => tagged(rgb, values)), tagged(rgb, BT709, [0, 0])]) {
    t.deepEqual(await samplesOf(file), [1, 2, 3]);
    t.regex((await tagsOf(file)).warnings[0], /chromaticities|adoptedNeutral/);
  }
});

test('converting primaries leaves an overflowed sun infinite', async (t) => {
  t.deepEqual(await samplesOf(tagged({ B: 5, G: Infinity, R: Infinity }, ACES_CG)), [Infinity, Infinity, 5]);
});

test('every half becomes its own value', async (t) => {
  const row = (y) => Array.from({ length: 256 }, (_, x) => 256 * y + x);
  const chunks = Array.from({ length: 256 }, (_, y) => [[y], u16(...row(y))]);
  const { samples } = await decode(exr({ channels: { Y: HALF }, window: [0, 0, 255, 255] }, chunks));
  function valueOf(half) {
    const [sign, exponent, fraction] = [half >> 15 ? -1 : 1, (half >> 10) & 31, half & 1023];
    if (exponent === 31) return fraction ? NaN : sign * Infinity;
    return sign * (exponent ? (1 + fraction / 1024) * 2 ** (exponent - 15) : fraction * 2 ** -24);
  }
  t.is(
    samples.findIndex((value, i) => !Object.is(value, valueOf(Math.floor(i / 3)))),
    -1,
  );
});

test('threads that share a file by rows write the same picture', async (t) => {
  const files = Object.values(EXR).map(({ file }) => file);
  const property = fc.asyncProperty(fc.array(fc.nat(), { minLength: 1, maxLength: 4 }), async (cuts) => {
    for (const file of files) t.true(await sharesJoinUp(file, cuts));
  });
  await fc.assert(property, { seed: 1, numRuns: 10 });
});

test('a share of the rows reads only its own chunks', async (t) => {
  // The first chunk gives the wrong row, which is an error to whoever reads it.
  const chunks = [
    [[7], zeros(4)],
    [[1], f32(5)],
  ];
  const image = await open(exr({ channels: { Y: FLOAT }, window: [0, 0, 0, 1] }, chunks));
  const floats = new Float32Array(6);
  t.true(image.decodeRows(new Uint8Array(floats.buffer), { first: 1, end: 2 }));
  t.deepEqual([...floats], [0, 0, 0, 5, 5, 5]);
  t.throws(() => image.decode(new Uint8Array(floats.buffer)), refusal(/chunk table/));
});

test('the command reads a large file on several threads, to the same values', async (t) => {
  // This is just large enough to be shared, and its last band is short.
  const [width, height] = [1500, 750];
  const floats = new Float32Array(4 * width * height).map((_, i) => (i % 4 === 3 ? 1 : 1 + Math.floor(i / 1000)));
  const file = await encode('exr', { width, height, surfaces: [[new Uint8Array(floats.buffer)]] }, { bitDepth: 32 });
  const folder = await scratch(t, { 'in.exr': file });
  t.like(await folder.run(['convert', 'in.exr', 'out.exr', '--threads', '3']), { status: 0 });
  t.true(folder.read('out.exr').equals(file));
});
