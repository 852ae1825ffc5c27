/** Random skies, as the files that each convention would make of them. */
import { CONVENTIONS } from '../../dist/recognition/conventions.js';
import { faceOf } from '../../dist/recognition/pose.js';
import { faceView, paint, paintView, pixelOf, random } from '../support/images.js';

/** A few waves in each channel, which no turn of the cube leaves as they were. */
export function randomSky(seed) {
  const next = random(seed);
  const wave = () => ({ axis: [next(), next(), next()].map((part) => 8 * part - 4), phase: 7 * next() });
  const channels = [0, 1, 2].map(() => [wave(), wave(), wave()]);
  const heightOf = ({ axis, phase }, [x, y, z]) => Math.sin(axis[0] * x + axis[1] * y + axis[2] * z + phase);
  return (direction) => channels.map((waves) => waves.reduce((sum, w) => sum + 0.14 * heightOf(w, direction), 0.5));
}

function paintFace(sky, pose, size, { welded, noise = () => 0, floor }) {
  const face = faceOf(pose);
  const reach = welded ? size / (size - 1) : 1;
  const stretched = { ...face, right: face.right.map((v) => v * reach), down: face.down.map((v) => v * reach) };
  if (floor && pose.name === 'ny') return paint(size, size, () => floor);
  return paintView(faceView(stretched, size), (direction) => sky(direction).map((value) => value + noise()));
}

/** Six images for front, right, back, left, up and down, or one sheet. */
export function imagesOf(sky, layout, size, options = {}) {
  const { grid, poses, welded } = { ...CONVENTIONS[layout], ...options.convention };
  const faces = poses.map((pose) => pose && paintFace(sky, pose, size, { welded, ...options }));
  if (!grid) return faces;
  const colorAt = (x, y) => {
    const face = faces[Math.floor(y / size) * grid.columns + Math.floor(x / size)];
    return face ? pixelOf(face, x % size, y % size) : [0, 0, 0];
  };
  return [paint(grid.columns * size, grid.rows * size, colorAt)];
}

export const decoded = ({ width, height, data }) => ({
  info: { width, height, faces: 1, channels: 3, sample: 'u8', premultiplied: false },
  pixels: new Uint8Array(new Uint8ClampedArray(data.map((value) => 255 * value)).buffer),
});

export const named = (names, images) => Object.fromEntries(names.map((name, index) => [name, images[index]]));
