/** Every layer type can be masked, blurred and graded, and can be a mask. Each must equal a longer way of saying it. */
import test from 'ava';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { build } from '../../dist/index.js';
import { BENT_LUT } from '../support/luts.js';
import { scratch } from '../support/project.js';
import { under } from '../support/sky.js';
import { luminance } from '../twin/grade.js';
import { LAYER_SAMPLES } from './layer-samples.js';

/** OpenEXR holds premultiplied colour, so a mask scales all four channels. */
const CAMERA = {
  type: 'perspective',
  width: 24,
  height: 23,
  fov: 110,
  alpha: 1,
  output_image_format: 'exr',
  bit_depth: 32,
  blend_space: 'stored',
};
const SPOT = { type: 'gradient', stops: '5:1,1,1; 45:0.2,0.2,0.2,0', yaw: 10 };
const GRADE = {
  exposure: 0.5,
  temperature: 4000,
  hue: 50,
  saturation: 0.7,
  contrast: 1.2,
  tonemap: 'reinhard',
  lut: 'look.cube',
};

/** The layer's keys and the output's, for each picture. Blurs are slow, so the two that are compared share theirs. */
const SHOTS = {
  plain: [],
  masked: [{ mask: 'spot' }],
  inverted: [{ mask: 'spot', invert_mask: 1 }],
  graded: [GRADE],
  gradedOutput: [{}, GRADE],
  blurred: [{ blur: 30 }],
  blurredOutput: [{}, { blur: 30 }],
  asMask: [{}, { layers: 'magenta' }],
  spotAlone: [{}, { layers: 'spot' }],
};

const worst = (got, expected) =>
  got.reduce((most, value, i) => Math.max(most, Math.abs(value - expected[i]) / Math.max(1, expected[i])), 0);

for (const type of ['group', ...Object.keys(LAYER_TYPES)]) {
  test.serial(`${type} is masked, blurred and graded, and masks`, async (t) => {
    const { keys, files, inner, symmetric = [] } = LAYER_SAMPLES[type];
    const names = Object.keys(SHOTS);
    const magenta = { type: 'color', color: '1,0,1', mask: 'plain_layer' };
    const sections = { project: { output: names.join() }, ...inner, spot: SPOT, magenta };
    for (const [name, [common, output]] of Object.entries(SHOTS)) {
      sections[name] = { ...CAMERA, layers: `${name}_layer`, ...output };
      sections[`${name}_layer`] = { type, ...keys, ...common };
    }
    const folder = await scratch(t, { ...files, 'look.cube': BENT_LUT, 'sky.ini': sections });
    t.like(await build(folder.path('sky.ini'), { threads: 1 }), { ok: true });
    const shots = {};
    for (const name of names) shots[name] = (await folder.image(`${name}.exr`)).data;

    const { plain, spotAlone } = shots;
    const shareAt = (pixels, i) => Math.min(1, Math.max(0, luminance(pixels.subarray(i & ~3))));
    const expected = {
      masked: plain.map((value, i) => value * shareAt(spotAlone, i)),
      inverted: plain.map((value, i) => value * (1 - shareAt(spotAlone, i))),
      asMask: plain.map((_, i) => (i % 4 === 1 ? 0 : shareAt(plain, i))),
      graded: shots.gradedOutput,
      blurred: shots.blurredOutput,
    };
    for (const [name, pixels] of Object.entries(expected)) {
      under(t, worst(shots[name], pixels), 1e-4, name);
      const isPlain = name === 'blurred' && symmetric.includes('pitch');
      t.is(worst(shots[name], plain) > 2e-3, !isPlain, `${name} shows in the sample`);
    }
  });
}
