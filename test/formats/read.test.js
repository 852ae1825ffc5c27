import test from 'ava';
import { openImage } from '../../dist/formats/open.js';
import { FORMATS, formatByExtension } from '../../dist/formats/table.js';
import { exr, HALF, radiance, tga } from './files.js';
import { bytes, decode, open, refusal, strictSource, worstError, zeros } from './helpers.js';
import { VARIANTS } from './variants.js';

for (const [format, variants] of Object.entries(VARIANTS)) {
  for (const [name, { file, samples, info, tolerance }] of Object.entries(variants)) {
    test(`${format}: ${name}`, async (t) => {
      const image = await decode(file);
      t.like(image, { format, ...info });
      if (tolerance === 0) t.deepEqual(image.samples, samples);
      else t.true(worstError(image.samples, samples) <= tolerance);
    });
  }
}

test('each extension leads to its format, in any letter case', (t) => {
  for (const format of FORMATS) {
    for (const extension of format.extensions) t.is(formatByExtension(extension.toUpperCase()), format);
  }
  t.is(formatByExtension('psd'), undefined);
});

test('content counts before the extension', async (t) => {
  t.is((await decode(VARIANTS.TGA.grey.file, 'png')).format, 'TGA');
  t.is((await decode(VARIANTS.PFM['little-endian'].file, 'tga')).format, 'PFM');
});

test('opening reads only the start of a large file', async (t) => {
  const size = { width: 1024, height: 1024 };
  const body = zeros(4 << 20);
  const files = [tga(size, body), radiance('-Y 1024 +X 1024', body), bytes('Pf 1024 1024 -1\n', body)];
  for (const source of files.map(strictSource)) {
    t.like((await openImage(source, '')).info, size);
    t.true(source.bytesRead < source.size / 8);
  }
});

test('what is not an image is refused under any extension', async (t) => {
  const text = bytes('Dear diary, '.repeat(40));
  await t.throwsAsync(open(text, 'txt'), refusal(/not an image/));
  await t.throwsAsync(open(zeros(0), 'png'), refusal(/empty/));
  for (const { extensions } of FORMATS) await t.throwsAsync(open(text, extensions[0]), refusal(/./));
});

test('variants that are not decoded are refused by name', async (t) => {
  const image = (channels, compression) =>
    open(exr({ channels, compression, window: [0, 0, 0, 0] }, [[[0], zeros(8)]]));
  await t.throwsAsync(image({ U: HALF, V: HALF }, 0), refusal(/R, G and B/));
});
