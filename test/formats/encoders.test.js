import test from 'ava';
import fc from 'fast-check';
import { read as readKtx } from 'ktx-parse';
import { formatByExtension } from '../../dist/formats/table.js';
import { blockCount } from '../../dist/formats/texture/band.js';
import { keepBasis, takeBasis } from '../../dist/formats/texture/basis.js';
import { COMPRESSIONS } from '../../dist/formats/texture/compressions.js';
import { decode, encode, raster, surface, worstError } from './helpers.js';

const KTX2 = formatByExtension('ktx2').write;

const encoders = new Map();

async function blocksOf({ compression, hdr }, band) {
  const { bytes, load } = COMPRESSIONS[compression].blocks;
  if (!encoders.has(compression + hdr)) encoders.set(compression + hdr, load(hdr));
  const blocks = new Uint8Array(bytes * blockCount(band));
  (await encoders.get(compression + hdr))(band, blocks);
  return blocks;
}

const optionsOf = (name, more) => {
  const hdr = /bc6h|hdr/.test(name);
  return { compression: name.split(' ')[0], hdr, bitDepth: hdr ? 16 : 8, alpha: false, ...more };
};

async function compressed(options, width, height, at) {
  const pixels = surface(KTX2.layout(options), width, height, at);
  return options.compression === 'etc1s' ? pixels : blocksOf(options, { pixels, width, height });
}

/** RGBA as it comes back from a file. */
async function roundTrip(options, width, height, at, extension = 'ktx2') {
  const surfaces = [[await compressed(options, width, height, at)]];
  const { samples, channels } = await decode(await encode(extension, { width, height, surfaces }, options));
  const opaque = options.hdr ? 1 : 255;
  return raster(width * height, 1, (i) => [...samples.slice(i * channels, (i + 1) * channels), opaque].slice(0, 4));
}

/** Of the colours, as a display shows them. */
function psnr(actual, expected, hdr) {
  const shown = (value) => (hdr ? (value / (1 + value)) ** (1 / 2.2) : value / 255);
  const squares = actual
    .filter((_, i) => i % 4 < 3)
    .map((value, i) => shown(value) - shown(expected[i + Math.floor(i / 3)]));
  return -10 * Math.log10(squares.reduce((sum, error) => sum + error ** 2, 0) / squares.length);
}

/** The red of each face at a mip level of 2 × 2, which Skyloom's reader would pass over. */
async function transcodedShades(file, level) {
  const basis = await takeBasis();
  const [texture, texels] = [new basis.KTX2File(file), new Uint8Array(16)];
  texture.startTranscoding();
  const reds = [0, 1, 2, 3, 4, 5].map(
    (face) => texture.transcodeImage(texels, level, 0, face, 13, 0, -1, -1) && texels[0],
  );
  texture.delete();
  keepBasis(basis);
  return reds;
}

const hash = (x, y) => (Math.imul((x * 73856093) ^ (y * 19349663), 0x9e3779b1) >>> 8) / 2 ** 24;

/** Colours from 0 to 1: a slow gradient with a glow, and ragged, grainy trees against it. */
const sky = (x, y) => {
  const glow = Math.exp(-((x - 40) ** 2 + (y - 50) ** 2) / 3000);
  return [0.2 + y / 400 + 0.15 * glow, 0.4 + y / 600 + 0.08 * glow, 0.8 - y / 900];
};
const trees = (x, y) =>
  Math.sin(x / 3 + 2 * Math.sin(y / 5)) > 0.2
    ? [0.2, 0.3, 0.1].map((value) => value * (0.6 + 0.8 * hash(x, y)))
    : sky(x, y);

const painted = (picture, hdr) => (x, y) =>
  hdr
    ? [...picture(x, y).map((value) => 6 * value ** 2.2), 1]
    : [...picture(x, y).map((value) => Math.round(255 * value)), 255];

