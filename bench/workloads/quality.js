/** Sharpness, aliasing, poles and suns, for us and for the peers, on skies whose true value is known everywhere. */
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { faceView, paint, paintView, sphereView, writeImage } from '../../test/support/images.js';
import { pixelsOf, totalLight } from '../../test/support/sky.js';
import { scratch } from '../support/inputs.js';
import { runOnce, skyloom } from '../support/measure.js';
import { peer, readFaces } from '../support/peers.js';
import { atLeast, decibels, heading, note } from '../support/report.js';

const grey = (value) => [value, value, value];

const ours = ([source], size, { extension }) => {
  const pathOf = (suffix) => scratch('quality', `ours${suffix}.${extension}`);
  return {
    command: skyloom('convert', source, pathOf(''), '--to', 'cube_map', '--size', size),
    faces: () => readFaces((face) => pathOf(`_${face}`)),
  };
};

/** Three plane waves at odd angles, from −1 to 1. */
const waves =
  (wavelengthRad) =>
  ([x, y, z]) =>
    [(x + 2 * y + 2 * z) / 3, (2 * x + y - 2 * z) / 3, (2 * x - 2 * y + z) / 3].reduce(
      (sum, along) => sum + Math.sin((2 * Math.PI * along) / wavelengthRad) / 3,
      0,
    );

function psnr(faces, truth) {
  const errors = [...pixelsOf(faces)]
    .flatMap(({ color, direction }) => (color[1] - truth(direction)) ** 2)
    .filter(Number.isFinite);
  return -10 * Math.log10(errors.reduce((a, b) => a + b) / errors.length);
}

const coarse = (d) => 0.5 + 0.22 * waves(0.25)(d);

function detail(texels, float) {
  const truth = (d) => 0.5 + 0.45 * waves((texels * 2 * Math.PI) / 1024)(d);
  const image = () => paintView(sphereView(1024), (d) => grey(truth(d)));
  return { image, size: 256, score: (faces) => psnr(faces, truth), float };
}

function rippled() {
  const image = paintView(sphereView(2048), (d) => grey(coarse(d)));
  const ripple = (pixel) => 0.25 * Math.sin(1.5 * Math.floor(pixel / 2048)) * Math.sin((pixel * Math.PI) / 2 + 0.7);
  return { ...image, data: image.data.map((value, i) => value + ripple(Math.floor(i / 3))) };
}

function sun(size, left, top) {
  const image = () => paint(1024, 512, (x, y) => grey(x >> 1 === left >> 1 && y >> 1 === top >> 1 ? 49920 : 0.5));
  const score = (faces) => {
    const error = totalLight(faces) / totalLight([{ ...image(), view: sphereView(1024) }]) - 1;
    const darkest = faces.reduce((least, { data }) => data.reduce((a, b) => Math.min(a, b), least), Infinity);
    return `${(100 * error).toFixed(1)}% / ${(darkest / 0.5).toFixed(2)}`;
  };
  return { image, size, score, float: true };
}

const TRIALS = {
  'detail of 6 texels, 1024 to 256 faces': detail(6, false),
  'detail of 4 texels, in floats': detail(4, true),
  'aliasing, 2048 to 64 faces': { image: rippled, size: 64, score: (faces) => psnr(faces, coarse) },
  'meridians beyond 86°, 256 faces': {
    image: () => paint(1024, 512, (x) => grey(0.5 + 0.4 * Math.sin(((x + 0.5) * Math.PI) / 4))),
    size: 256,
    score: (faces) => psnr(faces, (d) => (Math.abs(d[1]) > Math.sin((86 * Math.PI) / 180) ? 0.5 : NaN)),
  },
  'sun, 256 faces: energy / darkest pixel': sun(256, 300, 150),
  'sun, 32 faces: energy / darkest pixel': sun(32, 300, 150),
};

/** OpenCV is at its best when it works in floats, and rounds only its output. */
const optionsFor = (float) => ({ extension: float ? 'pfm' : 'bmp', flags: ['--floats'] });

/** Each gets the kind of file that it reads without changing the numbers. ffmpeg's v360 has no float formats. */
const FORMATS = { Skyloom: ['png', 'pfm'], OpenCV: ['png', 'pfm'], ffmpeg: ['png', undefined], cmgen: ['exr', 'exr'] };

export async function quality() {
  heading('Quality');
  const converters = Object.keys(FORMATS)
    .map((name) => [name, name === 'Skyloom' ? ours : peer(name)])
    .filter(([, convert]) => convert);
  const row = (cells) => cells.map((cell) => cell.padEnd(22)).join('');
  note('', row(converters.map(([name]) => name)));
  const leads = [];
  for (const [title, { image, size, score, float = false }] of Object.entries(TRIALS)) {
    const [picture, scores] = [image(), []];
    for (const [name, convert] of converters) {
      const extension = FORMATS[name][Number(float)];
      if (!extension) {
        scores.push('-');
        continue;
      }
      const source = scratch('quality', `source.${extension}`);
      await writeImage(source, picture);
      const { command, faces } = convert([source], size, optionsFor(float));
      runOnce(command);
      scores.push(score((await faces()).map((face, i) => ({ ...face, view: faceView(STANDARD_FACES[i], size) }))));
    }
    note(title, row(scores.map((figure) => (typeof figure === 'number' ? decibels(figure) : figure))));
    const [own, ...others] = scores.filter((figure) => typeof figure === 'number');
    if (others.length > 0) leads.push(own - Math.max(...others));
  }
  if (leads.length > 0) atLeast('our smallest lead over the best peer', Math.min(...leads), 0, decibels);
}
