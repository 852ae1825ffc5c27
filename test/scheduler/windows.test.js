import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import test from 'ava';
import { bandRowsOf } from '../../dist/formats/encode/band-writer.js';
import { build, check } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';

const sunOf = (color, pitch) => ({
  type: 'gradient',
  start_color: color,
  start_angle: 2,
  end_angle: 2.2,
  yaw: 44,
  pitch,
});
const LAYERS = {
  sky: {
    type: 'gradient',
    start_color: '0.1,0.3,0.8',
    end_color: '0.9,0.8,0.6,0.7',
    end_angle: 180,
    yaw: 30,
    pitch: 50,
  },
  sun: sunOf('1,0.9,0.5', 0),
};

/** Two bands, which meet in the middle of a face of the cross, and at the panorama's horizon. */
const CROSS = { type: 'cube_map', layout: 'cross', height: 257 };
const PANORAMA = { type: 'sphere_map', height: 2 * bandRowsOf(1280) - 160 };
const CUBE = { type: 'cube_map', height: 32, mipmaps: 1 };
const TOO_BRIGHT = { ...LAYERS, sun: sunOf('200000,150000,90000', -22) };

const CASES = [
  ...['tga', 'bmp', 'png', 'jpg', 'pfm', 'hdr', 'exr'].map((format) => [`a ${format} cross`, format, CROSS]),
  ['a PNG panorama of 16 bits', 'png', { ...PANORAMA, alpha: 1, bit_depth: 16 }],
  ['six faces in halves with a sun too bright', 'exr', { type: 'cube_map', height: 64, bit_depth: 16 }, TOO_BRIGHT],
  ['an OpenEXR panorama with a sun too bright', 'exr', { ...PANORAMA, bit_depth: 16 }, TOO_BRIGHT],
  ['a BC6H panorama with a sun too bright', 'dds', { ...PANORAMA, compression: 'bc6h', mipmaps: 1 }, TOO_BRIGHT],
  ['a KTX2 cube with a sun too bright', 'ktx2', { ...CUBE, hdr: 1 }, TOO_BRIGHT],
  ['an sRGB KTX2 cube of an odd size', 'ktx2', { ...CUBE, height: 37, alpha: 1, dither: 1 }],
  ['a BC1 cube', 'dds', { ...CUBE, compression: 'bc1' }],
  ['a KTX cube of packed floats', 'ktx', { ...CUBE, hdr: 1, height: 300 }],
  ['VTF faces', 'vtf', { ...CUBE, layout: 'source', hdr: 1 }],
  ['a cube under Zstandard, which stays whole', 'ktx2', { ...CUBE, zstd: 1 }],
];

const WHOLE = { threads: 1 };
const IN_WINDOWS = { threads: 2, tile: 100, memory: 1000 };

for (const [title, format, output, layers = LAYERS] of CASES) {
  test.serial(`${title} is the same whole and in windows`, async (t) => {
    const definition = oneOutput({ ...output, output_image_format: format }, layers);
    const folder = await scratch(t, { 'sky.ini': definition });
    const paths = () =>
      readdirSync(folder.root).flatMap((name) => (name.endsWith(`.${format}`) ? folder.path(name) : []));
    const run = async (options) => {
      const { ok, projects } = await build(folder.path('sky.ini'), options);
      t.true(ok, JSON.stringify(projects[0].problems));
      return { ...projects[0], bytes: Buffer.concat(paths().map((path) => readFileSync(path))) };
    };
    const [whole, inWindows] = [await run(WHOLE), await run({ ...IN_WINDOWS, force: true })];
    t.true(whole.bytes.length > 0 && inWindows.bytes.equals(whole.bytes));
    t.deepEqual(inWindows.problems, whole.problems);
    t.is(/excess is spread/.test(JSON.stringify(whole.problems)), layers === TOO_BRIGHT);

    // A file whose stamp has changed is known by its checksum.
    for (const path of paths()) utimesSync(path, 1, 1);
    t.is((await run(WHOLE)).outputs[0].status, 'skipped');
  });
}

async function refusalOf(t, output) {
  const folder = await scratch(t, { 'sky.ini': oneOutput(output, LAYERS) });
  const { projects } = await check(folder.path('sky.ini'));
  return projects[0].problems.flatMap(({ severity, message }) => (severity === 'error' ? message : [])).join();
}

test('only what must be in memory at once counts against the limits', async (t) => {
  const cube = { type: 'cube_map', height: 16384, mipmaps: 1, output_image_format: 'ktx2' };
  const cross = { type: 'cube_map', layout: 'cross', height: 12000 };
  const panorama = { type: 'sphere_map', height: 16384, mipmaps: 1 };
  for (const output of [cube, { ...cube, hdr: 1 }, { ...cross, output_image_format: 'exr' }]) {
    t.is(await refusalOf(t, output), '');
  }
  t.regex(await refusalOf(t, { ...cross, output_image_format: 'tif' }), /as TIFF is over the limit of 3 GiB/);
  t.regex(await refusalOf(t, { ...cube, height: 8192, compression: 'bc6h', zstd: 1 }), /KTX2 with zstd is over/);
  t.regex(await refusalOf(t, { ...panorama, output_image_format: 'dds' }), /over the limit of 4 GiB/);
  t.regex(await refusalOf(t, { ...panorama, output_image_format: 'ktx', bit_depth: 16 }), /4 GiB in a level/);
});
