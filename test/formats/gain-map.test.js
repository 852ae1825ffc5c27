import test from 'ava';
import sharp from 'sharp';
import { decodedBytes } from '../../dist/formats/image.js';
import { openImage } from '../../dist/formats/open.js';
import { bytes, decode, raster, strictSource, worstError } from './helpers.js';
import { be16, be32, COLORANTS, iccProfile, jpeg, multiPicture, SEGMENTS, srgbToLinear, xmp } from './photographs.js';

const BASE = 128;
const NO_OFFSETS = { OffsetSDR: 0, OffsetHDR: 0 };
const base = (...segments) => jpeg(16, 16, () => [BASE, BASE, BASE], ...segments);
const plainMap = (value, ...segments) => jpeg(8, 8, () => value, ...segments);
const announced = SEGMENTS.hdrgm({});

async function inHdr(file) {
  const image = await openImage(strictSource(file), '', { hdr: true });
  const pixels = new Uint8Array(decodedBytes(image.info));
  await image.decode(pixels);
  return { ...image, light: [...new Float32Array(pixels.buffer)] };
}

test('a gain map is applied only when HDR is asked for', async (t) => {
  const map = await plainMap([102], SEGMENTS.hdrgm({ GainMapMin: -1, GainMapMax: 5, Gamma: 2 }));
  const file = multiPicture(await base(announced), map);
  t.deepEqual(await decode(file), await decode(await base()));
  const { light, tags } = await inHdr(file);
  const expected = (srgbToLinear(BASE) + 1 / 64) * 2 ** (-1 + 6 * Math.sqrt(0.4)) - 1 / 64;
  t.true(worstError(light, Array(768).fill(expected)) < 1e-5);
  t.deepEqual(tags, { gainMap: true });
});

test("a colour map has three sets of numbers, and works in the picture's own primaries", async (t) => {
  const map = await plainMap([255, 255, 255], SEGMENTS.hdrgm({ GainMapMax: [1, 0, 0], ...NO_OFFSETS }));
  const file = multiPicture(await base(SEGMENTS.profile(iccProfile({ colorants: COLORANTS.p3 }))), map);
  const greyPlusP3Red = [2.2249, 1 - 0.0421, 1 - 0.0196].map((light) => light * srgbToLinear(BASE));
  t.true(worstError((await inHdr(file)).light.slice(0, 3), greyPlusP3Red) < 3e-4);
});

test("each channel of a colour map is its own channel's gain", async (t) => {
  const map = await plainMap([204, 102, 51], SEGMENTS.hdrgm({ GainMapMax: 5, ...NO_OFFSETS }));
  const { light } = await inHdr(multiPicture(await base(), map));
  t.true(
    worstError(
      light.slice(0, 3).map((value) => Math.log2(value / srgbToLinear(BASE))),
      [4, 2, 1],
    ) < 0.03,
  );
});

test('a small map lies on its picture without a shift, whichever way up that is stored', async (t) => {
  // Both are ramps over the same ground, so the stops of gain follow the base picture's bytes.
  const ramp = (x, y) => 20 + 4 * x + 2 * y;
  const parameters = SEGMENTS.hdrgm({ GainMapMax: 2.55, ...NO_OFFSETS });
  const map = await jpeg(8, 6, (x, y) => [ramp(4 * x + 1.5, 4 * y + 1.5)], parameters);
  for (let orientation = 1; orientation <= 8; orientation++) {
    const file = multiPicture(
      await jpeg(32, 24, (x, y) => Array(3).fill(ramp(x, y)), SEGMENTS.orientation(orientation)),
      map,
    );
    const [{ samples, width, height }, { light }] = [await decode(file), await inHdr(file)];
    const errors = raster(width - 4, height - 4, (x, y) => {
      const at = 3 * ((y + 2) * width + x + 2);
      return Math.abs(100 * Math.log2(light[at] / srgbToLinear(samples[at])) - samples[at]);
    });
    t.true(Math.max(...errors) < 1.5, `orientation ${orientation}: ${Math.max(...errors)}`);
  }
});

test("a map is found by Google's list of items, where there is no index", async (t) => {
  const map = await plainMap([255], SEGMENTS.hdrgm({ GainMapMax: 2, ...NO_OFFSETS }));
  const list = SEGMENTS.xmp(xmp('Item', 'http://ns.google.com/photos/1.0/container/item/', { Length: map.length }));
  t.true(Math.abs((await inHdr(bytes(await base(list), map))).light[0] - 4 * srgbToLinear(BASE)) < 1e-5);
});

const iso = (version) => SEGMENTS.iso(be16(version, 0), [0x40], be32(0, 1, 3, 1), be32(-1, 2, 3, 1, 1, 1, 1, 10, 1, 5));

test('ISO 21496-1 parameters are read', async (t) => {
  const { light } = await inHdr(multiPicture(await base(), await plainMap([51], iso(0))));
  t.true(Math.abs(light[0] - ((srgbToLinear(BASE) + 0.1) * 2 ** (-0.5 + 0.2 * 3.5) - 0.2)) < 1e-5);
});

test('a file that libultrahdr wrote gives the light that it was made from', async (t) => {
  const map = await plainMap([255], SEGMENTS.hdrgm({ GainMapMax: 2, HDRCapacityMax: 2, ...NO_OFFSETS }));
  const rewritten = await sharp(multiPicture(await base(announced), map))
    .keepGainMap()
    .jpeg()
    .toBuffer();
  t.true(Math.abs((await inHdr(rewritten)).light[0] / srgbToLinear(BASE) - 4) < 0.1);
});

test('a map that cannot be applied leaves the base picture, with a warning for HDR alone', async (t) => {
  const withMap = async (segment) => multiPicture(await base(), await plainMap([99], segment));
  const files = {
    Apple: await withMap(SEGMENTS.xmp(xmp('HDRGainMap', 'http://ns.apple.com/HDRGainMap/1.0/', { Version: 65536 }))),
    'from HDR down': await withMap(SEGMENTS.hdrgm({ GainMapMax: 2, BaseRenditionIsHDR: 'True' })),
    'ISO 21496-1': await withMap(iso(1)),
    damaged: await withMap(SEGMENTS.hdrgm({ GainMapMax: 'much' })),
    missing: await base(announced),
  };
  for (const [cause, file] of Object.entries(files)) {
    const { info, tags } = await inHdr(file);
    t.is(info.sample, 'u8');
    t.regex(tags.warnings[0], new RegExp(`${cause}.*only its base picture`));
    t.is((await openImage(strictSource(file), '')).tags?.warnings, undefined);
  }
});
