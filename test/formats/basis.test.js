import { createRequire } from 'node:module';
import { deflateSync } from 'node:zlib';
import test from 'ava';
import fc from 'fast-check';
import {
  anyEdits,
  bytes,
  decode,
  decodesOrRefuses,
  f32,
  mutated,
  open,
  raster,
  refusal,
  samplesOf,
  u32,
  worstError,
} from './helpers.js';

const basis = await createRequire(import.meta.url)('#vendor/basis')();
basis.initializeBasis();

const [ETC1S, UASTC, UASTC_HDR, UASTC_HDR_6X6] = [0, 1, 2, 4];
const CUBE_MAP = 2;
/** Not a whole number of blocks. */
const SIDE = 10;

/** Each picture is RGBA. */
function encoded(mode, pictures, { zstandard = false, mipmaps = true } = {}) {
  const encoder = new basis.BasisEncoder();
  encoder.setCreateKTX2File(true);
  encoder.setFormatMode(mode);
  encoder.setQualityLevel(255);
  encoder.setKTX2UASTCSupercompression(zstandard);
  encoder.setMipGen(mipmaps);
  if (pictures.length === 6) encoder.setTexType(CUBE_MAP);
  pictures.forEach((samples, face) => {
    if (mode < UASTC_HDR) encoder.setSliceSourceImage(face, Uint8Array.from(samples), SIDE, SIDE, 0);
    else encoder.setSliceSourceImageHDR(face, f32(...samples), SIDE, SIDE, 1, false, 1);
  });
  const file = Buffer.alloc(1 << 16);
  const length = encoder.encode(file);
  encoder.delete();
  return file.subarray(0, length);
}

const slope = (face, alpha) =>
  raster(SIDE, SIDE, (x, y) => [...[20 + 30 * face, 90, 160].map((value) => value + 2 * x + 5 * y), alpha]);
const cube = [0, 1, 2, 3, 4, 5].map((face) => slope(face, 255));
const light = (scale) => [slope(0, 1).map((value, i) => (i % 4 === 3 ? 1 : scale * value))];
const rgbOf = (pictures) => pictures.flat().filter((_, i) => i % 4 !== 3);

/** The tolerances are the encoder's loss, and well under the steps between faces, channels, or first and last rows. */
const CASES = {
  'an ETC1S cube': [encoded(ETC1S, cube), rgbOf(cube), 14],
  'ETC1S with alpha': [encoded(ETC1S, [slope(0, 100)]), slope(0, 100), 14],
  'a UASTC cube under Zstandard': [encoded(UASTC, cube, { zstandard: true }), rgbOf(cube), 3],
  'UASTC with alpha': [encoded(UASTC, [slope(0, 100)]), slope(0, 100), 3],
  'UASTC HDR': [encoded(UASTC_HDR, light(1)), rgbOf(light(1)), 8],
  'UASTC HDR 6×6': [encoded(UASTC_HDR_6X6, light(1)), rgbOf(light(1)), 14],
  'UASTC HDR beyond the range of halves': [
    encoded(UASTC_HDR, light(1000), { mipmaps: false }),
    rgbOf(light(1000)),
    8000,
  ],
};
const files = Object.values(CASES).map(([file]) => file);

for (const [name, [file, expected, tolerance]] of Object.entries(CASES)) {
  test.serial(`${name} is transcoded`, async (t) => {
    const error = worstError(await samplesOf(file), expected);
    t.true(error <= tolerance, `off by ${error}`);
    t.is((await open(file)).tags?.warnings, undefined);
  });
}

test.serial('UASTC under zlib is transcoded', async (t) => {
  const [file] = CASES['UASTC with alpha'];
  const level = file.subarray(file.readUInt32LE(80));
  const packed = deflateSync(level);
  const repacked = bytes(file, packed);
  repacked.writeUInt32LE(3, 44);
  repacked.set(u32(file.length, 0, packed.length, 0, level.length, 0), 80);
  t.deepEqual(await samplesOf(repacked), await samplesOf(file));
});

test.serial('a file cut anywhere is refused', async (t) => {
  for (const file of files) {
    for (let length = 0; length < file.length; length += 7) {
      t.is(await decodesOrRefuses(t, file.subarray(0, length)), 'refuses');
    }
  }
});

test.serial('a mutated file gives a picture or an ImageError, and spoils no later one', async (t) => {
  const before = await decode(files[0]);
  const property = fc.asyncProperty(fc.constantFrom(...files), anyEdits, async (file, edits) => {
    await decodesOrRefuses(t, mutated(file, edits));
  });
  await fc.assert(property, { seed: 1, numRuns: 600 });
  t.deepEqual(await decode(files[0]), before);
});

test.serial('a small file that claims a huge size is refused on opening', async (t) => {
  for (const file of files) {
    await t.throwsAsync(open(bytes(file.subarray(0, 20), u32(16384, 8192), file.subarray(28))), refusal(/limit/));
  }
});

test.serial('a transcoder that has trapped is not used again', async (t) => {
  const [file] = CASES['UASTC with alpha'];
  const expected = await samplesOf(file);
  // The transcoder copies the file in with `set`, so this one throws in the middle of its work.
  const image = await open(file);
  const { set } = Uint8Array.prototype;
  let heap;
  Uint8Array.prototype.set = function (...parameters) {
    if (this.buffer.byteLength < 2 ** 26) return set.apply(this, parameters);
    heap = new Uint8Array(this.buffer);
    throw new WebAssembly.RuntimeError('unreachable');
  };
  await t.throwsAsync(image.decode(new Uint8Array(4 * SIDE * SIDE)), refusal(/does not decode/));
  delete Uint8Array.prototype.set;
  heap.fill(0xff, 0, 2 ** 24);
  t.deepEqual(await samplesOf(file), expected);
});
