/** Renders test skies in memory, and measures them. */
import { directionAt, pixelSolidAngle } from '../../dist/geometry/view.js';
import { render } from '../../dist/index.js';
import { openTwin } from '../twin/twin.js';
import { oneOutput } from './definitions.js';
import { compass, paint, paintView, pixelOf, sphereView } from './images.js';
import { scratch } from './project.js';

/** Smooth bitmaps, on which a filter that does not widen is still the truth. */
export const SMOOTH = {
  'map.png': paintView(sphereView(128), (d) => compass(d).map((value) => 0.15 + 0.7 * value)),
  'sprite.png': paint(40, 24, (x, y) => {
    const [u, v] = [(x + 0.5) / 40, (y + 0.5) / 24];
    return [0.2 + 0.7 * u, 0.2 + 0.6 * v, 0.1, (Math.sin(Math.PI * u) * Math.sin(Math.PI * v)) ** 2];
  }),
};

export const openSphere = (height, keys = {}) => ({ type: 'sphere_map', height, non_closed_horizontally: 1, ...keys });
export const cube = (height, keys = {}) => ({ type: 'cube_map', height, ...keys });
export const mapOf = (bitmap, keys = {}) => ({ type: 'sphere_map', bitmap, ...keys });

/** The images of a definition's first output, each with its view. `twin` gives the plain twin's pixel. */
export async function renderDefinition(t, sections, files = {}, options = {}) {
  const folder = await scratch(t, { ...files, 'sky.ini': sections });
  const { views, twin } = openTwin(folder.path('sky.ini'));
  const images = await render(folder.path('sky.ini'), { threads: 1, ...options });
  return images.map(({ width, height, pixels }, i) => {
    return { width, height, channels: 4, data: pixels, view: views[i], twin };
  });
}

export const renderSky = (t, output, layers, files, options) =>
  renderDefinition(t, oneOutput(output, layers), files, options);

/** Every pixel of some images as `{ color, direction, image, x, y }`. */
export function* pixelsOf(images) {
  for (const image of images) {
    for (let y = 0; y < image.height; y++) {
      for (let x = 0; x < image.width; x++) {
        yield { color: pixelOf(image, x, y), direction: directionAt(image.view, x + 0.5, y + 0.5), image, x, y };
      }
    }
  }
}

/** The largest difference in any channel from `expected(pixel)`, which may give nothing to pass a pixel over. */
export function worstError(images, expected) {
  let worst = -Infinity;
  for (const pixel of pixelsOf(images)) {
    expected(pixel)?.forEach((value, c) => (worst = Math.max(worst, Math.abs(value - pixel.color[c]))));
  }
  return worst === -Infinity ? NaN : worst;
}

/** The same against the twin, on premultiplied colour. */
export async function errorFromTwin(images, where = () => true) {
  const pixel = await images[0].twin();
  const premultiplied = images.map((image) => ({
    ...image,
    data: image.data.map((v, i) => (i % 4 === 3 ? v : v * image.data[i | 3])),
  }));
  return worstError(premultiplied, (at) => (where(at) ? pixel(at.image.view, at.x, at.y).slice(0, 3) : undefined));
}

/** Green, summed over the sphere. */
export function totalLight(images) {
  let sum = 0;
  for (const image of images) {
    for (let y = 0; y < image.height; y++) {
      for (let x = 0; x < image.width; x++) {
        const green = image.data[(y * image.width + x) * image.channels + 1];
        if (green !== 0) sum += green * pixelSolidAngle(image.view, x, y);
      }
    }
  }
  return sum;
}

export const LEVEL = 1 / 255;

export function near(t, actual, expected, tolerance, message = '') {
  const errors = [expected].flat().map((value, i) => Math.abs([actual].flat()[i] - value));
  t.true(Math.max(...errors) <= tolerance, `${message} ${actual} is not within ${tolerance} of ${expected}`);
}

export const under = (t, value, limit, message = '') =>
  t.true(value < limit, `${message} ${value} is not under ${limit}`);
