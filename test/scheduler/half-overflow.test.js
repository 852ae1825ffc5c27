import test from 'ava';
import { fromHalf, toHalf } from '../../dist/formats/half-bits.js';
import { HALF_TO_FLOAT } from '../../dist/formats/half.js';
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { angleBetween, normalize } from '../../dist/geometry/vector.js';
import { directionAt, pixelSolidAngle } from '../../dist/geometry/view.js';
import { build } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { faceView, pixelOf, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { near, under } from '../support/sky.js';

const SIDE = 96;
const SHAPES = {
  'six faces': [
    { type: 'cube_map', height: SIDE },
    ['px', 'nx', 'py', 'ny', 'pz', 'nz'].map((name, i) => [`out_${name}`, faceView(STANDARD_FACES[i], SIDE)]),
  ],
  'a panorama': [{ type: 'sphere_map', height: 2 * SIDE, non_closed_horizontally: 1 }, [['out', sphereView(4 * SIDE)]]],
  'a welded panorama': [
    { type: 'sphere_map', height: 2 * SIDE },
    [['out', { ...sphereView(4 * SIDE), projection: 'welded' }]],
  ],
};

const sunAt = (yaw, pitch) => ({
  sky: { type: 'color', color: '0.2,0.4,1' },
  sun: { type: 'gradient', start_color: '900000,500000,100000', start_angle: 1.2, end_angle: 1.3, yaw, pitch },
});

async function buildExr(t, shape, layers, bit_depth, options) {
  const folder = await scratch(t, { 'sky.ini': oneOutput({ ...shape, hdr: 1, bit_depth }, layers) });
  const { projects } = await build(folder.path('sky.ini'), { threads: 1, ...options });
  return { folder, warnings: projects[0].problems.map(({ message }) => message).join() };
}

/** The total of each channel over the sphere, and the direction that the red comes from. */
async function lightOf(folder, files) {
  const [light, moment] = [
    [0, 0, 0],
    [0, 0, 0],
  ];
  for (const [name, view] of files) {
    const image = await folder.image(`${name}.exr`);
    for (let y = 0; y < view.height; y++) {
      for (let x = 0; x < view.width; x++) {
        const [color, weight] = [pixelOf(image, x, y), pixelSolidAngle(view, x, y)];
        directionAt(view, x + 0.5, y + 0.5).forEach((part, c) => {
          light[c] += color[c] * weight;
          moment[c] += part * color[0] * weight;
        });
      }
    }
  }
  return { light, direction: normalize(moment) };
}

for (const [title, place, [yaw, pitch]] of [
  ['six faces', 'beside a corner', [43, 33.5]],
  ['a panorama', 'by the zenith', [10, 89]],
  ['a welded panorama', 'on the wrap', [179, 20]],
]) {
  test(`in ${title} of half floats, a sun ${place} keeps its light, colour and direction`, async (t) => {
    const [shape, files] = SHAPES[title];
    const [full, half] = [
      await buildExr(t, shape, sunAt(yaw, pitch), 32),
      await buildExr(t, shape, sunAt(yaw, pitch), 16),
    ];
    const [wanted, got] = [await lightOf(full.folder, files), await lightOf(half.folder, files)];
    near(
      t,
      got.light.map((value, c) => value / wanted.light[c]),
      [1, 1, 1],
      2e-3,
    );
    under(t, angleBetween(got.direction, wanted.direction), 1e-3);
    t.is(full.warnings, '');
    t.regex(half.warnings, /over 65,504.*keeps the total light/);

    const other = await buildExr(t, shape, sunAt(yaw, pitch), 16, { threads: 2, tile: 37 });
    t.deepEqual(other.folder.snapshot(), half.folder.snapshot());
  });
}

test('a sky that is too bright all over is clipped, and says so', async (t) => {
  const { folder, warnings } = await buildExr(
    t,
    { type: 'cube_map', height: 24 },
    { sky: { type: 'color', color: '1e6,1e6,1e6' } },
    16,
  );
  t.regex(warnings, /3456 pixels.*some light is lost/);
  t.deepEqual(pixelOf(await folder.image('out_px.exr'), 5, 5).slice(0, 3), [65504, 65504, 65504]);
});

test('every finite half float survives a round trip', (t) => {
  const finite = [...HALF_TO_FLOAT.keys()].filter((bits) => Number.isFinite(HALF_TO_FLOAT[bits]) && bits !== 0x8000);
  t.deepEqual(
    finite.filter((bits) => toHalf(fromHalf(bits)) !== bits || fromHalf(bits) !== HALF_TO_FLOAT[bits]),
    [],
  );
});
