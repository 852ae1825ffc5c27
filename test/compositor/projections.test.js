import test from 'ava';
import { CUBE_LAYOUT_NAMES, STANDARD_FACES } from '../../dist/geometry/cube.js';
import { oneOutput } from '../support/definitions.js';
import { compass, faceView, paint, paintView, pixelOf, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { cube, LEVEL, mapOf, near, openSphere, renderSky, under, worstError } from '../support/sky.js';

const COMPASS = { 'map.png': paintView(sphereView(256), compass) };
const FACE_NAMES = ['px', 'nx', 'py', 'ny', 'pz', 'nz'];
const showsCompass = ({ direction }) => compass(direction);

async function written(t, output) {
  const folder = await scratch(t, {
    ...COMPASS,
    'sky.ini': oneOutput({ output_image_format: 'png', ...output }, { map: mapOf('map.png') }),
  });
  t.like(await builtHere(folder), { ok: true });
  return folder;
}

for (const layout of CUBE_LAYOUT_NAMES) {
  test(`the ${layout} layout is recognised, and reads back without seams`, async (t) => {
    const folder = await written(t, cube(32, { layout }));
    for (const height of [16, 100]) {
      const box = { type: 'cube_map', bitmap: folder.path(height === 16 ? 'out.png' : 'OUT') };
      under(t, worstError(await renderSky(t, openSphere(height), { box }), showsCompass), 2.5 * LEVEL);
    }
  });
}

test('Quake faces look where the engine looks', async (t) => {
  const folder = await written(t, { type: 'q3_cube_map', height: 33 });
  const [side, top] = [Math.SQRT1_2, -Math.SQRT1_2];
  const centres = { ft: [0, 0, 1], lf: [1, 0, 0], bk: [0, 0, -1], rt: [-1, 0, 0], up: [0, 1, 0], dn: [0, -1, 0] };
  for (const [face, direction] of Object.entries(centres)) {
    near(t, pixelOf(await folder.image(`out_${face}.png`), 16, 16), compass(direction), LEVEL, face);
  }
  // The bottom edge of _up and the top edge of _dn meet _rt.
  near(t, pixelOf(await folder.image('out_up.png'), 16, 32), compass([-side, side, 0]), 0.01);
  near(t, pixelOf(await folder.image('out_dn.png'), 16, 0), compass([-side, top, 0]), 0.01);
});

test('faces of unequal sizes and depths make one cube', async (t) => {
  const sizes = [64, 17, 128, 32, 48, 24];
  const files = FACE_NAMES.map((name, i) => {
    const view = { ...faceView(STANDARD_FACES[i], sizes[i]), height: sizes[i] - (i % 2) };
    return [`box_${name}.png`, { ...paintView(view, compass), bitDepth: i === 2 ? 16 : 8 }];
  });
  for (const height of [12, 128]) {
    const images = await renderSky(
      t,
      openSphere(height),
      { box: { type: 'cube_map', bitmap: 'box_px.png' } },
      Object.fromEntries(files),
    );
    under(t, worstError(images, showsCompass), 3.5 * LEVEL);
  }
});

for (const format of ['dds', 'ktx2']) {
  test(`a cube in one .${format} reads back, turned`, async (t) => {
    const folder = await written(t, cube(32, { output_image_format: format, mipmaps: 1 }));
    const box = { type: 'cube_map', bitmap: folder.path(`out.${format}`), yaw: 90 };
    under(
      t,
      worstError(await renderSky(t, cube(20), { box }), ({ direction: [x, y, z] }) => compass([-z, y, x])),
      2 * LEVEL,
    );
  });
}

test('every mip level shows the sky, with no seam', async (t) => {
  const file = (await written(t, cube(32, { output_image_format: 'dds', mipmaps: 1 }))).read('out.dds');
  let at = 128;
  for (const face of STANDARD_FACES) {
    for (let size = 32; size >= 1; at += 4 * size * size, size /= 2) {
      const level = paint(size, size, (x, y) => [2, 1, 0].map((c) => file[at + 4 * (y * size + x) + c] / 255));
      // The map and the level are each rounded to 8 bits, and a wide pixel averages directions, which shortens them.
      under(
        t,
        worstError([{ ...level, view: faceView(face, size) }], showsCompass),
        1.5 * LEVEL + 0.13 / size ** 1.5,
        `${size}:`,
      );
    }
  }
  t.is(at, file.length);
});

test('a light probe has forward in the middle, and reads back with no dark spot behind', async (t) => {
  const folder = await written(t, { type: 'angular_map', height: 201 });
  const probe = await folder.image('out.png');
  near(t, pixelOf(probe, 100, 100), compass([0, 0, 1]), LEVEL);
  near(t, pixelOf(probe, 150, 100), compass([1, 0, 0]), 2 * LEVEL);
  near(t, pixelOf(probe, 100, 50), compass([0, 1, 0]), 2 * LEVEL);
  t.deepEqual(pixelOf(probe, 3, 3), [0, 0, 0]);
  // The rim takes its colour from 1.5 texels inside, which is 0.024 here, and a wide pixel averages.
  for (const size of [9, 65]) {
    const images = await renderSky(t, cube(size), { probe: { type: 'angular_map', bitmap: folder.path('out.png') } });
    under(t, worstError(images, showsCompass), 0.025 + 0.3 / size);
  }
});

test("GZDoom's sky is mirrored, has its horizon in the 207th row, and reads back between its caps", async (t) => {
  const folder = await written(t, { type: 'gzdoom_sky', bit_depth: 16 });
  const sky = await folder.image('out.png');
  t.deepEqual([sky.width, sky.height], [1024, 512]);
  near(t, pixelOf(sky, 256, 206), compass([1, 0, 0]), LEVEL);
  near(t, pixelOf(sky, 512, 120)[1], 0.5 + 0.5 * Math.sin((35.4 * Math.PI) / 180), LEVEL);

  const images = await renderSky(t, cube(48), { doom: { type: 'gzdoom_sky', bitmap: folder.path('out.png') } });
  under(
    t,
    worstError(images, ({ direction }) =>
      direction[1] < 0.8 && direction[1] > -0.89 ? compass(direction) : undefined,
    ),
    LEVEL,
  );
  const cap = Array.from({ length: 30 }, (_, y) => pixelOf(sky, 0, y)[1]).reduce((a, b) => a + b) / 30;
  under(
    t,
    worstError(images, ({ direction }) => (direction[1] > 0.93 ? [0.5, cap, 0.5] : undefined)),
    LEVEL,
  );
});

test('a 90° map has the horizon at its foot, and is mirrored below', async (t) => {
  const files = { 'half.png': paint(256, 64, (x, y) => pixelOf(COMPASS['map.png'], x, y)) };
  const images = await renderSky(t, cube(32), { half: mapOf('half.png', { vertical_angle: 90 }) }, files);
  under(
    t,
    worstError(images, ({ direction: [x, y, z] }) => compass([x, Math.abs(y), z])),
    1.5 * LEVEL,
  );
});