/** A decibel or so under what each gives. */
const FLOORS = {
  bc1: [47, 31],
  bc3: [47, 31],
  bc7: [55, 40.5],
  bc6h: [70, 36],
  uastc: [55, 33],
  'uastc hdr': [61, 27.5],
  etc1s: [41, 21],
};

for (const [name, floors] of Object.entries(FLOORS)) {
  const options = optionsOf(name);

  test.serial(`${name} keeps a gradient and a forest, at a size that is no multiple of four`, async (t) => {
    for (const [index, picture] of [sky, trees].entries()) {
      const at = painted(picture, options.hdr);
      const [actual, expected] = [await roundTrip(options, 62, 59, at), raster(62, 59, at)];
      const figure = psnr(actual, expected, options.hdr);
      t.true(figure >= floors[index], `${figure} dB`);
      t.true(
        actual.every((value, i) => i % 4 < 3 || value === expected[i]),
        'it is still opaque',
      );
    }
  });

  test.serial(`a ${name} cube has each face of each mip level in its place`, async (t) => {
    const shade = (face, level) => (options.hdr ? (1 + face) * 2 ** level : 20 + 40 * face + 8 * level);
    const surfaces = [[], [], [], [], [], []];
    for (const [face, mips] of surfaces.entries()) {
      for (const [level, side] of [10, 5, 2, 1].entries()) {
        mips.push(
          await compressed(options, side, side, () => [...Array(3).fill(shade(face, level)), options.hdr ? 1 : 255]),
        );
      }
    }
    const file = await encode('ktx2', { width: 10, height: 10, surfaces }, options);
    const { levels, faceCount, globalData } = readKtx(new Uint8Array(file));
    t.deepEqual([faceCount, levels.length], [6, 4]);
    if (globalData)
      t.true(
        worstError(
          await transcodedShades(file, 2),
          surfaces.map((_, face) => shade(face, 2)),
        ) <= 3,
      );
    else
      t.deepEqual(
        levels.map(({ levelData }) => Buffer.from(levelData)),
        [0, 1, 2, 3].map((level) => Buffer.concat(surfaces.map((mips) => mips[level]))),
      );
    const { samples, channels } = await decode(file);
    const seen = surfaces.map((_, face) => samples[(100 * face + 99) * channels]);
    t.true(
      worstError(
        seen,
        surfaces.map((_, face) => shade(face, 0)),
      ) <= (options.hdr ? 0.01 : 3),
      `${seen}`,
    );
  });

  if (name === 'etc1s') continue;

  test.serial(`a ${name} block depends on nothing but its own texels`, async (t) => {
    const at = painted((x, y) => [sky, trees, () => [0, 0, 0]][Math.floor(3 * hash(x >> 2, 7))](x, y), options.hdr);
    const whole = await compressed(options, 62, 3, at);
    const apart = [];
    for (let left = 0; left < 62; left += 4)
      apart.push(await compressed(options, Math.min(4, 62 - left), 3, (x, y) => at(left + x, y)));
    t.deepEqual(Buffer.concat(apart), Buffer.from(whole));
  });
}

test('a row wider than the kernels hold at once is joined up', async (t) => {
  const at = (x) => [x % 256, x >> 4, 7, 255];
  t.true(worstError(await roundTrip(optionsOf('bc7'), 2061, 5, at), raster(2061, 5, at)) <= 2);
});

const byte = fc.oneof(fc.constantFrom(0, 1, 127, 128, 254, 255), fc.nat(255));
const anyBlock = (value) => fc.array(fc.tuple(value, value, value, value), { minLength: 16, maxLength: 16 });
const SEEDED = { seed: 1, numRuns: 100 };

for (const [name, tolerance] of Object.entries({ bc1: 2, bc7: 1 })) {
  test(`${name} keeps any flat colour to within ${tolerance}`, async (t) => {
    const property = fc.asyncProperty(fc.tuple(byte, byte, byte), async (color) => {
      const at = () => [...color, 255];
      return worstError(await roundTrip(optionsOf(name), 4, 4, at), raster(4, 4, at)) <= tolerance;
    });
    await t.notThrowsAsync(fc.assert(property, SEEDED));
  });
}

