/**
 * One 8192×4096 scene in the kinds of file that people download. It has a sensor's grain, without which a lossless
 * file would be far smaller, and quicker to read, than a real one. Other libraries than Skyloom write the files.
 */
import sharp from 'sharp';
import { random } from '../../test/support/images.js';
import { landscape, lightOf, once, writeExr } from './inputs.js';

const [WIDTH, HEIGHT] = [8192, 4096];
/** The most that grain moves a channel: two levels of 255, for a deviation of 0.8. */
const GRAIN = 2 / 255;

/** Fills `samples` with `valuesOf` each pixel's index and display colour. */
async function scene(samples, valuesOf) {
  const next = random(5);
  const grainy = (value) => value + GRAIN * (next() - next());
  await landscape(WIDTH, 1, (i, red, green, blue) => {
    const values = valuesOf(i, [grainy(red), grainy(green), grainy(blue)]);
    for (let c = 0; c < 3; c++) samples[3 * i + c] = values[c];
  });
  return samples;
}

let bytes;

const displayFile = (name, encode) => () =>
  once(name, async (path) => {
    bytes ??= await scene(new Uint8ClampedArray(3 * WIDTH * HEIGHT), (_, color) => color.map((value) => 255 * value));
    await encode(sharp(bytes, { raw: { width: WIDTH, height: HEIGHT, channels: 3 } })).toFile(path);
  });

let floats;

const openExr = (type, compression) => () =>
  once(`grainy-${type}-${compression}.exr`, async (path) => {
    floats ??= await scene(new Float32Array(3 * WIDTH * HEIGHT), (i, color) => lightOf(WIDTH, i, color));
    writeExr(path, floats, { width: WIDTH, height: HEIGHT, type, compression });
  });

export const GRAINY = {
  JPEG: displayFile('grainy.jpg', (image) => image.jpeg({ quality: 92 })),
  'Progressive JPEG': displayFile('grainy-progressive.jpg', (image) => image.jpeg({ quality: 92, progressive: true })),
  PNG: displayFile('grainy.png', (image) => image.png({ adaptiveFiltering: true })),
  'Float PIZ': openExr('float', 'piz'),
  'Half ZIP': openExr('half', 'zip'),
  'Half DWAB': openExr('half', 'dwab'),
};
