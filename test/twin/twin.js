/**
 * The plain twin of the renderer: one direction at a time, in double precision, on one thread.
 * It is the tests' oracle and the benchmark's baseline.
 */
import { equatorPixels } from '../../dist/definition/output-types.js';
import { mirror, turned } from '../../dist/geometry/vector.js';
import { directionAt, pixelAngleRad } from '../../dist/geometry/view.js';
import { loadProject, plannerFor } from '../../dist/plan/project.js';
import { composite, MODES } from './blend.js';
import { GENERATED } from './generated.js';
import { gradeOf, luminance, unit } from './grade.js';
import { CLEAR } from './filter.js';
import { LAYERS } from './layers.js';
import { sky } from './sky.js';
import { WRAPPED } from './wrapped.js';

export const TWINS = { ...LAYERS, ...WRAPPED, ...GENERATED, sky };

async function loadImage(path) {
  const { default: sharp } = await import('sharp');
  const { data, info } = await sharp(path).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
  const texels = Float64Array.from(data, (byte, i) => (i % 4 === 3 ? byte / 255 : (byte * data[i | 3]) / 255 / 255));
  return { path, width: info.width, height: info.height, texels };
}

/** Its straight colour in the axes of its group. Blur has no twin: its tests hold it to a Gaussian. */
async function prepareLayer(layer, context) {
  const { yaw, pitch, roll, flip, invert_mask } = layer.common;
  const images = await Promise.all((context.bitmaps.get(layer)?.files ?? []).map(loadImage));
  const { shade, texelDeg = [0, 0] } =
    layer.type === 'group'
      ? { shade: await prepareStack(layer.children, context) }
      : TWINS[layer.type](layer.settings, { ...context, images, image: images[0] });
  const { x_shift = 0, y_shift = 0 } = layer.settings;
  const orientation = turned(yaw + x_shift * texelDeg[0], pitch + y_shift * texelDeg[1], roll);
  const [r, u, f] = flip ? mirror(orientation) : orientation;
  const grade = gradeOf(layer.common, context.luts.get(layer.origin), context.linear);
  const mask = layer.mask && (await prepareLayer(layer.mask, { ...context, linear: false }));
  return (x, y, z) => {
    const s = shade(x * r[0] + y * r[1] + z * r[2], x * u[0] + y * u[1] + z * u[2], x * f[0] + y * f[1] + z * f[2]);
    const color = grade ? grade(s) : s;
    if (!mask) return color;
    const m = mask(x, y, z);
    const share = unit(luminance(m) * unit(m[3] * layer.mask.common.opacity));
    return [color[0], color[1], color[2], color[3] * (invert_mask ? 1 - share : share)];
  };
}

async function prepareBlend(layer, context) {
  const [shade, blend, { opacity }] = [await prepareLayer(layer, context), MODES[layer.common.mode], layer.common];
  return (backdrop, x, y, z) => composite(backdrop, shade(x, y, z), blend, opacity);
}

async function prepareStack(layers, context) {
  const steps = await Promise.all(layers.map((layer) => prepareBlend(layer, context)));
  return (x, y, z) => {
    let color = CLEAR;
    for (const step of steps) color = step(color, x, y, z);
    return color;
  };
}

/** The views of a definition's first output. `twin()` resolves to the premultiplied colour of any pixel of one. */
export function openTwin(file) {
  const [{ output, located, images }] = loadProject({ file, named: true, subfolder: '' }, plannerFor({})).outputs;
  const views = images.map(({ canvas }) => canvas.surfaces[0][0].placements[0].view);
  const { supersampling: n, flip } = output.settings;
  const context = {
    bitmaps: located.bitmaps,
    luts: located.luts,
    linear: output.settings.blend_space === 'linear',
    equator: equatorPixels(output.shape),
    sampleRad: pixelAngleRad(views[0]) / n,
  };

  async function twin() {
    const shade = await prepareStack(output.layers, context);
    return (view, column, row) => {
      const sum = [0, 0, 0, 0];
      for (let j = 0; j < n; j++) {
        for (let i = 0; i < n; i++) {
          const d = directionAt(view, column + (i + 0.5) / n, row + (j + 0.5) / n);
          const color = shade(flip ? -d[0] : d[0], d[1], d[2]);
          const weight = color[3] / (n * n);
          for (let c = 0; c < 3; c++) sum[c] += color[c] * weight;
          sum[3] += weight;
        }
      }
      return sum;
    };
  }
  return { views, twin };
}
