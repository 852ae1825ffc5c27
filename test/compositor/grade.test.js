import test from 'ava';
import { GRADE_KEYS, TONEMAPS } from '../../dist/definition/grade.js';
import { render } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { paint } from '../support/images.js';
import { BENT_LUT } from '../support/luts.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { cube, errorFromTwin, mapOf, near, openSphere, renderDefinition, renderSky, under } from '../support/sky.js';
import { luminance } from '../twin/grade.js';

const RAINBOW = { type: 'gradient', stops: '0:9,2,0.1; 40:0.1,0.9,0.3; 90:0.02,0.01,0.6; 130:0.5,0.5,0.5; 180:0,0,0' };

const ALONE = { temperature: 3200, hue: -70, saturation: 1.6, contrast: 1.4, tonemap: 'agx', lut: 'look.cube' };
const GRADES = [
  ...Object.keys(GRADE_KEYS).map((key) => ({ [key]: ALONE[key] })),
  ...TONEMAPS.slice(1).map((tonemap) => ({ tonemap, exposure: 1 })),
  { ...ALONE, exposure: -1, temperature: 12000, saturation: 0.6, contrast: 0.8 },
];

for (const space of ['stored', 'linear']) {
  test.serial(`every grade agrees with the twin in ${space}, and is the same on an output`, async (t) => {
    const output = openSphere(12, { hdr: 1, blend_space: space });
    const files = { 'look.cube': BENT_LUT };
    for (const grade of GRADES) {
      const onLayer = await renderSky(t, output, { sky: { ...RAINBOW, ...grade } }, files);
      // Values reach 20, and a float keeps about seven digits.
      under(t, await errorFromTwin(onLayer), 2e-4, JSON.stringify(grade));
      if (grade !== GRADES.at(-1)) continue;
      const [onOutput] = await renderSky(t, { ...output, ...grade }, { sky: RAINBOW }, files);
      t.deepEqual(onOutput.data, onLayer[0].data);
    }
  });
}

async function graded(color, keys) {
  const output = openSphere(1, { hdr: 1, blend_space: 'linear' });
  const [{ pixels }] = await render(oneOutput(output, { l: { type: 'color', color, ...keys } }), { threads: 1 });
  return [...pixels.slice(0, 3)];
}

test.serial('the keys mean what the manual says', async (t) => {
  near(t, await graded('1,0,0', { hue: 120 }), [0, 1, 0], 1e-6);
  near(t, await graded('0,1,0', { saturation: 0 }), [0.7152, 0.7152, 0.7152], 1e-6);
  near(t, await graded('0.18,0.36,0', { contrast: 2 }), [0.18, 0.72, 0], 1e-6);
  near(t, await graded('0.5,0.3,0.2', { tonemap: 'neutral' }), [0.46, 0.26, 0.16], 1e-6);
  // Illuminant A is a black body of 2856 K, and is (1.845, 0.826, 0.233) in linear sRGB. 6500 K is (1.043, 0.984, 1.035).
  const tungsten = await graded('1.043,0.984,1.035', { temperature: 2856 });
  near(
    t,
    tungsten.map((value) => value / luminance(tungsten)),
    [1.845, 0.826, 0.233],
    0.01,
  );
});

const SPOT = { type: 'gradient', stops: '10:1,1,1; 60:0.3,0.1,0.6,0.5; 70:0,0,0,0', yaw: 30 };

test.serial('masks agree with the twin: inverted, graded, masked, on groups and of groups', async (t) => {
  const layers = {
    back: { type: 'color', color: '0.1,0.2,0.9' },
    opaque: { type: 'color', color: '1,0,0', mask: 'spot', yaw: 100 },
    inverted: { ...RAINBOW, mode: 'screen', opacity: 0.3, mask: 'pair', invert_mask: 1 },
    turned: { type: 'group', layers: 'opaque', pitch: 60, mask: 'bright' },
  };
  const masks = {
    spot: SPOT,
    pair: { type: 'group', layers: 'spot,bright', yaw: 140, opacity: 0.7 },
    bright: { ...SPOT, pitch: 40, exposure: 1, contrast: 2, mask: 'spot', invert_mask: 1 },
  };
  under(t, await errorFromTwin(await renderDefinition(t, oneOutput(cube(70, { hdr: 1 }), layers, masks))), 1e-4);
});

test.serial('a mask is read as stored, and has no say in the blend space', async (t) => {
  const files = { 'grey.png': paint(4, 2, () => [0.4, 0.4, 0.4]), 'grey.pfm': paint(4, 2, () => [0.4, 0.4, 0.4]) };
  const firstValue = async (output, mask) => {
    const sky = oneOutput(openSphere(2, output), { white: { type: 'color', color: '1,1,1', mask: 'm' } }, { m: mask });
    return (await renderDefinition(t, sky, files))[0].data[0];
  };
  const linear = { hdr: 1, blend_space: 'linear' };
  near(t, await firstValue(linear, mapOf('grey.png')), 0.4, 1e-5);
  near(t, await firstValue(linear, mapOf('grey.png', { blur: 60 })), 0.4, 1e-5);
  near(t, await firstValue(linear, { type: 'color', color: 'srgb(#666)' }), 0.4, 1e-5);
  near(t, await firstValue({}, mapOf('grey.pfm')), 0.4, 1e-5);
});

test('slips with masks are reported at their lines', async (t) => {
  const said = async (text) => {
    const head = '[project]\noutput=o\n[o]\ntype=cube_map\nlayers=a\n[a]\ntype=color\n';
    return (await builtHere(await scratch(t, { 'sky.ini': head + text }))).said;
  };
  t.regex(await said('mask=b\n[b]\ntype=group\nlayers=c\n[c]\ntype=color\nmask=a'), /:14: .*circle: a → b → c → a/);
  t.regex(await said('mask=nothing'), /:8: .*no section for "nothing"/);
  t.regex(await said('mask=a,a\nexposure=auto'), /:8: .*one section[^]*:9: .*"auto" is for an output/);
  t.regex(await said('invert_mask=1'), /:8: .*no effect without/);
  const chain = Array.from({ length: 200 }, (_, i) => `mask=m${i}\n[m${i}]\ntype=color\n`).join('');
  t.regex(await said(chain), /:5: .*limit of 128/);
});
