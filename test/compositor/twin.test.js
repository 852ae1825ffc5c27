import test from 'ava';
import fc from 'fast-check';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { BLEND_MODES } from '../../dist/definition/layers.js';
import { oneOutput } from '../support/definitions.js';
import {
  cube,
  errorFromTwin,
  LEVEL,
  mapOf,
  near,
  openSphere,
  renderDefinition,
  renderSky,
  SMOOTH,
  under,
  worstError,
} from '../support/sky.js';
import { LAYER_SAMPLES } from './layer-samples.js';

const RAMP = { type: 'gradient', start_color: '0.9,0.3,0.2', end_color: '0.15,0.45,0.8,0.3', end_angle: 170 };
const SPRITE = { type: 'sprite', bitmap: 'sprite.png' };
const TURN = { yaw: 40, pitch: 25, roll: 70 };

/** Floats keep about seven digits, and the modes that divide magnify the last. */
const ARITHMETIC = 1e-4;
/** The twin's filter does not widen, so near the poles it keeps 8-bit noise that ours averages away. */
const FILTERED = 1.5 * LEVEL;

for (const mode of BLEND_MODES) {
  test(`${mode} agrees with the twin, over a translucent backdrop`, async (t) => {
    const below = { type: 'gradient', stops: '0:0.2,0.7,0.4,0.5; 90:0.8,0.5,0.1; 180:1.4,0.3,0.6,0.8', pitch: 70 };
    const images = await renderSky(t, cube(12, { alpha: 1 }), {
      below,
      above: { ...RAMP, mode, opacity: 0.8, yaw: 60 },
    });
    under(t, await errorFromTwin(images), ARITHMETIC);
  });
}

const CASES = {
  'a turned map': [cube(40), { ...mapOf('map.png'), ...TURN }],
  'a flipped and shifted map, welded': [
    { type: 'sphere_map', height: 70 },
    mapOf('map.png', { flip: 1, x_shift: 20, y_shift: 9 }),
  ],
  'a mirrored output': [cube(33, { flip: 1 }), mapOf('map.png', { yaw: 10 })],
  'a sprite at the zenith': [cube(48), { ...SPRITE, angle: 130, pitch: 90 }],
  'a sprite behind, with alpha': [openSphere(96, { alpha: 1 }), { ...SPRITE, angle: 120, yaw: 180, flip: 1 }],
  'a sprite by size and aspect': [
    openSphere(96),
    { ...SPRITE, size: 80, aspect_correction: 1.4, x_shift: 8, y_shift: -5 },
  ],
  'a gradient that runs inwards': [openSphere(20), { ...RAMP, start_angle: 120, end_angle: 20, power: 0.4, ...TURN }],
  'a supersampled hard edge': [cube(9, { supersampling: 3 }), { ...RAMP, start_angle: 51, end_angle: 51, ...TURN }],
  'a perspective view': [{ type: 'perspective', width: 50, height: 30, fov: 70, ...TURN }, mapOf('map.png')],
};

for (const [title, [output, layer]] of Object.entries(CASES)) {
  test(`${title} agrees with the twin`, async (t) => {
    under(t, await errorFromTwin(await renderSky(t, output, { layer }, SMOOTH)), FILTERED);
  });
}

for (const type of Object.keys(LAYER_TYPES).filter((name) => LAYER_TYPES[name].bitmap)) {
  test(`a turned ${type} agrees with the twin`, async (t) => {
    const { keys, files } = LAYER_SAMPLES[type];
    const images = await renderSky(t, cube(48, { alpha: 1 }), { layer: { type, ...keys, ...TURN } }, files);
    under(t, await errorFromTwin(images), FILTERED);
  });
}

test('random graphs of groups agree with the twin', async (t) => {
  const between = (min, max) => fc.integer({ min: min * 100, max: max * 100 }).map((value) => value / 100);
  const color = fc.array(between(0.1, 0.9), { minLength: 3, maxLength: 4 }).map(String);
  const common = fc.record({
    mode: fc.constantFrom('normal', 'multiply', 'screen', 'overlay', 'difference', 'addition', 'darken_only'),
    opacity: fc.constantFrom(1, 1, 0.6, 0),
    exposure: fc.constantFrom(0, 0, -1),
    flip: fc.constantFrom(0, 1),
    yaw: between(-360, 360),
    pitch: between(-90, 90),
    roll: between(-180, 180),
  });
  const leaf = fc.oneof(
    fc.constant(mapOf('map.png')),
    fc.record({ type: fc.constant('color'), color }),
    fc.record({
      type: fc.constant('gradient'),
      start_color: color,
      start_angle: between(0, 80),
      end_angle: between(90, 180),
    }),
  );
  const stack = (count) =>
    fc.array(fc.nat(count - 1), { minLength: 1, maxLength: 4 }).map((picks) => picks.map((i) => `l${i}`).join());
  const group = (count) => stack(count).map((layers) => ({ type: 'group', layers }));
  const kinds = [leaf, leaf, leaf, group(3), leaf, group(5)].map((kind) =>
    fc.tuple(kind, common).map(([a, b]) => ({ ...a, ...b })),
  );

  const property = fc.asyncProperty(fc.tuple(...kinds), stack(6), async (layers, order) => {
    const sections = oneOutput(
      cube(33, { alpha: 1, layers: order }),
      {},
      Object.fromEntries(layers.map((keys, i) => [`l${i}`, keys])),
    );
    return (await errorFromTwin(await renderDefinition(t, sections, SMOOTH))) < 2 * FILTERED;
  });
  await t.notThrowsAsync(fc.assert(property, { seed: 1, numRuns: 20 }));
});

test('colour is not clamped between layers', async (t) => {
  const color = (value, mode) => ({ type: 'color', color: value, mode });
  const layers = {
    a: color('2,2.2,11', 'normal'),
    b: color('12,12,12', 'subtract'),
    c: color('-0.05,-0.05,-0.5', 'multiply'),
  };
  near(t, [...(await renderSky(t, openSphere(1), layers))[0].data.slice(0, 3)], [0.5, 0.49, 0.5], 1e-6);
});

test('groups nest 64 deep, and an output takes 1,000 layers', async (t) => {
  const groups = Array.from({ length: 64 }, (_, i) => [
    `g${i}`,
    { type: 'group', layers: i < 63 ? `g${i + 1}` : Array(1000).fill('dot').join() },
  ]);
  const dot = { type: 'color', color: '0.001,0,0', mode: 'addition' };
  const images = await renderDefinition(
    t,
    oneOutput(cube(4, { layers: 'g0' }), {}, { ...Object.fromEntries(groups), dot }),
  );
  under(
    t,
    worstError(images, () => [1, 0, 0]),
    1e-4,
  );
});
