import test from 'ava';
import fc from 'fast-check';
import { cells, CUBE_LAYOUTS } from '../../dist/geometry/cube.js';
import { domeFor, domeLatitudeRad } from '../../dist/geometry/dome.js';
import { direction, toDegrees, toLocal, toRadians, toWorld, turned } from '../../dist/geometry/vector.js';
import { near } from '../support/sky.js';

const degrees = fc.double({ min: -720, max: 720, noNaN: true });

test('an orientation looks where its yaw and pitch say, and can be undone', (t) => {
  const property = fc.property(degrees, degrees, degrees, (yaw, pitch, roll) => {
    const orientation = turned(yaw, pitch, roll);
    near(t, orientation[2], direction(toRadians(yaw), toRadians(pitch)), 1e-12);
    near(t, toLocal(orientation, toWorld(orientation, [1, 2, 3])), [1, 2, 3], 1e-12);
  });
  fc.assert(property, { seed: 1 });
});

test('positive roll leans the top to the right', (t) => near(t, turned(0, 0, 90)[1], [1, 0, 0], 1e-12));

test('every layout holds each side once, and none is mirrored', (t) => {
  for (const [name, sheets] of Object.entries(CUBE_LAYOUTS)) {
    const faces = sheets.flatMap(cells).map(({ face }) => face);
    t.is(new Set(faces.map(({ centre }) => `${centre}`)).size, 6, name);
    for (const { centre, right: r, down: d } of faces) {
      near(t, [d[1] * r[2] - d[2] * r[1], d[2] * r[0] - d[0] * r[2], d[0] * r[1] - d[1] * r[0]], centre, 0, name);
    }
  }
});

test("the dome's rows lie at the engine's elevations", (t) => {
  const rows = [0, 60, 135.41, 206.24, 300, 401.75, 480];
  near(
    t,
    rows.map((row) => toDegrees(domeLatitudeRad(domeFor(512), row))),
    [67.97, 53.86, 30, 0, -34.32, -60, -73.45],
    0.01,
  );
});
