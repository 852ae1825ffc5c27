/** Prefiltering: its speed against cmgen, the error of both against the exact sum, and its memory. */
import { basename, dirname, extname, join } from 'node:path';
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { dot } from '../../dist/geometry/vector.js';
import { faceView, readImage } from '../../test/support/images.js';
import { pixelsOf } from '../../test/support/sky.js';
import { ggxErrors, lightsOf } from '../../test/twin/lighting.js';
import { radiancePhotograph, scratch } from '../support/inputs.js';
import { race, runOnce, skyloom } from '../support/measure.js';
import { peer, readFaces } from '../support/peers.js';
import { atLeast, atMost, heading, megabytes, note, percent, timing } from '../support/report.js';

/** cmgen's chain from 256 has five levels. */
const [SIZE, LEVELS] = [256, 5];

/** 200 texels spread over the cube, and the 20 that are nearest to the brightest. */
function samplesOf(faces) {
  const pixels = [...pixelsOf(faces.map((face, i) => ({ ...face, view: faceView(STANDARD_FACES[i], face.width) })))];
  const { direction: sun } = pixels.reduce((most, pixel) => (pixel.color[1] > most.color[1] ? pixel : most));
  const spread = Array.from({ length: 200 }, (_, i) => pixels[Math.floor(((i * 0.618034) % 1) * pixels.length)]);
  return [...spread, ...pixels.sort((a, b) => dot(b.direction, sun) - dot(a.direction, sun)).slice(0, 20)];
}

async function errorsOf(name, pathOf, lights) {
  const errors = [];
  for (let level = 1; level < LEVELS; level++) {
    const faces = await readFaces((face) => pathOf(level, face));
    errors.push(ggxErrors(samplesOf(faces), lights, 1 - Math.sqrt(1 - level / (LEVELS - 1))));
  }
  note(
    `${name}: RMS / worst error by level`,
    errors.map(({ rms, worst }) => `${percent(rms)} / ${percent(worst)}`).join(', '),
  );
  return errors;
}

export async function prefilter() {
  heading(`A GGX chain from ${SIZE}, of a 1024×512 HDRI with a sun, as OpenEXR faces`);
  const source = await radiancePhotograph(1024);
  const [ours, theirs] = ['ours', 'cmgen'].map((name) => dirname(scratch('prefilter', name, 'file')));
  const chain = ['--prefilter', 'ggx', '--roughness-map', 'filament', '--levels', LEVELS];
  const flags = ['--quiet', '--no-mirror', '--format=exr', `--size=${SIZE}`, `--ibl-ld=${theirs}`];
  const times = race({
    Skyloom: skyloom('convert', source, join(ours, 'sky.exr'), '--to', 'cube_map', '--size', SIZE, ...chain),
    cmgen: peer('cmgen') && ['cmgen', ...flags, source],
  });
  for (const [name, result] of Object.entries(times)) timing(name, result);
  if (times.cmgen) atLeast('speed against cmgen --ibl-ld', times.cmgen.seconds / times.Skyloom.seconds, 4);

  const lights = lightsOf(await readImage(source));
  const errors = await errorsOf('Skyloom', (level, face) => join(ours, `sky_m${level}_${face}.exr`), lights);
  const folder = join(theirs, basename(source, extname(source)));
  if (times.cmgen) await errorsOf('cmgen', (level, face) => join(folder, `m${level}_${face}.exr`), lights);
  atMost('our RMS error', Math.max(...errors.map(({ rms }) => rms)), 0.01, percent);
  atMost('our worst error', Math.max(...errors.map(({ worst }) => worst)), 0.03, percent);
}

export async function largePrefilter() {
  heading('A GGX chain from 1024, of an 8192×4096 HDRI, as one KTX2 file');
  const [source, target] = [await radiancePhotograph(8192), scratch('prefilter', 'large.ktx2')];
  const result = runOnce(skyloom('convert', source, target, '--to', 'cube_map', '--size', 1024, '--prefilter', 'ggx'));
  timing('Skyloom', result);
  atMost('peak memory', result.megabytes, 1000, megabytes);
}
