import test from 'ava';
import fc from 'fast-check';
import { read as readKtx } from 'ktx-parse';
import { FORMATS, formatByExtension } from '../../dist/formats/table.js';
import { bytes, decode, encode, open, raster, sharesJoinUp, surface, u16, u32, worstError, zeros } from './helpers.js';

/** From a byte to a value that the sample holds exactly, and that uses its range. */
const WIDEN = {
  u8: (byte) => byte,
  u16: (byte) => (byte * 40503) % 65536,
  f16: (byte) => (byte - 20) / 8,
  f32: (byte) => Math.fround((byte - 20) * 1000.001),
  rgbe: (byte) => byte * 4,
};

function* everyOption({ alpha: holdsAlpha, integerDepths, floatDepths }) {
  for (const alpha of holdsAlpha ? [false, true] : [false]) {
    for (const bitDepth of integerDepths) yield { alpha, hdr: false, bitDepth };
    for (const bitDepth of floatDepths) yield { alpha, hdr: true, bitDepth };
  }
}

/** Noise in runs of a few pixels, to give run-length coders both kinds of work. */
const anyPicture = fc.record({
  width: fc.integer({ min: 1, max: 300 }),
  height: fc.integer({ min: 1, max: 20 }),
  run: fc.constantFrom(1, 3, 4, 200),
  noise: fc.uint8Array({ minLength: 251, maxLength: 251 }),
});

// `texture-write.test.js` has the formats that take only some sizes, and the floats that are packed with loss.
for (const { name, extensions, write } of FORMATS.filter((format) => format.write && !format.write.onlyPowersOfTwo)) {
  for (const options of everyOption(write)) {
    if (options.hdr && write.opaqueFloats?.(options.bitDepth)) continue;
    const layout = write.layout(options);
    const title = `${name} of ${options.bitDepth} bits${options.alpha ? ' with alpha' : ''}`;
    const save = (width, height, at, more) =>
      encode(
        extensions[0],
        { width, height, surfaces: [[surface(layout, width, height, at)]] },
        { ...options, ...more },
      );

    if (write.lossy) {
      test(`${title} is close, repeatable and smaller at a lower quality`, async (t) => {
        const at = (x, y) => [4 * x, 60 + 3 * y, 200 - x - y + ((x * y) % 3), 255 - y].slice(0, layout.channels);
        const file = await save(48, 32, at);
        const image = await decode(file);
        t.is(image.format, name);
        t.true(worstError(image.samples, raster(48, 32, at)) <= 8);
        t.deepEqual(await save(48, 32, at), file);
        t.true((await save(48, 32, at, { quality: 20 })).length < file.length);
      });
      continue;
    }

    test(`${title} reads back exactly`, async (t) => {
      const property = fc.asyncProperty(anyPicture, async ({ width, height, run, noise }) => {
        const at = (x, y) => {
          const byte = (channel) => noise[(4 * Math.floor((y * width + x) / run) + channel) % noise.length];
          return [byte(0), byte(1), byte(2), byte(3) | 1].map(WIDEN[layout.sample]).slice(0, layout.channels);
        };
        const { samples, ...info } = await decode(await save(width, height, at));
        t.like(info, { format: name, width, height, channels: layout.channels, premultiplied: layout.premultiplied });
        t.is(worstError(samples, raster(width, height, at)), 0);
      });
      await fc.assert(property, { seed: 1, numRuns: 12 });
    });
  }
}

const BYTES = { alpha: false, hdr: false, bitDepth: 8 };
const HALVES = { alpha: false, hdr: true, bitDepth: 16 };

test('TGA is a bottom-first header, the very pixels it was given, and the footer of version 2', async (t) => {
  const pixels = new Uint8Array(3 * 2 * 3);
  const writer = await formatByExtension('tga').write.load();
  const [header, body, footer] = writer.encode({ width: 3, height: 2, surfaces: [[pixels]] }, BYTES);
  t.deepEqual(header, bytes([0, 0, 2], zeros(9), u16(3, 2), [24, 0]));
  t.is(body, pixels);
  t.deepEqual(footer, bytes(zeros(8), 'TRUEVISION-XFILE.\0'));
});

test('Radiance has the signature, axes and coded scanlines that strict readers need', async (t) => {
  const pixels = Uint8Array.from(raster(8, 1, (x) => [128, x, x < 5 ? 9 : x, 129]));
  const file = await encode('hdr', { width: 8, height: 1, surfaces: [[pixels]] }, HALVES);
  const planes = [
    [136, 128],
    [8, 0, 1, 2, 3, 4, 5, 6, 7],
    [133, 9, 3, 5, 6, 7],
    [136, 129],
  ];
  t.deepEqual(file, bytes('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 8\n', [2, 2, 0, 8], ...planes));
});

