import test from 'ava';
import { check } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { CROSS, CUBE, LAYERS, testInWindows, TOO_BRIGHT } from './in-windows.js';

testInWindows('a TGA cross', 'tga', CROSS);
testInWindows('a JPEG cross', 'jpg', CROSS);
testInWindows('a KTX2 cube with a sun too bright', 'ktx2', { ...CUBE, hdr: 1 }, TOO_BRIGHT);
testInWindows('an sRGB BC1 cube of an odd size', 'dds', { ...CUBE, height: 37, compression: 'bc1', dither: 1 });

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
