/** The layer types whose bitmaps continue beyond their edges. Each is given a border, and then filtered as any other. */
import { parse } from 'node:path';
import { cells, CUBE_LAYOUTS, gridSize } from '../../dist/geometry/cube.js';
import { CAP_ROWS, DOME_TEXTURE, domeFor, domeRow } from '../../dist/geometry/dome.js';
import { clamp, dot, toWorld } from '../../dist/geometry/vector.js';
import { placeOf } from '../../dist/geometry/view.js';
import { lanczos } from './filter.js';
import { mix } from './layers.js';

/** Lanczos-3 reaches this far. */
const BORDER = 3;

function texelOf({ width, height, texels }, x, y) {
  const at = 4 * (clamp(y, 0, height - 1) * width + clamp(x, 0, width - 1));
  return texels.subarray(at, at + 4);
}

/** Returns the filtered colour at (u, v), from 0 to 1. `texelAt` is also asked for texels beyond the edges. */
function bordered({ width, height }, texelAt) {
  const image = { width: width + 2 * BORDER, height: height + 2 * BORDER };
  image.texels = new Float64Array(4 * image.width * image.height);
  for (let y = 0; y < image.height; y++) {
    for (let x = 0; x < image.width; x++) image.texels.set(texelAt(x - BORDER, y - BORDER), 4 * (y * image.width + x));
  }
  return (u, v) => lanczos(image, BORDER + u * width, BORDER + v * height, false);
}

/** It does not work a layout out, so any but the type's usual one must be stated. */
const cubeMap =
  (usual) =>
  ({ layout = usual }, { images }) => {
    const faces = CUBE_LAYOUTS[layout].flatMap((sheet) => {
      const image = images.find(({ path }) => parse(path).name.endsWith(sheet.suffix));
      const size = image.width / gridSize(sheet).columns;
      return cells(sheet).map(({ face, column, row }) => {
        const inside = (index) => clamp(index, 0, size - 1);
        return { ...face, size, texel: (x, y) => texelOf(image, column * size + inside(x), row * size + inside(y)) };
      });
    });
    const hit = (ray) => {
      const face = faces.reduce((best, next) => (dot(next.centre, ray) > dot(best.centre, ray) ? next : best));
      const [u, v] = [face.right, face.down].map((axis) => (dot(axis, ray) / dot(face.centre, ray) + 1) / 2);
      return { face, u, v };
    };
    for (const own of faces) {
      own.colorAt = bordered({ width: own.size, height: own.size }, (column, row) => {
        const centred = (index) => (2 * index + 1) / own.size - 1;
        const { face, u, v } = hit(toWorld([own.right, own.down, own.centre], [centred(column), centred(row), 1]));
        const [x, y] = [u * face.size - 0.5, v * face.size - 0.5];
        const [left, top] = [Math.floor(x), Math.floor(y)];
        const along = (line) => mix(face.texel(left, line), face.texel(left + 1, line), x - left);
        return mix(along(top), along(top + 1), y - top);
      });
    }
    return {
      shade(...ray) {
        const { face, u, v } = hit(ray);
        return face.colorAt(u, v);
      },
    };
  };

function meanColor({ width, texels }, top, rows) {
  const sum = [0, 0, 0, 0];
  texels.subarray(4 * top * width, 4 * (top + rows) * width).forEach((value, i) => (sum[i % 4] += value));
  return sum[3] > 0 ? [sum[0] / sum[3], sum[1] / sum[3], sum[2] / sum[3], sum[3] / (width * rows)] : sum;
}

function gzdoomSky(_, { image }) {
  const { width, height } = image;
  const dome = domeFor(height);
  const bands = dome.rings.length - 1;
  const capRows = Math.min(CAP_ROWS, height);
  const [top, bottom] = [meanColor(image, 0, capRows), meanColor(image, height - capRows, capRows)];
  const repeats = Math.max(1, Math.floor(DOME_TEXTURE.width / width));
  const colorAt = bordered(image, (x, y) => texelOf(image, (x + width) % width, y));
  const [first, last] = [dome.rings[0], dome.rings[bands]].map((ring) => Math.atan2(ring.height, ring.radius));
  return {
    shade(x, y, z) {
      const latitude = Math.atan2(y, Math.hypot(x, z));
      if (latitude >= first) return top;
      if (latitude <= last) return bottom;
      const row = domeRow(dome, latitude);
      const band = row / dome.rowsPerBand;
      const color = colorAt(((0.5 - Math.atan2(x, z) / (2 * Math.PI)) * repeats) % 1, (row / height) % 1);
      return mix(bottom, mix(top, color, Math.min(band, 1)), Math.min(bands - band, 1));
    },
  };
}

function octahedral(_, { image }) {
  const colorAt = bordered(image, (x, y) => {
    const [right, bottom] = [image.width - 1, image.height - 1];
    if (x < 0 || x > right) [x, y] = [x < 0 ? -1 - x : 2 * right + 1 - x, bottom - y];
    if (y < 0 || y > bottom) [x, y] = [right - x, y < 0 ? -1 - y : 2 * bottom + 1 - y];
    return texelOf(image, x, y);
  });
  return {
    shade(...ray) {
      const { x, y } = placeOf({ projection: 'octahedral', width: 1, height: 1 }, ray);
      return colorAt(x, y);
    },
  };
}

export const WRAPPED = {
  cube_map: cubeMap('faces'),
  q3_cube_map: cubeMap('quake'),
  gzdoom_sky: gzdoomSky,
  octahedral,
};
