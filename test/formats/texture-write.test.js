import test from 'ava';
import { read as readKtx } from 'ktx-parse';
import sharp from 'sharp';
import { formatByExtension } from '../../dist/formats/table.js';
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import {
  anyEdits,
  bytes,
  decode,
  decodesOrRefuses,
  encode,
  f32,
  mutated,
  open,
  raster,
  refusal,
  surface,
  u16,
  u32,
  worstError,
  zeros,
} from './helpers.js';
import fc from 'fast-check';

const BYTES = { alpha: false, hdr: false, bitDepth: 8 };
const HALVES = { alpha: false, hdr: true, bitDepth: 16 };

const sidesFrom = (side) => Array.from({ length: Math.log2(side) + 1 }, (_, level) => side >> level);

/** `lightOf` is given each texel's direction. */
function cube(extension, options, side, lightOf) {
  const layout = formatByExtension(extension).write.layout(options);
  const surfaces = STANDARD_FACES.map(({ centre, right, down }) =>
    sidesFrom(side).map((size) =>
      surface(layout, size, size, (x, y) => {
        const ray = centre.map(
          (part, i) => part + ((2 * x + 1) / size - 1) * right[i] + ((2 * y + 1) / size - 1) * down[i],
        );
        return [...lightOf(ray.map((part) => part / Math.hypot(...ray))), 1];
      }),
    ),
  );
  return encode(extension, { width: side, height: side, surfaces }, options);
}

function flat(extension, options, width, height, at) {
  const pixels = surface(formatByExtension(extension).write.layout(options), width, height, at);
  return encode(extension, { width, height, surfaces: [[pixels]] }, options);
}

const BLOCK_FORMATS = {
  bc1: { fourCC: 'DXT1', vkFormat: 132, colorModel: 128, size: 8 },
  bc3: { fourCC: 'DXT5', vkFormat: 138, colorModel: 130, size: 16 },
  bc6h: { fourCC: 'DX10', dxgi: 95, vkFormat: 143, colorModel: 133, size: 16 },
  bc7: { fourCC: 'DX10', dxgi: 99, vkFormat: 146, colorModel: 134, size: 16 },
};

for (const [compression, { fourCC, dxgi, vkFormat, colorModel, size }] of Object.entries(BLOCK_FORMATS)) {
  const options = { ...(compression === 'bc6h' ? HALVES : BYTES), compression };
  const levels = [2, 1, 1].map((blocks, level) => Buffer.alloc(blocks * size, level + 1));
  const picture = { width: 6, height: 3, surfaces: [levels] };

  test(`${compression} has the DDS header of the specification`, async (t) => {
    const format = bytes(u32(32, 4), fourCC, zeros(20));
    const dx10 = dxgi ? u32(dxgi, 3, 0, 1, 0) : [];
    const start = bytes('DDS ', u32(124, 0xa1007, 3, 6, 2 * size, 0, 3), zeros(44));
    t.deepEqual(
      await encode('dds', picture, options),
      bytes(start, format, u32(0x401008, 0, 0, 0, 0), dx10, ...levels),
    );
  });

  test(`${compression} in KTX2 means the same to another parser`, async (t) => {
    const file = await encode('ktx2', picture, options);
    const ktx = readKtx(new Uint8Array(file));
    t.like(ktx, { vkFormat, typeSize: 1, supercompressionScheme: 0 });
    t.like(ktx.dataFormatDescriptor[0], { colorModel, texelBlockDimension: [3, 3, 0, 0], bytesPlane: [size] });
    t.is(Number(file.readBigUInt64LE(80)) % size, 0);
  });
}

test('Zstandard packs each level of a KTX2 cube, and changes no texel', async (t) => {
  const lightOf = ([x, y]) => [2 + Math.round(x), 2 + Math.round(y), 1];
  const [plain, packed] = await Promise.all(
    [false, true].map((zstd) => cube('ktx2', { ...HALVES, zstd }, 16, lightOf)),
  );
  t.true(packed.length < plain.length / 4);
  t.deepEqual(await decode(packed), await decode(plain));
  const { levels, supercompressionScheme } = readKtx(new Uint8Array(packed));
  t.is(supercompressionScheme, 2);
  t.deepEqual(
    levels.map((level) => level.uncompressedByteLength),
    sidesFrom(16).map((side) => 48 * side * side),
  );
});

test('a VTF is a header of version 7.2 with the flags of a sky, and then BGR from the smallest level', async (t) => {
  const header = (flags, levels) =>
    bytes(
      'VTF\0',
      u32(7, 2, 80),
      u16(2, 1),
      u32(flags),
      u16(1, 0),
      zeros(20),
      f32(1),
      u32(3),
      [levels],
      u32(0xffffffff),
      [0, 0, 1],
      zeros(16),
    );
  t.deepEqual(await flat('vtf', BYTES, 2, 1, (x) => [x, 2, 3]), bytes(header(0x30c, 1), [3, 2, 0, 3, 2, 1]));
  const [large, small] = [Buffer.alloc(6, 1), Buffer.alloc(3, 2)];
  const file = await encode('vtf', { width: 2, height: 1, surfaces: [[large, small]] }, BYTES);
  t.deepEqual(file, bytes(header(0x20c, 2), small, large));
});

test('a VTF keeps alpha', async (t) => {
  const at = (x, y) => [x, y, 9, 50 + x * y];
  t.deepEqual((await decode(await flat('vtf', { ...BYTES, alpha: true }, 8, 4, at))).samples, raster(8, 4, at));
});