test('a Radiance file of many pieces reads back exactly', async (t) => {
  const at = (x, y) => [(x * 7 + y) % 256, (x * y) % 251, 200];
  const pixels = surface(formatByExtension('hdr').write.layout(HALVES), 1000, 200, at);
  const { samples } = await decode(await encode('hdr', { width: 1000, height: 200, surfaces: [[pixels]] }, HALVES));
  t.is(worstError(samples, raster(1000, 200, at)), 0);
});

test('Radiance runs and literals of any length read back exactly, whole or in shares', async (t) => {
  const lengths = fc.array(fc.oneof(fc.integer({ min: 1, max: 5 }), fc.integer({ min: 120, max: 260 })), {
    minLength: 1,
  });
  const property = fc.asyncProperty(
    fc.integer({ min: 8, max: 700 }),
    lengths,
    fc.nat(),
    async (width, stretches, cut) => {
      // Every other stretch is a run.
      const plane = stretches.flatMap((length, i) =>
        Array.from({ length }, (_, x) => 128 + ((i % 2 ? i : i + x) % 128)),
      );
      const at = (x, y) => [0, 1, 2, 3].map((channel) => plane[(x + 3 * y + 7 * channel) % plane.length]);
      const pixels = Uint8Array.from(raster(width, 5, at));
      const file = await encode('hdr', { width, height: 5, surfaces: [[pixels]] }, HALVES);
      const decoded = Buffer.alloc(pixels.length);
      await (await open(file)).decode(decoded);
      return decoded.equals(pixels) && sharesJoinUp(file, [cut]);
    },
  );
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 200 }));
});

/** A cube of 4 × 4 with three levels, in which every texel is grey with the number of its face and level. */
async function cube(extension, options) {
  const layout = formatByExtension(extension).write.layout(options);
  const surfaces = [0, 1, 2, 3, 4, 5].map((face) =>
    [4, 2, 1].map((size, level) => surface(layout, size, size, () => Array(4).fill(10 * face + level + 1))),
  );
  return { surfaces, file: await encode(extension, { width: 4, height: 4, surfaces }, options) };
}

for (const options of [BYTES, HALVES]) {
  const kind = options.hdr ? 'halves' : 'bytes';

  for (const extension of ['dds', 'ktx2']) {
    test(`a mipmapped ${extension} cube of ${kind} reads back as its six top levels`, async (t) => {
      const { samples, faces } = await decode((await cube(extension, options)).file);
      t.is(faces, 6);
      t.deepEqual(
        samples,
        raster(4 * 4 * 4, 6, (_, face) => 10 * face + 1),
      );
    });
  }

  test(`a DDS cube of ${kind} has the header of the specification, then each face's chain`, async (t) => {
    const { file, surfaces } = await cube('dds', options);
    const size = u32(124, 0x2100f, 4, 4, options.hdr ? 32 : 16, 0, 3);
    const format = options.hdr
      ? bytes(u32(32, 4), 'DX10', zeros(20))
      : u32(32, 0x41, 0, 32, 0xff0000, 0xff00, 0xff, 0xff000000);
    const dx10 = options.hdr ? u32(10, 3, 4, 1, 0) : [];
    t.deepEqual(file, bytes('DDS ', size, zeros(44), format, u32(0x401008, 0xfe00, 0, 0, 0), dx10, ...surfaces.flat()));
  });

  test(`a KTX2 cube of ${kind} means the same to another parser`, async (t) => {
    const { file, surfaces } = await cube('ktx2', options);
    const ktx = readKtx(new Uint8Array(file));
    const [vkFormat, typeSize, transferFunction] = options.hdr ? [97, 2, 1] : [43, 1, 2];
    t.like(ktx, { vkFormat, typeSize, pixelWidth: 4, pixelHeight: 4, pixelDepth: 0, layerCount: 0, faceCount: 6 });
    t.deepEqual(
      ktx.levels.map(({ levelData }) => Buffer.from(levelData)),
      [0, 1, 2].map((level) => bytes(...surfaces.map((face) => face[level]))),
    );

    const [descriptor] = ktx.dataFormatDescriptor;
    t.like(descriptor, { versionNumber: 2, colorModel: 1, colorPrimaries: 1, transferFunction, flags: 0 });
    t.is(descriptor.bytesPlane[0], 4 * typeSize);
    t.deepEqual(
      descriptor.samples.map(({ bitOffset, bitLength, channelType }) => [bitOffset, bitLength, channelType]),
      (options.hdr ? [0xc0, 0xc1, 0xc2, 0xcf] : [0, 1, 2, 0x1f]).map((type, i) => [
        8 * typeSize * i,
        8 * typeSize - 1,
        type,
      ]),
    );

    const offsets = [0, 1, 2].map((level) => Number(file.readBigUInt64LE(80 + 24 * level)));
    t.true(offsets[0] > offsets[1] && offsets[1] > offsets[2], 'the smallest level is first');
    t.true(offsets.every((offset) => offset % (4 * typeSize) === 0));
  });
}
