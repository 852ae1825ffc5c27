import test from 'ava';
import sharp from 'sharp';
import { radiance } from './files.js';
import { bytes, decode, encode, open, refusal, samplesOf, worstError, zeros } from './helpers.js';
import {
  avif,
  be32,
  COLORANTS,
  CURVES,
  floatTiff,
  GREY,
  iccProfile,
  jpeg,
  png,
  RGB,
  RGBA,
  SEGMENTS,
  tiff,
} from './photographs.js';

const [SRGB, BT2020, P3] = [1, 9, 12];
const [LINEAR, SRGB_CURVE, PQ, HLG] = [8, 13, 16, 18];
/** The signals of diffuse white, 203 cd/m², from ITU-R BT.2408. */
const WHITE = { [PQ]: 0.58069, [HLG]: 0.75 };
/** One colour in Display P3, and in sRGB as Little CMS converts it. */
const [IN_P3, IN_SRGB] = [
  [200, 100, 50],
  [215, 93, 31],
];

const cicp = (primaries, transfer, fullRange = 1) => ({ cICP: [primaries, transfer, 0, fullRange] });
const greys = (value) => [value, value, value];
const firstPixel = async (file) => (await samplesOf(file)).slice(0, 3);
const warningsOf = async (file) => (await open(file)).tags?.warnings?.join() ?? '';

for (const [name, transfer] of Object.entries({ PQ, HLG })) {
  test(`diffuse white in a ${name} PNG is 1, at full and at narrow range`, async (t) => {
    const full = png({ type: RGBA, depth: 16, before: cicp(BT2020, transfer) }, [
      ...greys(65535 * WHITE[transfer]),
      13107,
    ]);
    t.true(worstError(await samplesOf(full), [1, 1, 1, 0.2]) < 1e-3);
    t.is((await open(full)).tags.colorSpace, `BT.2020, ${name}`);
    const narrow = png({ type: GREY, depth: 16, before: cicp(BT2020, transfer, 0) }, [
      256 * (16 + 219 * WHITE[transfer]),
    ]);
    t.true(worstError(await samplesOf(narrow), greys(1)) < 1e-3);
  });

  for (const bitdepth of [8, 10, 12]) {
    test(`the peak and the white of a ${bitdepth}-bit ${name} AVIF`, async (t) => {
      const read = async (signal, fullRange) =>
        firstPixel(await avif(greys(signal * 65535), { bitdepth, primaries: BT2020, transfer, fullRange }));
      t.true(worstError(await read(1), greys((transfer === PQ ? 10000 : 1000) / 203)) < 1e-3);
      // One step of PQ is about 10 / 2^bits of the light.
      t.true(worstError(await read(WHITE[transfer]), greys(1)) < 12 / 2 ** bitdepth);
      t.true(worstError(await read((16 + 219 * WHITE[transfer]) / 256, false), greys(1)) < 20 / 2 ** bitdepth);
    });
  }
}

test("HLG's gain follows luminance, so that it keeps a colour's hue", async (t) => {
  const file = png({ type: RGB, depth: 16, before: cicp(SRGB, HLG) }, [65535, 32768, 0]);
  const gain = (1000 / 203) * (0.2126 + 0.7152 / 12) ** 0.2;
  t.true(worstError(await samplesOf(file), [gain, gain / 12, 0]) < 1e-3);
});

test('Display P3 code points are converted, and outrank a profile in PNG', async (t) => {
  const profile = iccProfile({ curve: CURVES.linear });
  t.deepEqual(await samplesOf(png({ type: RGB, before: cicp(P3, SRGB_CURVE), profile }, IN_P3)), IN_SRGB);
  const deep = await firstPixel(
    await avif(
      IN_P3.map((byte) => 257 * byte),
      { primaries: P3 },
    ),
  );
  t.true(
    worstError(
      deep.map((word) => word / 257),
      IN_SRGB,
    ) < 1.5,
  );
});

test('narrow range is widened, and linear bytes get the 16 bits that they need', async (t) => {
  t.deepEqual(await samplesOf(png({ type: RGB, before: cicp(SRGB, SRGB_CURVE, 0) }, [16, 235, 3])), [0, 255, 0]);
  t.true(
    worstError(await samplesOf(png({ type: RGB, before: cicp(SRGB, LINEAR) }, [0, 1, 255])), [0, 3266, 65535]) <= 1,
  );
});

test('tags that are not obeyed bring a warning, and usual ones none', async (t) => {
  const withChunks = (before) => warningsOf(png({ type: RGB, before }, IN_P3));
  const chromaticities = (red) => be32(31270, 32900, red, 33000, 30000, 60000, 15000, 6000);
  t.regex(await withChunks(cicp(200, 9)), /primaries \(code 200\).*transfer function \(code 9\)/);
  t.regex(await withChunks({ gAMA: be32(100000) }), /gamma of 1.0 is ignored/);
  t.regex(await withChunks({ cHRM: chromaticities(70000) }), /cHRM/);
  t.is(await withChunks({ gAMA: be32(45455), cHRM: chromaticities(64000) }), '');
  t.regex(await warningsOf(await jpeg(8, 8, () => IN_P3, SEGMENTS.profile(zeros(200)))), /profile is damaged/);
});

