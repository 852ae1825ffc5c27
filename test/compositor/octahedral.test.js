import test from 'ava';
import { angleBetween, normalize } from '../../dist/geometry/vector.js';
import { directionAt } from '../../dist/geometry/view.js';
import { paint, paintView, pixelOf, random } from '../support/images.js';
import { cube, errorFromTwin, LEVEL, near, openSphere, renderSky, totalLight } from '../support/sky.js';
import { under, worstError } from '../support/sky.js';

const viewOf = (side) => ({ projection: 'octahedral', width: side, height: side });
const layer = (bitmap, keys) => ({ map: { type: 'octahedral', bitmap, ...keys } });

function noise(width, height) {
  const next = random(5);
  return paint(width, height, () => [0, 0, 0].map(() => Math.round(255 * next()) / 255));
}

test('the zenith is in the middle, right on the right, forward at the bottom and the nadir in the corners', (t) => {
  const at = (x, y) => directionAt(viewOf(8), x, y);
  near(t, [at(4, 4), at(8, 4), at(4, 8), at(0, 0)].flat(), [0, 1, 0, 1, 0, 0, 0, 0, 1, 0, -1, 0], 1e-12);
  near(t, at(7, 2), normalize([0.5, -0.25, -0.25]), 1e-12);
});

test('a map comes back unchanged on its own grid, even or odd', async (t) => {
  for (const side of [40, 37]) {
    const map = noise(side, side);
    const images = await renderSky(t, { type: 'octahedral', height: side }, layer('map.png'), { 'map.png': map });
    under(
      t,
      worstError(images, ({ x, y }) => pixelOf(map, x, y)),
      1e-4,
    );
  }
});

test('the filter crosses each edge into its other half, as the twin does', async (t) => {
  const images = await renderSky(t, cube(48), layer('map.png', { yaw: 20, pitch: 30 }), { 'map.png': noise(12, 12) });
  // On noise, the phase's rounding to 1/256 of a texel shows.
  under(t, await errorFromTwin(images), 1.5 * LEVEL);
});

test('no seam opens at any minification', async (t) => {
  const files = { 'map.png': noise(301, 301) };
  for (const [index, fov] of [1, 3, 12, 50].entries()) {
    // One pixel, as wide as 2 to 100 texels, looks a hair to either side of one of the four edges.
    const colorAt = async (hair) => {
      const camera = { type: 'perspective', width: 1, height: 1, fov, pitch: -50, yaw: 90 * index + hair };
      const [{ data }] = await renderSky(t, { ...camera, output_image_format: 'pfm' }, layer('map.png'), files);
      return [...data];
    };
    near(t, await colorAt(-1e-4), await colorAt(1e-4), 1e-4, `fov ${fov}`);
  }
});

test('fine noise averages away, whether it is read from a map or written to one', async (t) => {
  const files = { 'map.png': noise(512, 512), 'sphere.png': noise(1024, 512) };
  const grey = () => [0.5, 0.5, 0.5];
  under(t, worstError(await renderSky(t, cube(8), layer('map.png', { roll: 25 }), files), grey), 0.06);
  const sphere = { map: { type: 'sphere_map', bitmap: 'sphere.png' } };
  under(t, worstError(await renderSky(t, { type: 'octahedral', height: 24 }, sphere, files), grey), 0.06);
});

test('a sun on an edge or in the corners keeps its light', async (t) => {
  for (const sun of [normalize([0, -1, 1.2]), [0, -1, 0], normalize([1, 0.7, 0.5])]) {
    const map = paintView(viewOf(256), (ray) => Array(3).fill(angleBetween(ray, sun) < 0.04 ? 5000 : 0.1));
    const light = totalLight([{ ...map, view: viewOf(256) }]);
    // The map's texels change size fastest at the octahedron's tips, which costs a pixel of 5.6° a twentieth there.
    for (const [height, tolerance] of [
      [32, 0.06],
      [128, 0.01],
    ]) {
      const output = openSphere(height, { output_image_format: 'pfm' });
      const images = await renderSky(t, output, layer('map.pfm', { pitch: 70, yaw: 9 }), { 'map.pfm': map });
      near(t, totalLight(images) / light, 1, tolerance, `${sun} at ${height}`);
    }
  }
});