test("Source's compressed HDR keeps light up to 8, and the hue of what is brighter", async (t) => {
  const at = (x) => [1, 0.5, 0.125, 1].map((tint) => tint * 2 ** (x - 3));
  const { samples } = await decode(await flat('vtf', HALVES, 16, 1, at));
  const expected = raster(16, 1, (x) => at(Math.min(x, 6)).slice(0, 3));
  t.true(
    worstError(
      samples.map((value, i) => value / expected[i]),
      expected.map(() => 1),
    ) < 0.02,
  );
});

/** Its harmonics are simple: red has one of the first band, and green and blue two of the second. */
const lit = ([x, y, z]) => [2 + y, 2 + x * z, 2 + x * x - y * y];

test("a KTX cube has cmgen's packed floats, and harmonics that give the light on a matt surface", async (t) => {
  const file = await cube('ktx', { ...HALVES, bitDepth: 32 }, 32, lit);
  t.deepEqual(file.subarray(12, 60), u32(0x04030201, 0x8c3a, 1, 0x1907, 0x8c3a, 0x1907, 32, 32, 0, 0, 6, 6));
  const levelBytes = sidesFrom(32).reduce((sum, side) => sum + 4 + 24 * side * side, 0);
  t.is(file.length, 64 + file.readUInt32LE(60) + levelBytes);
  const sh = /\0sh\0([^\0]*)/.exec(file.toString('latin1'))[1].trim().split(/\s+/).map(Number);
  const expected = raster(
    9,
    1,
    (i) => ({ 0: [2, 2, 2], 1: [2 / 3, 0, 0], 7: [0, 1 / 4, 0], 8: [0, 0, 1 / 4] })[i] ?? [0, 0, 0],
  );
  t.true(worstError(sh, expected) < 0.002);

  const [packed, exact] = await Promise.all([decode(file), decode(await cube('ktx', HALVES, 32, lit))]);
  t.true(
    worstError(
      packed.samples,
      exact.samples.filter((_, i) => i % 4 < 3),
    ) <=
      2 / 64,
    'half a step of blue',
  );
  t.is((await open(file)).tags, undefined, 'it is not taken for a mirrored one');
});

function partsOfEnv(file) {
  const start = file.indexOf(0, 8) + 1;
  const manifest = JSON.parse(file.toString('utf8', 8, start - 1));
  const images = manifest.specular.mipmaps.map(({ position, length }) =>
    file.subarray(start + position).subarray(0, length),
  );
  return { manifest, images };
}

test("an .env has every face of every level upside down, and Babylon's polynomial", async (t) => {
  const file = await cube('env', HALVES, 32, lit);
  t.is(file.toString('hex', 0, 8), '86168796f6d69636');
  const { manifest, images } = partsOfEnv(file);
  t.like(manifest, { version: 2, width: 32, imageType: 'image/png', specular: { lodGenerationScale: 0.8 } });
  t.deepEqual(
    images.map((png) => png.readUInt32BE(16)),
    sidesFrom(32).flatMap((side) => Array(6).fill(side)),
  );
  const [red, , , divisor] = await sharp(images[0]).raw().toBuffer();
  t.true(Math.abs(((red / 255) ** 2.2 * 255) / divisor - (2 - 0.571)) < 0.02, 'the first texel is a bottom corner');

  // Over the sphere, y² has a mean of 1/3, x²y² of 1/15, and x⁴ of 1/5.
  const expected = {
    x: [0, 0, 0],
    y: [4 / 9, 0, 0],
    z: [0, 0, 0],
    xx: [2, 2, 2 + 1 / 16],
    yy: [2, 2, 2 - 1 / 16],
    zz: [2, 2, 2],
    yz: [0, 0, 0],
    zx: [0, 1 / 16, 0],
    xy: [0, 0, 0],
  };
  for (const [term, color] of Object.entries(expected))
    t.true(worstError(manifest.irradiance[term], color) < 0.002, term);

  const [back, exact] = await Promise.all([decode(file), decode(await cube('ktx2', HALVES, 32, lit))]);
  t.true(
    worstError(
      back.samples,
      exact.samples.filter((_, i) => i % 4 < 3),
    ) < 0.02,
  );
});

test('an .env takes the harmonics that it is handed, and keeps the hue of light over 255', async (t) => {
  const harmonics = Array.from({ length: 9 }, (_, i) => (i === 0 ? [2 * Math.sqrt(Math.PI), 0, 0] : [0, 0, 0]));
  const file = await cube('env', { ...HALVES, harmonics }, 1, () => [222000, 111000, 0]);
  t.deepEqual(partsOfEnv(file).manifest.irradiance.zz, [1, 0, 0]);
  t.true(worstError((await decode(file)).samples.slice(0, 3), [255, 127.5, 0]) < 0.5);
});

test('a damaged .env is refused with its cause', async (t) => {
  const file = await cube('env', HALVES, 2, lit);
  const edited = (from, to) => bytes(file.toString('latin1').replace(from, to));
  await t.throwsAsync(decode(edited('"specular"', '"secular"')), refusal(/manifest does not list six faces/));
  await t.throwsAsync(decode(edited('"width":2', '"width":4')), refusal(/not of the size in its manifest/));
  await t.throwsAsync(decode(file.subarray(0, file.indexOf(0, 8) + 100)), refusal(/truncated/));
  const property = fc.asyncProperty(anyEdits, async (edits) => void (await decodesOrRefuses(t, mutated(file, edits))));
  await fc.assert(property, { seed: 1, numRuns: 25 });
});
