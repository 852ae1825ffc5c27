/** The grading keys, on one straight colour. */
import { readFileSync } from 'node:fs';

const apply = (rows, color) => rows.map((row) => row[0] * color[0] + row[1] * color[1] + row[2] * color[2]);
export const unit = (value) => Math.min(1, Math.max(0, value));

export const luminance = ([r, g, b]) => 0.2126 * r + 0.7152 * g + 0.0722 * b;

/** Krystek's fit, by way of CIE xy. */
function blackBody(t) {
  const u =
    (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t ** 2) / (1 + 8.42420235e-4 * t + 7.08145163e-7 * t ** 2);
  const v =
    (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t ** 2) / (1 - 2.89741816e-5 * t + 1.61456053e-7 * t ** 2);
  const [x, y] = [3 * u, 2 * v].map((part) => part / (2 * u - 8 * v + 4));
  // prettier-ignore
  return apply([[3.2406, -1.5372, -0.4986], [-0.9689, 1.8758, 0.0415], [0.0557, -0.204, 1.057]], [x / y, 1, (1 - x - y) / y]);
}

function tint(color, kelvins, linear) {
  const gains = blackBody(kelvins).map((value, c) => Math.max(0, value) / blackBody(6500)[c]);
  return color.map((value, c) => value * (gains[c] / luminance(gains)) ** (linear ? 1 : 1 / 2.2));
}

/** Each channel is a mean of all three, weighted by a cosine that peaks where the hue has taken it. */
function turnHue(color, degrees) {
  const weight = (from, to) => (1 + 2 * Math.cos(((degrees + 120 * (from - to)) * Math.PI) / 180)) / 3;
  return color.map((_, to) => color.reduce((sum, value, from) => sum + value * weight(from, to), 0));
}

// prettier-ignore
const AGX = {
  toWide: [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0113], [0.0164, 0.088, 0.8956]],
  inwards: [[0.85662715, 0.09512124, 0.04825161], [0.13731897, 0.76124199, 0.10143904], [0.11189821, 0.07679942, 0.81130237]],
  sigmoid: [-0.00232, 0.1191, 0.4298, -6.868, 31.96, -40.14, 15.5],
  outwards: [[1.12710058, -0.11060664, -0.01649394], [-0.14132976, 1.1578237, -0.01649394], [-0.14132976, -0.11060664, 1.25193641]],
  fromWide: [[1.6605, -0.5876, -0.0728], [-0.1246, 1.1329, -0.0083], [-0.0182, -0.1006, 1.1187]],
};

const CURVES = {
  reinhard: (color) => color.map((x) => x / (1 + x)),
  aces: (color) => color.map((x) => unit((x * (2.51 * x + 0.03)) / (x * (2.43 * x + 0.59) + 0.14))),
  agx(color) {
    const logs = apply(AGX.inwards, apply(AGX.toWide, color)).map((x) => unit((Math.log2(x / 0.18) + 10) / 16.5));
    const shown = logs.map((x) => AGX.sigmoid.reduce((sum, factor, power) => sum + factor * x ** power, 0));
    const light = apply(AGX.outwards, shown).map((x) => Math.max(0, x) ** 2.2);
    return apply(AGX.fromWide, light).map(unit);
  },
  neutral(given) {
    const least = Math.min(...given);
    const color = given.map((x) => x - (least < 0.08 ? least - 6.25 * least ** 2 : 0.04));
    const peak = Math.max(...color);
    if (peak < 0.76) return color;
    const top = 1 - 0.24 ** 2 / (peak - 0.52);
    const kept = 1 / (0.15 * (peak - top) + 1);
    return color.map((x) => ((x * top) / peak) * kept + top * (1 - kept));
  },
};

/** Of a 3D table over 0..1. */
function lookUp(path) {
  const entries = readFileSync(path, 'utf8')
    .match(/^[-\d].*/gm)
    .map((line) => line.split(' ').map(Number));
  const size = Math.round(Math.cbrt(entries.length));
  const entryAt = ([r, g, b]) => entries[r + size * (g + size * b)];
  return (color) => {
    const place = color.map((value) => unit(value) * (size - 1));
    const corner = place.map((value) => Math.min(size - 2, Math.floor(value)));
    const fractions = place.map((value, axis) => value - corner[axis]);
    let sum = entryAt(corner);
    for (const axis of [0, 1, 2].sort((a, b) => fractions[b] - fractions[a])) {
      const before = entryAt(corner);
      corner[axis]++;
      sum = sum.map((value, c) => value + fractions[axis] * (entryAt(corner)[c] - before[c]));
    }
    return sum;
  };
}

/** For the `stored` blend space, unless `linear`. It is absent for a neutral grade, so that the benchmark's baseline pays nothing. */
export function gradeOf({ exposure, temperature, hue, saturation, contrast, tonemap }, lutPath, linear) {
  const grey = linear ? 0.18 : 0.5;
  const positive = (color) => color.map((x) => Math.max(0, x));
  const saturate = (color) => color.map((x) => luminance(color) + saturation * (x - luminance(color)));
  const encode = (color) => color.map((x) => (x > 0.0031308 ? 1.055 * x ** (1 / 2.4) - 0.055 : 12.92 * x));
  const decode = (color) => color.map((x) => (x > 0.04045 ? ((x + 0.055) / 1.055) ** 2.4 : x / 12.92));
  const steps = [
    exposure !== 0 && ((color) => color.map((x) => x * 2 ** exposure)),
    (temperature !== 6500 || hue !== 0 || saturation !== 1) &&
      ((color) => positive(saturate(turnHue(tint(color, temperature, linear), hue)))),
    contrast !== 1 && ((color) => positive(color).map((x) => grey * (x / grey) ** contrast)),
    tonemap !== 'none' && ((color) => CURVES[tonemap](positive(color))),
    lutPath && (linear ? [encode, lookUp(lutPath), decode] : lookUp(lutPath)),
  ]
    .flat()
    .filter(Boolean);
  return steps.length === 0
    ? undefined
    : (rgba) => [...steps.reduce((color, step) => step(color), rgba.slice(0, 3)), rgba[3]];
}