for (const name of ['bc3', 'bc7']) {
  test(`${name} keeps the least and the greatest alpha of any block exactly`, async (t) => {
    const property = fc.asyncProperty(anyBlock(byte), fc.option(byte, { freq: 2 }), async (texels, flat) => {
      const alphas = texels.map((texel) => flat ?? texel[3]);
      const at = (x, y) => texels[4 * y + x].with(3, alphas[4 * y + x]);
      const actual = await roundTrip(optionsOf(name, { alpha: true }), 4, 4, at, 'dds');
      const [least, greatest] = [Math.min(...alphas), Math.max(...alphas)];
      const allowed = (alpha) => (alpha === least || alpha === greatest ? 0 : (greatest - least) / 6 + 2);
      return alphas.every((alpha, i) => Math.abs(actual[4 * i + 3] - alpha) <= allowed(alpha));
    });
    await t.notThrowsAsync(fc.assert(property, SEEDED));
  });
}

for (const name of ['uastc', 'etc1s']) {
  test.serial(`${name} keeps alpha`, async (t) => {
    const at = (x, y) => [200, 4 * y, 90, 8 * x];
    t.true(worstError(await roundTrip(optionsOf(name, { alpha: true }), 30, 30, at), raster(30, 30, at)) <= 16);
  });
}

test('BC6H keeps any flat half exactly, and makes a negative one 0', async (t) => {
  const half = fc
    .tuple(fc.integer({ min: 1024, max: 2047 }), fc.integer({ min: -24, max: 5 }))
    .map(([m, e]) => m * 2 ** e);
  const value = fc.oneof(half, fc.constantFrom(0, 65504, -3));
  const property = fc.asyncProperty(fc.tuple(value, value, value), async (color) => {
    const actual = await roundTrip(optionsOf('bc6h'), 4, 4, () => [...color, 1], 'dds');
    return (
      worstError(
        actual,
        raster(4, 4, () => [...color.map((one) => Math.max(0, one)), 1]),
      ) === 0
    );
  });
  await t.notThrowsAsync(fc.assert(property, SEEDED));
});

test('no difference between BC6H endpoints overflows its field, at any contrast', async (t) => {
  const unit = fc.nat(1000).map((value) => value / 1000);
  const property = fc.asyncProperty(
    anyBlock(unit),
    fc.integer({ min: -9, max: 2 }),
    unit,
    async (texels, contrast, base) => {
      const stops = 2 ** contrast;
      const at = (x, y) => texels[4 * y + x].map((value) => 2 ** (16 * base - 8 + stops * value));
      const actual = await roundTrip(optionsOf('bc6h'), 4, 4, at, 'dds');
      return raster(4, 4, at).every(
        (value, i) => i % 4 === 3 || Math.abs(Math.log2(actual[i] / value)) <= 1.2 * stops + 0.003,
      );
    },
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 300 }));
});

for (const name of ['bc6h', 'uastc hdr']) {
  test.serial(`${name} keeps a sun's light, and the sky beside it`, async (t) => {
    const at = (x, y) =>
      [1, 0.75, 0.5]
        .map((tint) => tint * Math.min(65504, 2 + 9e4 * Math.exp(-((x - 5.3) ** 2 + (y - 6) ** 2) / 3)))
        .concat(1);
    const [actual, expected] = [await roundTrip(optionsOf(name), 32, 12, at), raster(32, 12, at)];
    const total = (values) => values.reduce((sum, value) => sum + value);
    t.true(Math.abs(total(actual) / total(expected) - 1) < 0.05, `${total(actual) / total(expected)}`);
    t.true(worstError(actual.slice(-4), expected.slice(-4)) < 0.002);
  });
}
