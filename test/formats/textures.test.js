import test from 'ava';
import fc from 'fast-check';
import { dds } from './files.js';
import { bytes, encode, open, raster, refusal, samplesOf, sharesJoinUp, zeros } from './helpers.js';
import { ktx1, ktx2, vtf } from './texture-files.js';
import { TEXTURES } from './variants/textures.js';

const BLOCK = { width: 4, height: 4 };
const body = zeros(1024);
const dx10 = (format, layers = 1) => dds({ ...BLOCK, dx10: [format, 3, 0, layers, 0] }, body);
const plainKtx2 = (fields) => ktx2({ ...BLOCK, format: 37, ...fields }, body);

test('what is not decoded is refused by name, and not called damaged', async (t) => {
  const refused = [
    ['ASTC', dx10(134)],
    ['signed BC5', dx10(84)],
    ['YUV', dds({ ...BLOCK, fourCC: 'YUY2' }, body)],
    ['ABCD', dds({ ...BLOCK, fourCC: 'ABCD' }, body)],
    ['palette', dds({ ...BLOCK, flags: 0x20, bits: 8 }, body)],
    ['volume', dds({ ...BLOCK, fourCC: 'DXT1', caps2: 0x200000 }, body)],
    ['ETC1', ktx1({ ...BLOCK, internalFormat: 0x8d64 }, body)],
    ['ETC2', ktx1({ ...BLOCK, internalFormat: 0x9274 }, body)],
    ['PVRTC', ktx1({ ...BLOCK, internalFormat: 0x8c00 }, body)],
    ['ASTC', ktx1({ ...BLOCK, internalFormat: 0x93b4 }, body)],
    ['ETC2', plainKtx2({ format: 148 })],
    ['ASTC', plainKtx2({ format: 158, model: 162 })],
    ['PVRTC', plainKtx2({ format: 1000054001 })],
    ['XUASTC', plainKtx2({ format: 0, model: 169 })],
    ['supercompression', plainKtx2({ supercompression: 9 })],
    ['volume', plainKtx2({ depth: 4 })],
    ['environment map', vtf({ ...BLOCK, format: 13, flags: 0x4000 }, body)],
    ['VTF 7.6', vtf({ ...BLOCK, format: 13, minor: 6 }, body)],
    ['bump-map', vtf({ ...BLOCK, format: 22 }, body)],
    ['volume', vtf({ ...BLOCK, format: 13, depth: 4 }, body)],
  ];
  for (const [name, file] of refused) await t.throwsAsync(open(file), refusal(new RegExp(`${name}.* not supported`)));
});

test('a DDS cube map names the faces that it lacks', async (t) => {
  await t.throwsAsync(open(dds({ ...BLOCK, fourCC: 'DXT1', caps2: 0xde00 }, body)), refusal(/faces: ny$/));
});

test('whatever is guessed or ignored brings one warning', async (t) => {
  const warned = [
    [/3 pictures/, dx10(28, 3)],
    [/3 pictures/, plainKtx2({ layers: 3 })],
    [/2 pictures/, TEXTURES.VTF['two frames'].file],
    [/blue is 0/, TEXTURES.DDS.BC5.file],
    [/alpha.*ignored/, TEXTURES.DDS['a custom alpha mode'].file],
    [/D3DX/, dds({ ...BLOCK, flags: 0x40, bits: 32, masks: [0x3ff, 0xffc00, 0x3ff00000, 0] }, body)],
    [/--no-mirror/, ktx1({ ...BLOCK, type: 0x8c3a, format: 0x1907, faces: 6 }, zeros(6 * 64))],
    [/RGBM/, ktx1({ ...BLOCK, type: 0x1401, format: 0x1908, keys: { sh: '1' } }, body)],
    [/clear: px, py, ny, nz$/, TEXTURES.KTX2['an incomplete cube'].file],
    [/faces are flipped/, plainKtx2({ faces: 6, keys: { KTXorientation: 'ru' } })],
    [/KTXorientation is not understood/, plainKtx2({ keys: { KTXorientation: 'up' } })],
    [/KTXswizzle is not understood/, plainKtx2({ keys: { KTXswizzle: 'xyzw' } })],
    [/KTXmapRange is ignored/, plainKtx2({ keys: { KTXmapRange: zeros(8) } })],
    [/S-Log, and is taken as sRGB/, plainKtx2({ transfer: 5 })],
    [/primaries are unknown/, plainKtx2({ primaries: 99 })],
    [/read as Source's compressed HDR/, TEXTURES.VTF['compressed HDR'].file],
    [/read as plain colour/, TEXTURES.VTF['translucent BGRA'].file],
  ];
  for (const [pattern, file] of warned) {
    const { warnings } = (await open(file)).tags;
    t.is(warnings.length, 1);
    t.regex(warnings[0], pattern);
  }
});

test('ordinary textures, and those that Skyloom writes, have nothing to tell', async (t) => {
  const files = [
    dx10(98),
    TEXTURES.KTX["cmgen's packed floats"].file,
    vtf(
      { ...BLOCK, format: 12 },
      body.map(() => 255),
    ),
  ];
  for (const extension of ['dds', 'ktx2']) {
    for (const hdr of [false, true]) {
      files.push(await encode(extension, { ...BLOCK, surfaces: [[zeros(hdr ? 128 : 64)]] }, { hdr }));
    }
  }
  for (const file of files) t.is((await open(file)).tags, undefined);
});

const anyTexture = fc.record({
  width: fc.integer({ min: 1, max: 13 }),
  height: fc.integer({ min: 1, max: 13 }),
  // BGR, linear bytes, halves, BC1, BC4, BC6H and BC7.
  format: fc.constantFrom(36, 37, 90, 132, 139, 143, 146),
  transfer: fc.constant(1),
});
const noise = bytes(raster(13 * 13, 6, (x, y) => (x * 73 + y * 151) % 119));

test('an orientation only moves texels, and shares of rows join up under any', async (t) => {
  const orientations = fc.constantFrom('rd', 'ru', 'ld', 'lu');
  const property = fc.asyncProperty(
    anyTexture,
    orientations,
    fc.array(fc.nat(), { maxLength: 3 }),
    async (texture, orientation, cuts) => {
      const file = ktx2({ ...texture, keys: { KTXorientation: orientation } }, noise);
      const { width, height } = texture;
      const stored = await samplesOf(ktx2(texture, noise));
      const channels = stored.length / width / height;
      const expected = raster(width, height, (x, y) => {
        const at = (orientation[1] === 'u' ? height - 1 - y : y) * width + (orientation[0] === 'l' ? width - 1 - x : x);
        return stored.slice(at * channels, (at + 1) * channels);
      });
      t.deepEqual(await samplesOf(file), expected);
      t.true(await sharesJoinUp(file, cuts));
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('shares of rows cover all faces of a cube map', async (t) => {
  const image = await open(ktx2({ width: 6, height: 6, faces: 6, format: 146 }, noise));
  const [whole, shared] = [zeros(6 * 36 * 4), zeros(6 * 36 * 4).fill(0xa5)];
  await image.decode(whole);
  t.true(image.decodeRows(shared, { first: 3, end: 6 }) && image.decodeRows(shared, { first: 0, end: 3 }));
  t.deepEqual(shared, whole);
});
