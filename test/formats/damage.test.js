import test from 'ava';
import fc from 'fast-check';
import { decodedBytes } from '../../dist/formats/image.js';
import { checkLimits } from '../../dist/formats/limits.js';
import { bmp, dds, exr, FLOAT, pcx, radiance, tga } from './files.js';
import { anyEdits, bytes, decodesOrRefuses, mutated, open, refusal, u32, zeros } from './helpers.js';
import { ktx1, ktx2, vtf } from './texture-files.js';
import { VARIANTS } from './variants.js';

const FILES = Object.fromEntries(
  Object.entries(VARIANTS).map(([name, all]) => [name, Object.values(all).map(({ file }) => file)]),
);

for (const [format, files] of Object.entries(FILES)) {
  test(`a mutated ${format} file gives a picture or an ImageError`, async (t) => {
    const property = fc.asyncProperty(fc.constantFrom(...files), anyEdits, async (file, edits) => {
      await decodesOrRefuses(t, mutated(file, edits));
    });
    await fc.assert(property, { seed: 1, numRuns: 600 });
  });

  test(`${format} cut anywhere is refused`, async (t) => {
    // The other variants may end in parts that are optional, such as a footer.
    for (const file of format === 'OpenEXR' ? files.slice(-3) : files.slice(0, 1)) {
      for (let length = 0; length < file.length; length++) {
        t.is(await decodesOrRefuses(t, file.subarray(0, length)), 'refuses', `at ${length} bytes`);
      }
    }
  });
}

test('coded rows that end early are called truncated', async (t) => {
  const { TGA, BMP, PCX, 'Radiance HDR': HDR } = VARIANTS;
  for (const { file } of [
    TGA['a run across rows'],
    BMP.RLE4,
    PCX['three planes'],
    HDR['coded planes'],
    HDR['old runs'],
  ]) {
    const image = await open(file.subarray(0, -1));
    t.throws(() => image.decode(new Uint8Array(decodedBytes(image.info))), refusal(/truncated/));
  }
});

const body = zeros(100);
const CLAIMS = {
  TGA: (side) => tga({ width: side, height: side }, body),
  'RLE TGA': (side) => tga({ width: side, height: side, type: 10 }, body),
  BMP: (side) => bmp({ width: side, height: side, depth: 24 }, body),
  'RLE BMP': (side) => bmp({ width: side, height: side, depth: 8, compression: 1, palette: u32(0) }, body),
  PCX: (side) => pcx({ width: side, height: side, bits: 8, planes: 1, planeBytes: side }, body),
  PFM: (side) => bytes(`PF\n${side} ${side}\n-1\n`, body),
  Radiance: (side) => radiance(`-Y ${side} +X ${side}`, body),
  OpenEXR: (side) => exr({ channels: { Y: FLOAT }, compression: 9, window: [1, 1, side, side] }, [[[1], body]]),
  DDS: (side) => dds({ width: side, height: side, fourCC: 'DXT1' }, body),
  KTX2: (side) => ktx2({ width: side, height: side, format: 43 }, body),
  'Zstandard KTX2': (side) =>
    ktx2({ width: side, height: side, format: 43, supercompression: 2, unpackedBytes: 4 * side * side }, body),
  KTX: (side) => ktx1({ width: side, height: side, internalFormat: 0x8e8c }, body),
  VTF: (side) => vtf({ width: side, height: side, format: 13 }, body),
};

for (const [format, claim] of Object.entries(CLAIMS)) {
  test(`a small ${format} file that claims a huge size is refused on opening`, async (t) => {
    await t.throwsAsync(open(claim(8192)), refusal(/truncated/));
    await t.throwsAsync(open(claim(65535)), refusal(/limit/));
  });
}

test('an OpenEXR file cannot claim a huge empty frame', async (t) => {
  const file = exr({ channels: { Y: FLOAT }, window: [0, 0, 0, 0], display: [0, 0, 8191, 8191] }, [[[0], zeros(4)]]);
  await t.throwsAsync(open(file), refusal(/limit/));
});

test('the limits admit the largest promised sources, and no more', (t) => {
  const check = (width, height, sample) => () => checkLimits({ width, height, faces: 1, channels: 4, sample });
  t.notThrows(check(16384, 8192, 'f32'));
  t.notThrows(check(49152, 8192, 'u8'));
  t.throws(check(16384, 8193, 'f32'), refusal(/limit/));
  t.throws(check(65537, 1, 'u8'), refusal(/limit/));
});
