import test from 'ava';
import fc from 'fast-check';
import sharp from 'sharp';
import { memorySource } from '../../dist/formats/bytes.js';
import { readProfile } from '../../dist/formats/color/icc.js';
import { decodedBytes, ImageError } from '../../dist/formats/image.js';
import { readAvifTags } from '../../dist/formats/metadata/avif.js';
import { openImage } from '../../dist/formats/open.js';
import { bytes, encode, open, strictSource, zeros } from './helpers.js';
import {
  avif,
  be16,
  be32,
  COLORANTS,
  gpano,
  iccProfile,
  jpeg,
  multiPicture,
  png,
  RGB,
  SEGMENTS,
  tiff,
} from './photographs.js';

const CROP = { fullWidth: 64, fullHeight: 32, left: 20, top: 4, width: 16, height: 8, posePitch: -2.5, poseRoll: 0 };
const STATED = {
  ProjectionType: 'equirectangular',
  FullPanoWidthPixels: 64,
  FullPanoHeightPixels: 32,
  CroppedAreaLeftPixels: 20,
  CroppedAreaTopPixels: 4,
  CroppedAreaImageWidthPixels: 16,
  CroppedAreaImageHeightPixels: 8,
  PosePitchDegrees: -2.5,
};
const grey = () => [99, 99, 99];
const tagsOf = async (packet) => (await open(await jpeg(16, 8, grey, SEGMENTS.xmp(packet)))).tags;

const profile = iccProfile({ colorants: COLORANTS.p3 });
const isoParameters = SEGMENTS.iso(be16(0, 0), [0x40], be32(0, 1, 3, 1, 0, 1, 3, 1, 1, 1, 0, 1, 0, 1));
const gainMapFile = async (parameters) =>
  multiPicture(
    await jpeg(8, 8, grey, SEGMENTS.orientation(6), SEGMENTS.profile(profile)),
    await jpeg(8, 8, () => [9], parameters),
  );
const avifFile = await avif([1, 2, 3], { primaries: 9, transfer: 16 });

const FILES = {
  'JPEG with GPano': await jpeg(16, 8, grey, SEGMENTS.xmp(gpano(STATED))),
  'JPEG with a gain map': await gainMapFile(SEGMENTS.hdrgm({ GainMapMax: [1, 2, 3] })),
  'JPEG with an ISO gain map': await gainMapFile(isoParameters),
  'PNG with code points': png({ type: RGB, before: { cICP: [9, 16, 0, 1], gAMA: be32(1) } }, grey()),
  'YCbCr TIFF': tiff({ 262: 6, 330: 8, 530: [1, 1], 532: [16, 235, 128, 240, 128, 240] }, grey()),
  AVIF: avifFile,
};

test('GPano is read from attributes or elements, under any prefix', async (t) => {
  const elements = Object.fromEntries(Object.entries(STATED).map(([name, value]) => [name, [value]]));
  for (const packet of [gpano(STATED), gpano(elements), gpano(STATED, 'ns1').replaceAll('"', "'")]) {
    t.deepEqual(await tagsOf(packet), { panorama: CROP });
  }
});

test('GPano is found after the pixels of a PNG', async (t) => {
  const file = png({ type: RGB, after: { iTXt: bytes('XML:com.adobe.xmp\0\0\0\0\0', gpano(STATED)) } }, grey());
  t.deepEqual((await open(file)).tags, { panorama: CROP });
});

test('GPano of another projection, or of no part of a sphere, is ignored with a warning', async (t) => {
  for (const change of [
    { ProjectionType: 'cylindrical' },
    { CroppedAreaTopPixels: 30 },
    { FullPanoWidthPixels: 'x' },
  ]) {
    const { panorama, warnings } = await tagsOf(gpano({ ...STATED, ...change }));
    t.is(panorama, undefined);
    t.regex(warnings[0], /GPano metadata is ignored/);
  }
});

for (const extension of ['jpg', 'png', 'webp', 'tif', 'avif']) {
  test(`GPano is written to ${extension} on request, and reads back`, async (t) => {
    const picture = { width: 16, height: 8, surfaces: [[zeros(16 * 8 * 3)]] };
    const write = (panorama) => encode(extension, picture, { alpha: false, bitDepth: 8, panorama });
    const readBack = async (panorama) => (await open(await write(panorama))).tags?.panorama;
    t.deepEqual(await readBack({ ...CROP, poseHeading: 90 }), { ...CROP, poseHeading: 90 });
    t.like(await readBack(true), { fullWidth: 16, fullHeight: 8, left: 0, top: 0, width: 16, height: 8 });
    t.is((await sharp(await write(false)).metadata()).xmp, undefined);
    t.true((await write(true)).includes('GPano:ProjectionType="equirectangular"'), 'viewers look for plain text');
  });
}

const mutantsOf = (file) =>
  fc
    .tuple(
      fc.array(fc.tuple(fc.nat(file.length - 1), fc.oneof(fc.constantFrom(0, 1, 255), fc.nat(255))), { maxLength: 4 }),
      fc.nat(4 * file.length),
    )
    .map(([edits, length]) => {
      const mutant = Buffer.from(file);
      for (const [at, value] of edits) mutant[at] = value;
      return mutant.subarray(0, length);
    });

function expectImageError(error) {
  if (!(error instanceof ImageError)) throw error;
}

for (const [kind, file] of Object.entries(FILES)) {
  test(`a mutated or truncated ${kind} gives a picture or an ImageError`, async (t) => {
    async function read(mutant) {
      const image = await openImage(strictSource(mutant), '', { hdr: true });
      // These formats can describe a large plain picture in a few bytes.
      if (decodedBytes(image.info) < 2 ** 20) await image.decode(new Uint8Array(decodedBytes(image.info)));
    }
    await read(file);
    const property = fc.asyncProperty(mutantsOf(file), (mutant) => read(mutant).catch(expectImageError));
    await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 100 }));
  });
}

test('the parsers of profiles and boxes cope with what libvips would have refused first', (t) => {
  const readBoxes = (mutant) => {
    try {
      readAvifTags(memorySource(mutant));
    } catch (error) {
      expectImageError(error);
    }
  };
  t.notThrows(() => fc.assert(fc.property(mutantsOf(avifFile), readBoxes), { seed: 1, numRuns: 1000 }));
  t.notThrows(() =>
    fc.assert(
      fc.property(mutantsOf(profile), (mutant) => void readProfile(mutant)),
      { seed: 1, numRuns: 500 },
    ),
  );
});
