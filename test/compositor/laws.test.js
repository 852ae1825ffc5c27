/** Laws that walk the tables of layer types and output types, so that a new row is held to them unasked. */
import test from 'ava';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { OUTPUT_TYPES } from '../../dist/definition/output-types.js';
import { PROJECTION_NAMES } from '../../dist/geometry/projections/table.js';
import { pixelSolidAngle } from '../../dist/geometry/view.js';
import { build } from '../../dist/index.js';
import { compass, paintView, pixelOf, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';
import { LEVEL, mapOf, renderSky, under, worstError } from '../support/sky.js';
import { TWINS } from '../twin/twin.js';
import { LAYER_SAMPLES } from './layer-samples.js';

/** With one side odd, no pixel lies on a diagonal, where rounding would choose between two faces of a cube. */
const CAMERA = { type: 'perspective', width: 24, height: 23, fov: 110, alpha: 1 };
/** OpenEXR holds premultiplied colour, so opacity scales all four channels. */
const FLOATS = { output_image_format: 'exr', bit_depth: 32 };
const TURN = { yaw: 50, pitch: 35, roll: 70 };

/** Directions are floats, and a filter's phase is rounded to 1/256 of a texel. */
const SAME = 2e-3;
const DIFFERENT = 10 * SAME;

/** The largest difference between an image and `expected(x, y)`, as a share of the value where that is over 1. */
function difference(image, expected) {
  let worst = 0;
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) {
      const [got, wanted] = [pixelOf(image, x, y), expected(x, y)];
      worst = Math.max(worst, ...got.map((value, c) => Math.abs(value - wanted[c]) / Math.max(1, wanted[c])));
    }
  }
  return worst;
}

/** Renders a sample once for each `[layerKeys, cameraKeys]` of `shots`, in one go. */
async function shoot(t, type, shots) {
  const { keys, files, inner } = LAYER_SAMPLES[type];
  const names = Object.keys(shots);
  const sections = { project: { output: names.join() }, ...inner };
  for (const [name, [common, camera]] of Object.entries(shots)) {
    sections[name] = { ...CAMERA, ...FLOATS, ...camera, layers: `${name}_layer` };
    sections[`${name}_layer`] = { type, ...keys, ...common };
  }
  const folder = await scratch(t, { ...files, 'sky.ini': sections });
  t.like(await build(folder.path('sky.ini'), { threads: 1 }), { ok: true });
  return Object.fromEntries(await Promise.all(names.map(async (name) => [name, await folder.image(`${name}.exr`)])));
}

const SHOTS = { plain: [], faded: [{ opacity: 0.4 }], flipped: [{ ...TURN, flip: 1 }, TURN] };
for (const [key, degrees] of Object.entries(TURN)) {
  SHOTS[`both_${key}`] = [{ [key]: degrees }, { [key]: degrees }];
  SHOTS[`camera_${key}`] = [{}, { [key]: degrees }];
}

for (const type of ['group', ...Object.keys(LAYER_TYPES)]) {
  test.serial(`${type} turns, flips and fades`, async (t) => {
    t.assert(type in LAYER_SAMPLES, 'Add a sample of it to layer-samples.js.');
    const shouldShow = (key) => !LAYER_SAMPLES[type].symmetric?.includes(key);
    const images = await shoot(t, type, SHOTS);
    const { plain } = images;
    const asIs = (x, y) => pixelOf(plain, x, y);
    const mirrored = (x, y) => pixelOf(plain, plain.width - 1 - x, y);
    const faded = (x, y) => asIs(x, y).map((value) => 0.4 * value);

    // A camera that turns with the layer sees no change. One that turns alone must, or that would prove nothing.
    for (const key of Object.keys(TURN)) {
      under(t, difference(images[`both_${key}`], asIs), SAME, key);
      t.is(difference(images[`camera_${key}`], asIs) > DIFFERENT, shouldShow(key), `${key} shows in the sample`);
    }
    under(t, difference(images.flipped, mirrored), SAME, 'flip, and then all three turns');
    t.is(difference(plain, mirrored) > DIFFERENT, shouldShow('flip'), 'flip shows in the sample');
    under(t, difference(images.faded, faded), SAME, 'opacity');
    t.true(difference(plain, faded) > DIFFERENT, 'opacity shows in the sample');
  });
}

test('every layer type has a plain twin', (t) =>
  t.deepEqual(Object.keys(TWINS).sort(), Object.keys(LAYER_TYPES).sort()));

const COMPASS = { 'map.png': paintView(sphereView(128), compass) };
const shapeOf = ({ keys, shape }, given) =>
  shape({ ...Object.fromEntries(Object.entries(keys).map(([key, field]) => [key, field.fallback])), ...given });

for (const [type, row] of Object.entries(OUTPUT_TYPES)) {
  test.serial(`each pixel of ${type} shows the direction that its projection gives it, flipped or not`, async (t) => {
    const sized = { type, ...row.sizeKeys({ size: 64, equator: 1, keys: {} }) };
    for (const flip of [0, 1]) {
      const images = await renderSky(t, { ...sized, flip }, { map: mapOf('map.png') }, COMPASS);
      const expected = ({ image, x, y, direction: [right, up, forward] }) =>
        x % Math.ceil(image.width / 64) === 0 && pixelSolidAngle(image.view, x, y) > 0
          ? compass([flip ? -right : right, up, forward])
          : undefined;
      under(t, worstError(images, expected), 2 * LEVEL);
    }
  });
}

test('every projection is written by some output type', (t) => {
  const views = Object.values(OUTPUT_TYPES).flatMap((row) =>
    [{}, row.sizeKeys({ size: 64, equator: 1, keys: {} })].flatMap((keys) => shapeOf(row, keys).view ?? []),
  );
  t.deepEqual([...new Set(views.map(({ projection }) => projection))].sort(), PROJECTION_NAMES.toSorted());
});
