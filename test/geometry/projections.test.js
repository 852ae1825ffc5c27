/** Laws that every row of the table of projections obeys. */
import test from 'ava';
import fc from 'fast-check';
import { PROJECTION_NAMES } from '../../dist/geometry/projections/table.js';
import { angleBetween, direction } from '../../dist/geometry/vector.js';
import { coneAround, directionAt, faultOfView, pixelSolidAngle, placeOf } from '../../dist/geometry/view.js';
import { near } from '../support/sky.js';
import { SAMPLE_VIEWS } from './sample-views.js';

const unit = fc.double({ min: 0, max: 1, noNaN: true });

/** Evenly spread over the sphere, on a Fibonacci spiral. */
const SPIRAL = Array.from({ length: 4000 }, (_, i) => direction(i * 2.399963, Math.asin((i + 0.5) / 2000 - 1)));

for (const name of PROJECTION_NAMES) {
  const samples = SAMPLE_VIEWS.filter(({ view }) => view.projection === name);

  test(`${name} has a sample view, which a farm takes only as it is`, (t) => {
    t.not(samples.length, 0, 'Add one to sample-views.js.');
    for (const { view } of samples) {
      t.is(faultOfView(view), undefined);
      t.truthy(faultOfView({ ...view, more: 1 }));
      for (const key of Object.keys(view).filter((key) => !['projection', 'width', 'height'].includes(key))) {
        for (const wrong of [null, 'wrong', -1, {}]) t.truthy(faultOfView({ ...view, [key]: wrong }), key);
      }
    }
  });

  test(`${name} finds the place of each direction that it sees, and of no other`, (t) => {
    for (const { view, steradians } of samples) {
      const seen = SPIRAL.filter((ray) => placeOf(view, ray));
      near(t, [seen.length / SPIRAL.length], [steradians / (4 * Math.PI)], 0.003);
      const errors = seen.map((ray) => {
        const { x, y } = placeOf(view, ray);
        return x >= 0 && x <= view.width && y >= 0 && y <= view.height ? angleBetween(directionAt(view, x, y), ray) : 1;
      });
      t.true(Math.max(...errors) < 1e-7);
    }
  });

  test(`the pixels of ${name} sum to what it sees, and each lies where its light is`, (t) => {
    for (const { view, steradians, tolerance = 1e-9 } of samples) {
      // Weighing by a lopsided function shows pixels that have the right sum but the wrong shares.
      const weight = ([x, y, z]) => (1 + x + y * y + z) ** 2;
      let [sum, weighed] = [0, 0];
      for (let y = 0; y < view.height; y++) {
        for (let x = 0; x < view.width; x++) {
          const solidAngle = pixelSolidAngle(view, x, y);
          sum += solidAngle;
          weighed += solidAngle * weight(directionAt(view, x + 0.5, y + 0.5));
        }
      }
      near(t, [sum / steradians], [1], tolerance);
      const seen = SPIRAL.filter((ray) => placeOf(view, ray)).map(weight);
      near(t, [weighed / sum / (seen.reduce((a, b) => a + b) / seen.length)], [1], 0.01);
    }
  });

  test(`the cone around a rectangle of ${name} holds all of it`, (t) => {
    const [views, side] = [fc.constantFrom(...samples), fc.integer({ min: 1, max: 32 })];
    const property = fc.property(views, unit, unit, side, side, unit, unit, ({ view }, u, v, width, height, i, j) => {
      const [x, y] = [Math.floor(u * (view.width - width)), Math.floor(v * (view.height - height))];
      const { axis, radiusRad } = coneAround(view, { x, y, width, height });
      return angleBetween(axis, directionAt(view, x + i * width, y + j * height)) <= radiusRad + 1e-7;
    });
    t.notThrows(() => fc.assert(property, { seed: 1, numRuns: 400 * samples.length }));
  });
}
