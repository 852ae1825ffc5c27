import test from 'ava';
import { oneOutput } from '../support/definitions.js';
import { paint, pixelOf } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { LEVEL, mapOf, near, openSphere, under } from '../support/sky.js';

async function buildSky(t, output, layers, files = {}, project = {}) {
  const sections = oneOutput({ ...openSphere(3), output_image_format: 'png', ...output }, layers);
  const folder = await scratch(t, {
    ...files,
    'sky.ini': { ...sections, project: { ...sections.project, ...project } },
  });
  const { ok, said } = await builtHere(folder);
  t.true(ok, said);
  const image = await folder.image(folder.list().find((name) => name.startsWith('out.')));
  return { image, first: pixelOf(image, 0, 0), said };
}

const solid = (color) => ({ solid: { type: 'color', color } });

for (const format of ['pfm', 'hdr', 'exr', 'dds', 'ktx2']) {
  test(`8, 2, 0.5 is not clipped in .${format}`, async (t) => {
    t.deepEqual(
      (await buildSky(t, { output_image_format: format, hdr: 1 }, solid('8,2,0.5'))).first.slice(0, 3),
      [8, 2, 0.5],
    );
  });
}

test('half floats round to the nearest, and a colour over 65504 is dimmed to it and keeps its hue', async (t) => {
  const halvesOf = async (color) =>
    (await buildSky(t, { output_image_format: 'exr', bit_depth: 16 }, solid(color))).first;
  t.deepEqual(await halvesOf('65500,-1.0006,0.00000102'), [65504, -1 - 2 ** -10, 17 * 2 ** -24, 1]);
  t.deepEqual(await halvesOf('1e6,5e5,-2.5e5'), [65504, 65504 / 2, -65504 / 4, 1]);
});

test('an RGBE mantissa that rounds up to 256 moves to the next exponent', async (t) => {
  t.deepEqual((await buildSky(t, { output_image_format: 'hdr' }, solid('0.9995,0.5,-1'))).first, [1, 0.5, 0]);
});

test('alpha is straight in PNG, premultiplied in OpenEXR, and otherwise laid over black', async (t) => {
  const layers = solid('1,0.6,0,0.2');
  near(t, (await buildSky(t, { alpha: 1 }, layers)).first, [1, 0.6, 0, 0.2], 1e-6);
  near(t, (await buildSky(t, { alpha: 1, output_image_format: 'exr' }, layers)).first, [0.2, 0.12, 0, 0.2], 1e-6);
  const { first, said } = await buildSky(t, { alpha: 1, hdr: 1, output_image_format: 'jpg' }, layers);
  near(t, first, [0.2, 0.12, 0], 2 * LEVEL);
  t.regex(said, /warning: sky\.ini:\d+: JPEG cannot hold alpha/);
  t.regex(said, /JPEG cannot hold hdr/);
});

for (const space of ['stored', 'linear']) {
  test(`all values of 8 and of 16 bits pass through ${space} space`, async (t) => {
    for (const [bitDepth, side] of [
      [8, 16],
      [16, 256],
    ]) {
      const full = side * side - 1;
      const ramp = { ...paint(side, side, (x, y) => [(y * side + x) / full, 0, 1]), bitDepth };
      const output = { width: side, height: side, bit_depth: bitDepth, blend_space: space };
      const { image } = await buildSky(t, output, { map: mapOf('a.png') }, { 'a.png': ramp });
      t.true(image.data.every((value, i) => Math.round(value * full) === Math.round(ramp.data[i] * full)));
    }
  });
}

test('a float bitmap makes an output linear, unless the definition says otherwise', async (t) => {
  const files = { 'a.pfm': paint(6, 3, () => [0.2159, 0.2159, 0.2159]), 'b.png': paint(6, 3, () => [128 / 255, 0, 1]) };
  const layers = { a: mapOf('a.pfm'), b: mapOf('b.png', { mode: 'addition' }) };
  near(t, (await buildSky(t, {}, layers, files)).first, [176 / 255, 128 / 255, 1], 1e-6);
  near(t, (await buildSky(t, {}, layers, files, { blend_space: 'stored' })).first, [183 / 255, 55 / 255, 1], 1e-6);
});

test('exposure comes before the tone curve', async (t) => {
  const graded = async (keys) =>
    (await buildSky(t, { output_image_format: 'pfm', exposure: 2, ...keys }, solid('0.25,0.75,0'))).first;
  t.deepEqual(await graded({}), [1, 3, 0]);
  near(t, await graded({ tonemap: 'reinhard' }), [0.5, 0.75, 0], 1e-6);
  near(t, await graded({ tonemap: 'aces' }), [0.8038, 0.9537, 0], 1e-4);
});

test('dither hides the bands of a shallow ramp, and leaves black, white and the weld alone', async (t) => {
  const ramp = { type: 'gradient', start_color: '0.2,0,1', end_color: '0.21,0,1', end_angle: 180, pitch: 90 };
  const rowErrors = async (dither) => {
    const { image } = await buildSky(t, { height: 128, non_closed_horizontally: 0, dither }, { ramp });
    const rows = Array.from({ length: 128 }, (_, y) => Array.from({ length: 256 }, (_, x) => pixelOf(image, x, y)));
    t.true(
      rows.every((row) => `${row[0]}` === `${row[255]}` && row.every(([, green, blue]) => green === 0 && blue === 1)),
    );
    return Math.max(
      ...rows.map((row, y) =>
        Math.abs(row.reduce((sum, [red]) => sum + red, 0) / 256 - 0.2 - (0.01 * (y + 0.5)) / 128),
      ),
    );
  };
  t.true((await rowErrors(0)) > 0.45 * LEVEL);
  under(t, await rowErrors(1), 0.05 * LEVEL);
});

test('a pixel that is not finite is 0 with a counted warning, or magenta with debug', async (t) => {
  const layers = { ...solid('3e38,1,1'), more: { type: 'color', color: '3e38,1,1', mode: 'multiply' } };
  const plain = await buildSky(t, {}, layers);
  t.deepEqual(plain.first, [0, 0, 0]);
  t.regex(plain.said, /warning: .*: 18 pixels of \[out\] had no finite colour/);
  t.deepEqual((await buildSky(t, {}, layers, {}, { debug: 1 })).first, [1, 0, 1]);
});
