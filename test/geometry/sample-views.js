/** Views of every projection, each with the solid angle that it sees. A projection without one fails its laws. */
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { domeFor, domeLatitudeRad } from '../../dist/geometry/dome.js';
import { LENSES } from '../../dist/geometry/lens.js';
import { toRadians } from '../../dist/geometry/vector.js';

const SPHERE = 4 * Math.PI;

const camera = { centre: [0, 0.6, 0.8], right: [2, 0, 0], down: [0, -0.4, 0.3] };
const domeSine = (row) => Math.sin(domeLatitudeRad(domeFor(512), row));

export const SAMPLE_VIEWS = [
  { view: { projection: 'plane', width: 90, height: 40, face: STANDARD_FACES[2] }, steradians: SPHERE / 6 },
  {
    view: { projection: 'plane', width: 80, height: 33, face: camera },
    steradians: 4 * Math.asin(Math.sin(Math.atan(2)) * Math.sin(Math.atan(0.5))),
  },
  { view: { projection: 'sphere', width: 100, height: 90 }, steradians: SPHERE },
  { view: { projection: 'welded', width: 41, height: 90 }, steradians: SPHERE },
  { view: { projection: 'dome', width: 1024, height: 512 }, steradians: 2 * Math.PI * (domeSine(0) - domeSine(512)) },
  ...[64, 45].map((side) => ({ view: { projection: 'octahedral', width: side, height: side }, steradians: SPHERE })),
  ...[360, 200, 40].flatMap((fovDeg) =>
    LENSES.map((lens) => ({
      view: { projection: 'disc', width: 70, height: 70, lens, fovDeg },
      steradians: 2 * Math.PI * (1 - Math.cos(toRadians(fovDeg / 2))),
      // The rim cuts through pixels, whose shares are estimated.
      tolerance: 1e-3,
    })),
  ),
];