test('a profile is judged by what it does, whatever it is called', async (t) => {
  const withProfile = (options) => jpeg(8, 8, () => greys(55), SEGMENTS.profile(iccProfile(options)));
  const linear = await withProfile({ name: 'sRGB IEC61966-2.1 (Linear RGB Profile)', curve: CURVES.linear });
  t.deepEqual(await firstPixel(linear), greys(128));
  t.deepEqual(await firstPixel(await withProfile({ name: 'sRGB IEC61966-2.1', curve: CURVES.gamma18 })), greys(71));
  t.falsy((await open(await withProfile({ name: 'my monitor' }))).threaded, 'sRGB under any name needs no libvips');
});

test('a profile may say that a picture is PQ', async (t) => {
  const profile = iccProfile({ more: { cicp: bytes('cicp', zeros(4), [BT2020, PQ, 0, 1]) } });
  t.true(
    worstError(await samplesOf(png({ type: RGB, depth: 16, profile }, greys(65535 * WHITE[PQ]))), greys(1)) < 1e-3,
  );
});

test("a float TIFF is converted from its profile's primaries", async (t) => {
  const file = floatTiff([10, 0, 0], { 34675: iccProfile({ colorants: COLORANTS.p3, curve: CURVES.linear }) });
  t.true(worstError(await samplesOf(file), [12.249, -0.421, -0.196]) < 5e-3);
});

test("Radiance's primaries are converted, unless they are the filler that writers put there", async (t) => {
  const withLine = (line) => radiance('-Y 1 +X 1', [128, 0, 0, 129], `#?RADIANCE\n${line}\n`);
  const p3 = withLine('PRIMARIES= 0.68 0.32 0.265 0.69 0.15 0.06 0.3127 0.329');
  t.true(worstError(await samplesOf(p3), [1.2249, -0.0421, -0.0196]) < 1e-3);
  for (const filler of ['0 0 0 0 0 0 0 0', '0.64 0.33 0.29 0.6 0.15 0.06 0.3333 0.3333']) {
    t.like(await decode(withLine(`PRIMARIES=${filler}`)), { sample: 'rgbe', samples: [1, 0, 0] });
  }
  t.regex(await warningsOf(withLine('EXPOSURE=2\nEXPOSURE=4')), /EXPOSURE of 8 is ignored/);
  t.is(await warningsOf(withLine('EXPOSURE=  1.00000')), '');
});

test('YCbCr in a TIFF is converted, by its own reference levels', async (t) => {
  const whole = { 262: 6, 530: [1, 1] };
  const subsampled = tiff({ 256: 2, 257: 2, 262: 6 }, [142, 142, 142, 142, 185, 90]);
  const video = tiff({ ...whole, 532: [16, 235, 128, 240, 128, 240] }, [138, 178, 95]);
  for (const file of [tiff(whole, [142, 185, 90]), subsampled, video]) {
    t.true(worstError(await firstPixel(file), [89, 150, 243]) <= 1);
  }
});

test('a valid TIFF that cannot be read is not called damaged', async (t) => {
  const kinds = {
    'Zstandard compression': { 259: 50000 },
    '12-bit integers': { 258: 12 },
    '64-bit floats': { 258: 64, 339: 3 },
    'Lab colour': { 262: 8 },
    '6 channels': { 277: 6 },
    '': { 259: 32909 + 1000 },
  };
  for (const [feature, tags] of Object.entries(kinds)) {
    await t.throwsAsync(
      decode(tiff(tags, zeros(24))),
      refusal(new RegExp(`^(?!.*damaged).*${feature} is not supported`)),
    );
  }
});

test('formats that are not read are named, by their content or else their extension', async (t) => {
  const files = [
    ['HEIC', bytes(be32(24), 'ftypheic', zeros(4), 'mif1heic'), 'jpg'],
    ['Photoshop', bytes('8BPS', zeros(40)), 'png'],
    ['JPEG XL', bytes([0xff, 0x0a], zeros(40)), ''],
    ['JPEG XL', bytes(be32(12), 'JXL \r\n\x87\n'), ''],
    ['Camera raw', bytes(be32(24), 'ftypcrx ', zeros(12)), ''],
    ['Camera raw', tiff({ 50706: Buffer.of(1, 4, 0, 0) }, [1, 2, 3]), 'tif'],
    ['Camera raw', tiff({ 262: 32803 }, [1, 2, 3]), 'tif'],
    ['Camera raw', tiff({}, [1, 2, 3]), '.NEF'],
  ];
  for (const [name, file, extension] of files) {
    await t.throwsAsync(open(file, extension), refusal(new RegExp(`^${name}.* not supported\\. \\w`)));
  }
  t.is((await decode(await jpeg(8, 8, () => IN_P3), 'heic')).format, 'JPEG');
});

for (const alpha of [false, true]) {
  test(`PNG and AVIF ${alpha ? 'with' : 'without'} alpha say that they are sRGB`, async (t) => {
    const pixel = alpha ? [...IN_SRGB, 99] : IN_SRGB;
    const picture = { width: 8, height: 8, surfaces: [[Buffer.from(Array(64).fill(pixel).flat())]] };
    for (const [extension, mark] of Object.entries({ png: '\0\0\0\x01sRGB\0', avif: 'colrnclx\0\x01\0\x0d' })) {
      const file = await encode(extension, picture, { alpha, bitDepth: 8, panorama: alpha });
      t.true(file.includes(mark, 0, 'latin1'));
      t.true(worstError([...(await sharp(file).raw().toBuffer()).subarray(0, pixel.length)], pixel) <= 3);
    }
  });
}
