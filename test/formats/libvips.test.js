import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import test from 'ava';
import sharp from 'sharp';
import { bytes, decode, encode, open, raster, refusal, samplesOf, worstError, zeros } from './helpers.js';
import { be32, floatTiff, GREY, GREY_ALPHA, png, RGB, RGBA } from './photographs.js';

/** An ICC profile for grey with a gamma of 1. */
function linearGreyProfile() {
  const d50 = be32(0xf6d6, 0x10000, 0xd32d);
  const header = bytes(be32(192, 0, 0x02100000), 'mntrGRAYXYZ ', zeros(12), 'acsp', zeros(28), d50, zeros(48));
  const table = bytes(be32(2), 'wtpt', be32(156, 20), 'kTRC', be32(176, 14));
  return bytes(header, table, 'XYZ ', zeros(4), d50, 'curv', be32(0, 1), [1, 0, 0, 0]);
}

const plain = (background) => sharp({ create: { width: 8, height: 8, channels: 3, background } });

test('16 bits are kept, and grey is expanded', async (t) => {
  t.deepEqual(await samplesOf(png({ type: RGBA, depth: 16 }, [1, 32769, 65534, 3])), [1, 32769, 65534, 3]);
  t.deepEqual(await samplesOf(png({ type: GREY_ALPHA, depth: 16 }, [12345, 77])), [12345, 12345, 12345, 77]);
  t.deepEqual(await samplesOf(png({ type: GREY }, [128])), [128, 128, 128]);
});

test('a float TIFF is neither clipped nor scaled', async (t) => {
  t.deepEqual(await samplesOf(floatTiff([7.5, -0.5, 0.125])), [7.5, -0.5, 0.125]);
  t.deepEqual(await samplesOf(floatTiff([300.25])), [300.25, 300.25, 300.25]);
});

for (const depth of [8, 16]) {
  const scale = (2 ** depth - 1) / 255;
  const converted = async (header, samples) => {
    const file = png(
      { ...header, depth },
      samples.map((value) => value * scale),
    );
    return (await samplesOf(file)).map((value) => value / scale);
  };

  test(`a Display P3 profile is converted to sRGB at ${depth} bits`, async (t) => {
    const { icc: profile } = await sharp(await plain('red').withIccProfile('p3').png().toBuffer()).metadata();
    t.true(worstError(await converted({ type: RGBA, profile }, [200, 100, 50, 9]), [215, 93, 31, 9]) <= 1);
  });

  test(`a grey profile is converted to sRGB at ${depth} bits`, async (t) => {
    const profile = linearGreyProfile();
    t.true(worstError(await converted({ type: GREY, profile }, [55]), [128, 128, 128]) <= 1);
    t.true(worstError(await converted({ type: GREY_ALPHA, profile }, [55, 9]), [128, 128, 128, 9]) <= 1);
  });

  test(`a profile that is not valid is ignored at ${depth} bits`, async (t) => {
    const profile = bytes(linearGreyProfile().subarray(0, 128), be32(0), 'not a tag, '.repeat(6)).subarray(0, 192);
    t.deepEqual(await converted({ type: GREY, profile }, [55]), [55, 55, 55]);
    t.deepEqual(await converted({ type: RGB, profile }, [1, 2, 3]), [1, 2, 3]);
  });
}

for (const format of ['jpeg', 'webp', 'avif']) {
  test(`the orientation of ${format} is applied`, async (t) => {
    const darkLeft = Buffer.from(raster(32, 16, (x) => Array(3).fill(x < 16 ? 20 : 220)));
    const stored = sharp(darkLeft, { raw: { width: 32, height: 16, channels: 3 } });
    const image = await decode(
      await stored.withMetadata({ orientation: 6 }).toFormat(format, { quality: 100 }).toBuffer(),
    );
    t.like(image, { width: 16, height: 32 });
    t.true(
      worstError(
        image.samples,
        raster(16, 32, (_, y) => Array(3).fill(y < 16 ? 20 : 220)),
      ) <= 4,
    );
  });
}

test('CMYK becomes RGB', async (t) => {
  const { channels, samples } = await decode(await plain('#a06040').toColourspace('cmyk').jpeg().toBuffer());
  t.is(channels, 3);
  t.true(worstError(samples.slice(0, 3), [0xa0, 0x60, 0x40]) <= 12);
});

test('a GIF is read', async (t) => {
  t.deepEqual((await samplesOf(await plain('blue').gif().toBuffer())).slice(0, 3), [0, 0, 255]);
});

test('JPEG is written with full chroma', async (t) => {
  const file = await encode('jpg', { width: 8, height: 8, surfaces: [[zeros(192)]] }, { alpha: false, bitDepth: 8 });
  t.is((await sharp(file).metadata()).chromaSubsampling, '4:4:4');
});

test('an SVG draws the images it embeds, and none that it links to', async (t) => {
  const folder = await mkdtemp(join(tmpdir(), 'skyloom-'));
  t.teardown(() => rm(folder, { recursive: true }));
  const path = join(folder, 'red.png');
  const red = png({ type: RGB }, [255, 0, 0]);
  await writeFile(path, red);
  const draw = (href) =>
    samplesOf(
      bytes(`<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg" width="1" height="1">
        <image href="${href}" width="1" height="1"/></svg>`),
    );
  t.deepEqual(await draw(`data:image/png;base64,${red.toString('base64')}`), [255, 0, 0, 255]);
  t.deepEqual(await draw(path), [0, 0, 0, 0]);
  t.deepEqual(await draw(pathToFileURL(path)), [0, 0, 0, 0]);
});

test('a huge claim is refused on opening', async (t) => {
  await t.throwsAsync(open(png({ type: RGB, width: 8192, height: 8192 }, [0, 0, 0])), refusal(/truncated/));
  await t.throwsAsync(open(png({ type: RGB, width: 60000, height: 60000 }, [0, 0, 0])), refusal(/limit/));
  await t.throwsAsync(
    open(bytes('<svg xmlns="http://www.w3.org/2000/svg" width="30000" height="30000"/>')),
    refusal(/limit/),
  );
});

for (const format of ['png', 'jpeg', 'webp', 'avif', 'tiff', 'gif']) {
  test(`a truncated ${format} is refused`, async (t) => {
    const noise = Buffer.from(raster(64, 64, (x, y) => [x * x * y, x * y * y, x * 7].map((value) => value % 251)));
    const file = await sharp(noise, { raw: { width: 64, height: 64, channels: 3 } })
      .toFormat(format)
      .toBuffer();
    await t.throwsAsync(decode(file.subarray(0, Math.floor(file.length * 0.7))), refusal(/damaged|truncated/));
  });
}
