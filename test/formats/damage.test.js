import test from 'ava';
import fc from 'fast-check';
import { decodedBytes, ImageError } from '../../dist/formats/image.js';
import { checkLimits } from '../../dist/formats/limits.js';
import { bmp, dds, exr, FLOAT, pcx, radiance, tga } from './files.js';
import { bytes, encode, open, refusal, u32, zeros } from './helpers.js';
import { VARIANTS } from './variants.js';

const ktx2 = await encode('ktx2', { width: 2, height: 2, surfaces: [[zeros(16)]] }, { hdr: false });

const FILES = {
  ...Object.fromEntries(
    Object.entries(VARIANTS).map(([name, all]) => [name, Object.values(all).map(({ file }) => file)]),
  ),
  KTX2: [ktx2],
};

/** The files are of a few kilobytes at most. Only an OpenEXR frame around its data comes near this. */
const MAX_DECODED_BYTES = 16 << 20;

async function decodesOrRefuses(t, file) {
  try {
    const image = await open(file);
    t.true(decodedBytes(image.info) <= MAX_DECODED_BYTES);
    await image.decode(new Uint8Array(decodedBytes(image.info)));
    return 'decodes';
  } catch (error) {
    if (!(error instanceof ImageError)) throw error;
    return 'refuses';
  }
}

const anyEdits = fc.array(fc.tuple(fc.nat(), fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), fc.nat(255))), {
  minLength: 1,
  maxLength: 4,
});

for (const [format, files] of Object.entries(FILES)) {
  test(`a mutated ${format} file gives a picture or an ImageError`, async (t) => {
    const property = fc.asyncProperty(fc.constantFrom(...files), anyEdits, async (file, edits) => {
      const mutant = Buffer.from(file);
      for (const [position, value] of edits) mutant[position % mutant.length] = value;
      await decodesOrRefuses(t, mutant);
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
  KTX2: (side) => bytes(ktx2.subarray(0, 20), u32(side, side), ktx2.subarray(28)),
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
  t.throws(check(65536, 1, 'u8'), refusal(/limit/));
});
