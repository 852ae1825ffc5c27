/** Draws the bitmaps of the examples in `config/`, and the hills of the guides' stand-in photographs. */
import sharp from 'sharp';
import { seededRandom } from '../dist/compositor/layers/models/random.js';

const clamp = (value) => Math.min(Math.max(value, 0), 1);

/** `colorAt` gives straight RGBA from 0 to 1. */
function draw(path, width, height, colorAt) {
  const pixels = new Uint8ClampedArray(width * height * 4);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++)
      pixels.set(
        colorAt(x + 0.5, y + 0.5).map((value) => 255 * value),
        (y * width + x) * 4,
      );
  }
  return sharp(pixels, { raw: { width, height, channels: 4 } })
    .png({ compressionLevel: 9, adaptiveFiltering: true })
    .toFile(path);
}

function pointOnSphere(random) {
  const [z, turn] = [2 * random() - 1, 2 * Math.PI * random()];
  return [Math.sqrt(1 - z * z) * Math.cos(turn), Math.sqrt(1 - z * z) * Math.sin(turn), z];
}

/** A fractal of plane waves, from about −1 to 1. */
function waves(random, lowest, octaves) {
  const all = Array.from({ length: 8 * octaves }, (_, i) => {
    const octave = i / 8;
    return {
      axis: pointOnSphere(random),
      frequency: lowest * 2 ** octave,
      amplitude: 0.3 * 0.6 ** octave,
      phase: 7 * random(),
    };
  });
  return ([x, y, z]) =>
    all.reduce(
      (sum, { axis, frequency, amplitude, phase }) =>
        sum + amplitude * Math.sin(frequency * (x * axis[0] + y * axis[1] + z * axis[2]) + phase),
      0,
    );
}

/** A gibbous moon with dark seas and craters. */
function moon(path, size) {
  const random = seededRandom(4);
  const [seas, dust] = [waves(random, 2.5, 5), waves(random, 25, 3)];
  const craters = Array.from({ length: 420 }, () => ({
    centre: pointOnSphere(random),
    radius: 0.012 + 0.1 * random() ** 6,
  }));
  const light = [-0.55, 0.25, 0.8];
  return draw(path, size, size, (px, py) => {
    const [x, y] = [(px / size - 0.5) / 0.48, (0.5 - py / size) / 0.48];
    const cover = clamp((1 - Math.hypot(x, y)) * size * 0.48 + 0.5);
    if (cover === 0) return [0, 0, 0, 0];
    const point = [x, y, Math.sqrt(Math.max(0, 1 - x * x - y * y))];
    let lit = point.reduce((sum, part, i) => sum + part * light[i], 0);
    for (const { centre, radius } of craters) {
      const offset = point.map((part, i) => (part - centre[i]) / radius);
      const distance = Math.hypot(...offset);
      // The bowl faces inwards, and its rim outwards.
      const slope = distance < 1 ? -0.3 * distance : 0.25 * clamp(4 * (1.25 - distance));
      lit += slope * offset.reduce((sum, part, i) => sum + part * light[i], 0);
    }
    const grey = (0.93 - 0.3 * clamp(2.5 * seas(point) + 0.1) + 0.05 * dust(point)) * clamp(1.5 * lit) ** 0.6;
    return [0.02 + grey, 0.025 + 0.98 * grey, 0.045 + 0.92 * grey, cover];
  });
}

const DUSK_MOUNTAINS = {
  mistColor: [0.95, 0.7, 0.66],
  spanDeg: 180,
  ranges: [
    { rise: 6.5, relief: 5, color: [0.6, 0.5, 0.64] },
    { rise: 3, relief: 4.5, color: [0.42, 0.36, 0.54] },
    { rise: -1.5, relief: 4, color: [0.25, 0.24, 0.41] },
    { rise: -8, relief: 4.5, color: [0.11, 0.13, 0.25] },
  ],
};

const GREEN_HILLS = {
  mistColor: [0.5, 0.58, 0.55],
  spanDeg: 45,
  ranges: [
    { rise: 6, relief: 4.5, color: [0.4, 0.49, 0.58] },
    { rise: 3, relief: 3, color: [0.28, 0.39, 0.38] },
    { rise: 0.5, relief: 1.5, color: [0.22, 0.34, 0.17] },
  ],
};

/** Ranges of mountains around the horizon, the furthest first, under a clear sky. The picture is `spanDeg` tall. */
function mountains(path, width, { ranges: outlines, mistColor, spanDeg }) {
  const random = seededRandom(11);
  const ranges = outlines.map((range) => {
    const [peaks, rocks] = [waves(random, 3, 3), waves(random, 20, 5)];
    const skyline = Array.from({ length: width }, (_, x) => {
      const bearing = [Math.sin((2 * Math.PI * x) / width), 0, Math.cos((2 * Math.PI * x) / width)];
      return range.rise + range.relief * (0.6 - 1.5 * Math.abs(peaks(bearing)) + 0.22 * rocks(bearing));
    });
    return { ...range, skyline };
  });
  return draw(path, width, (width * spanDeg) / 360, (x, y) => {
    const latitude = spanDeg / 2 - (360 * y) / width;
    return ranges.reduce(
      (behind, { skyline, color, rise }) => {
        const cover = clamp(((skyline[Math.floor(x)] - latitude) * width) / 360 + 0.5);
        const mist = rise < -5 ? 0 : 0.3 * clamp((rise + 2 - latitude) / 9);
        const own = [...color.map((value, i) => value + mist * (mistColor[i] - value)), 1];
        return own.map((value, i) =>
          i < 3 && behind[3] === 0 ? value * Math.sign(cover) : behind[i] + cover * (value - behind[i]),
        );
      },
      [0, 0, 0, 0],
    );
  });
}

await moon('config/night/art/moon.png', 256);
await moon('config/classic/art/moon.png', 256);
await mountains('config/classic/art/mountains.png', 4096, DUSK_MOUNTAINS);
await mountains('scripts/stand-ins/hills.png', 2048, GREEN_HILLS);
