import test from 'ava';
import { build } from '../../dist/index.js';
import { passesRunBy } from '../support/passes.js';
import { scratch } from '../support/project.js';
import { cube, mapOf, openSphere, SMOOTH } from '../support/sky.js';

async function passesOf(t, outputs, layers) {
  const sky = { project: { output: Object.keys(outputs).join() }, ...outputs, ...layers };
  const folder = await scratch(t, { ...SMOOTH, 'sky.ini': sky });
  const passes = await passesRunBy(async () =>
    t.like(await build(folder.path('sky.ini'), { threads: 2 }), { ok: true }),
  );
  return passes
    .map(({ type }) => type)
    .filter((type) => type !== 'shade')
    .sort();
}

test.serial(
  'a layer is blurred once for all frames and outputs, however it is turned, graded and masked',
  async (t) => {
    const layers = {
      photo: mapOf('map.png', { blur: 20, yaw: '0..90', exposure: '0..1', hue: '0..40', mask: 'mover' }),
      mover: { type: 'sprite', bitmap: 'sprite.png', angle: 50, pitch: '0..60' },
    };
    const still = await passesOf(t, { a: cube(8, { layers: 'photo' }) }, layers);
    t.true(still.includes('blur'));
    const outputs = {
      a: cube(8, { layers: 'photo,mover', frames: 12 }),
      b: openSphere(30, { layers: 'photo', flip: 1 }),
    };
    t.deepEqual(await passesOf(t, outputs, layers), still);
  },
);

test.serial('a sky is metered once, and its lookups are made once, for all faces and sizes', async (t) => {
  const keys = { layers: 'stars', exposure: 'auto' };
  const outputs = { a: cube(8, keys), b: openSphere(30, { ...keys, exposure: 'auto+1', flip: 1 }) };
  t.deepEqual(await passesOf(t, outputs, { stars: { type: 'stars', count: 100 } }), ['meter', 'star catalogue']);
});
