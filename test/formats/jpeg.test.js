import test from 'ava';
import fc from 'fast-check';
import sharp from 'sharp';
import { ImageError } from '../../dist/formats/image.js';
import { readSegments } from '../../dist/formats/jpeg/segments.js';
import { random } from '../support/images.js';
import { decode, open, refusal, sharesJoinUp, strictSource } from './helpers.js';

/** Flat at the top, and ever rougher below. */
function photograph(width, height, options) {
  const next = random(width);
  const pixels = Uint8Array.from(
    { length: width * height * 3 },
    (_, i) => 40 * (i % 3) + 175 * next() * (i / (width * height * 3)) ** 2,
  );
  return sharp(pixels, { raw: { width, height, channels: 3 } }).jpeg(options);
}

/** Sharing rows has no fallback, so this tests our own decoder. */
async function decodesAsLibvipsDoes(file) {
  const { info, decodeRows } = await open(file);
  const pixels = Buffer.alloc(info.width * info.height * 3);
  return decodeRows(pixels, { first: 0, end: info.height }) && pixels.equals(await sharp(file).raw().toBuffer());
}

test('a baseline or progressive JPEG decodes to the same bytes as in libvips', async (t) => {
  const options = fc.record({
    quality: fc.integer({ min: 30, max: 100 }),
    chromaSubsampling: fc.constantFrom('4:2:0', '4:4:4'),
    optimiseCoding: fc.boolean(),
    progressive: fc.boolean(),
    optimiseScans: fc.constantFrom(false, false, true),
  });
  const property = fc.asyncProperty(
    fc.integer({ min: 8, max: 300 }),
    fc.integer({ min: 1, max: 300 }),
    options,
    async (...args) => decodesAsLibvipsDoes(await photograph(...args).toBuffer()),
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 120 }));
});

test('rows that are decoded apart join up, and nothing beside them is written', async (t) => {
  const cuts = fc.array(fc.nat(), { minLength: 1, maxLength: 4 });
  const options = fc.record({ chromaSubsampling: fc.constantFrom('4:2:0', '4:4:4'), progressive: fc.boolean() });
  const property = fc.asyncProperty(fc.integer({ min: 2, max: 90 }), options, cuts, async (height, kind, at) =>
    sharesJoinUp(await photograph(40, height, kind).toBuffer(), at),
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 200 }));
});

/** One-macroblock JPEGs that share their tables, joined side by side with restart markers between them. */
async function withRestarts(count) {
  const files = await Promise.all(
    Array.from({ length: count }, (_, i) =>
      photograph(16, 16, { optimiseCoding: false })
        .rotate(90 * i)
        .toBuffer(),
    ),
  );
  const scanOffset = readSegments(strictSource(files[0])).at(-1).end;
  const head = Buffer.from(files[0].subarray(0, scanOffset));
  head.writeUInt16BE(16 * count, head.indexOf('ffc0', 0, 'hex') + 7);
  const scans = files.flatMap((file, i) => [
    file.subarray(scanOffset, -2),
    Buffer.of(0xff, i + 1 < count ? 0xd0 + (i % 8) : 0xd9),
  ]);
  return Buffer.concat([head.subarray(0, 2), Buffer.from('ffdd00040001', 'hex'), head.subarray(2), ...scans]);
}

test('so does one with restart markers', async (t) => t.true(await decodesAsLibvipsDoes(await withRestarts(11))));

test('so does one whose chroma is halved across only', async (t) => {
  // sharp cannot write 4:2:2, so the 36 blocks of a grey image are relabelled as nine such macroblocks.
  const file = await photograph(32, 24, { chromaSubsampling: '4:4:4', optimiseCoding: false }).toBuffer();
  const [frame, scan] = [file.indexOf('ffc0', 0, 'hex'), file.indexOf('ffda', 0, 'hex')];
  const grey = await sharp({
    create: {
      width: 96,
      height: 24,
      channels: 3,
      background: '#777',
      noise: { type: 'gaussian', mean: 128, sigma: 9 },
    },
  })
    .toColourspace('b-w')
    .jpeg({ optimiseCoding: false })
    .toBuffer();
  const head = Buffer.from(file.subarray(0, scan + 14));
  head.writeUInt16BE(48, frame + 7);
  head[frame + 11] = 0x21;
  head[scan + 8] = head[scan + 10] = 0;
  t.true(await decodesAsLibvipsDoes(Buffer.concat([head, grey.subarray(grey.indexOf('ffda', 0, 'hex') + 10)])));
});

test('so does a progressive one of noise, whose blocks have no zeros', async (t) => {
  const next = random(1);
  const noise = sharp(
    Uint8Array.from({ length: 3 * 4096 }, () => 256 * next()),
    { raw: { width: 64, height: 64, channels: 3 } },
  );
  t.true(await decodesAsLibvipsDoes(await noise.jpeg({ quality: 100, progressive: true }).toBuffer()));
});

test('a progressive JPEG that lacks its last scans is left to libvips, which smooths it', async (t) => {
  const whole = await photograph(40, 40, { progressive: true }).toBuffer();
  const file = Buffer.concat([whole.subarray(0, whole.lastIndexOf('ffc4', undefined, 'hex')), Buffer.of(0xff, 0xd9)]);
  t.false(await decodesAsLibvipsDoes(file));
  t.deepEqual((await decode(file)).samples, [...(await sharp(file).raw().toBuffer())]);
});

test('other kinds go to libvips', async (t) => {
  const kinds = [
    photograph(20, 20).toColourspace('b-w'),
    photograph(20, 20).withMetadata({ orientation: 6 }),
    photograph(20, 20).withIccProfile('p3'),
  ];
  for (const kind of kinds) t.true((await open(await kind.toBuffer())).threaded);
  t.falsy((await open(await photograph(20, 20).toBuffer())).threaded);
});

test('a truncated JPEG, or one too short for its size, is refused', async (t) => {
  const file = await photograph(100, 100).toBuffer();
  await t.throwsAsync(decode(file.subarray(0, file.length - 200)), refusal(/damaged|truncated/));
  file.writeUInt32BE(0x50005000, file.indexOf('ffc0', 0, 'hex') + 5);
  await t.throwsAsync(open(file), refusal(/truncated/));
});

for (const progressive of [false, true]) {
  test(`a ${progressive ? 'progressive' : 'plain'} JPEG may lack its end marker, but no pixels`, async (t) => {
    const file = await photograph(40, 40, { progressive }).toBuffer();
    const whole = await decode(file);
    for (const cut of [1, 2]) t.deepEqual(await decode(file.subarray(0, -cut)), whole);
    for (const cut of [4, 9, 30]) await t.throwsAsync(decode(file.subarray(0, -cut)), refusal(/damaged|truncated/));
  });
}

test('a mutated JPEG gives a picture or a clear error', async (t) => {
  const files = fc.constantFrom(await withRestarts(3), await photograph(40, 24, { progressive: true }).toBuffer());
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(files, edits, fc.integer({ min: 0, max: 600 }), (file, changes, cut) => {
    const mutant = Buffer.from(file.subarray(0, cut < 500 ? file.length : file.length - 9 * (cut - 500)));
    for (const [at, value] of changes) mutant[at % file.length] = value;
    return decode(mutant).then(
      () => true,
      (error) => error instanceof ImageError,
    );
  });
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 900 }));
});
