/** A sky's light in each engine's axes and units. */
import test from 'ava';
import fc from 'fast-check';
import { BASIS_CONSTANTS, harmonicsIn } from '../../dist/geometry/harmonics.js';
import { mirror, toLocal, turned } from '../../dist/geometry/vector.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { near } from '../support/sky.js';
import { sunnySky } from './balls.js';

/** Of a point light. */
const harmonicsOf = ([x, y, z]) =>
  [1, y, z, x, x * y, y * z, 3 * z * z - 1, x * z, x * x - y * y].map((value, i) =>
    [1, 2, 3].map((channel) => channel * value * BASIS_CONSTANTS[i]),
  );

test('harmonics turn and mirror with their light', (t) => {
  const angle = fc.integer({ min: -180, max: 180 });
  const anyOrientation = fc.tuple(angle, angle, angle).map((angles) => turned(...angles));
  const property = fc.property(anyOrientation, anyOrientation, fc.boolean(), ([light], upright, isMirrored) => {
    const orientation = isMirrored ? mirror(upright) : upright;
    near(t, harmonicsIn(orientation, harmonicsOf(light)).flat(), harmonicsOf(toLocal(orientation, light)).flat(), 1e-9);
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

async function builtUnderSun(t, outputs, layer) {
  const sections = Object.entries(outputs).map(([name, keys]) => [name, { height: 8, layers: 'photo', ...keys }]);
  const folder = await scratch(t, {
    'sunny.pfm': sunnySky(),
    'sky.ini': {
      project: { output: Object.keys(outputs).join() },
      ...Object.fromEntries(sections),
      photo: { type: 'sphere_map', bitmap: 'sunny.pfm', ...layer },
      grey: { type: 'color', color: '0.5,0.5,0.5' },
    },
  });
  t.like(await builtHere(folder), { ok: true, said: '' });
  return folder;
}

test("the lighting file is also in its engine's axes and units", async (t) => {
  const expected = {
    bevy: [([x, y, z]) => [x, y, -z], 1000],
    blender: [([x, y, z]) => [z, -x, y], 1],
    unreal: [([x, y, z]) => [z, x, y], 1],
    unity: [(same) => same, 1 / Math.PI],
  };
  const keysOf = (engine) => [engine, { engine, lighting_file: 1, prefilter: 'none' }];
  const folder = await builtUnderSun(t, Object.fromEntries(Object.keys(expected).map(keysOf)));
  for (const [name, [turn, unit]] of Object.entries(expected)) {
    const { sh, sun, engine } = JSON.parse(folder.read(`${name}.lighting.json`));
    const firstBand = (colors) => [3, 1, 2].map((i) => colors[i][0]);
    near(t, engine.sun.direction, turn(sun.direction), 1e-6, name);
    near(t, firstBand(engine.sh), turn(firstBand(sh)), 1e-5, name);
    near(
      t,
      engine.sun.color.map((part) => (part * engine.sun.intensity) / unit),
      sun.irradiance,
      1e-5,
      name,
    );
  }
});

test("Filament's cubes and lighting file have the same harmonics, in its mirrored axes", async (t) => {
  const folder = await builtUnderSun(t, { day: { engine: 'filament', height: 32, lighting_file: 1 } });
  const { sh, engine } = JSON.parse(folder.read('day.lighting.json'));
  near(t, [engine.sh[3][0]], [(-2 / 3) * BASIS_CONSTANTS[3] * sh[3][0]], 1e-5);
  for (const file of ['day.ktx', 'day_specular.ktx']) {
    const [, numbers] = /sh\0([-+.e\d\s]+)/.exec(folder.read(file).toString('latin1'));
    near(t, numbers.trim().split(/\s/).map(Number), engine.sh.flat(), 1e-3, file);
  }
});

test('only under its preset, and only with a sun, does a Quake shader have q3map_sun', async (t) => {
  const folder = await builtUnderSun(t, {
    sunny: { engine: 'quake3' },
    dull: { engine: 'quake3', layers: 'grey' },
    plain: { type: 'q3_cube_map', engine_files: 1 },
  });
  const sunOf = (name) =>
    /q3map_sun (.*)/
      .exec(folder.read(`${name}.shader`))?.[1]
      .split(' ')
      .map(Number);
  t.deepEqual([sunOf('dull'), sunOf('plain')], [undefined, undefined]);
  // The sun is at a yaw of 139.2. Forward is at 270 in Quake, whose angles run the other way.
  near(t, sunOf('sunny').slice(4), [270 - 139.2, 32.3], 0.2);
  near(t, sunOf('sunny').slice(0, 3), [1, (500 / 600) ** (1 / 2.2), (350 / 600) ** (1 / 2.2)], 0.01);
});
