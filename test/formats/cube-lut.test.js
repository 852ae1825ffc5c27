import test from 'ava';
import { check, convert, render } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { paint } from '../support/images.js';
import { cubeEntries, cubeLut, curveEntries } from '../support/luts.js';
import { scratch } from '../support/project.js';
import { near, openSphere } from '../support/sky.js';

const skyWith = (lut) => oneOutput(openSphere(1, { hdr: 1 }), { paint: { type: 'color', color: '0.25,0.5,1.5', lut } });

const rotate = ([r, g, b]) => [b, r, g];
const invert = (color) => color.map((value) => 1 - value);
const SAME = cubeEntries(2, (color) => color);

const GOOD = {
  '3D': [cubeLut(3, rotate), [1, 0.25, 0.5]],
  '1D': [`LUT_1D_SIZE 5\n${curveEntries(5, ([x]) => [x * x, x, 1 - x])}`, [0.0625, 0.5, 0]],
  'a domain': [`LUT_3D_SIZE 2\nDOMAIN_MIN 0 -0.5 1\nDOMAIN_MAX 0.5 1.5 3\n${SAME}`, [0.5, 0.5, 0.25]],
  'both tables': [
    `LUT_1D_SIZE 2\nLUT_1D_INPUT_RANGE 0 2\nLUT_3D_SIZE 2\n${curveEntries(2, invert)}${cubeEntries(2, rotate)}`,
    [0.25, 0.875, 0.75],
  ],
  'a BOM, comments, tabs and CRLF': [
    `\ufeff# é\n\n${cubeLut(2, rotate).replaceAll(' ', '\t')}# end`.replaceAll('\n', '\r\n'),
    [1, 0.25, 0.5],
  ],
};

for (const [name, [text, expected]] of Object.entries(GOOD)) {
  test.serial(`a LUT with ${name} is applied`, async (t) => {
    const folder = await scratch(t, { 'look.CUBE': text, 'sky.ini': skyWith('look.CUBE') });
    const [{ pixels }] = await render(folder.path('sky.ini'), { threads: 1 });
    near(t, [...pixels.slice(0, 3)], expected, 1e-6);
  });
}

const BAD = {
  'no size': [`# a\n${SAME}`, 2, /must come before/],
  'a huge size': ['LUT_3D_SIZE 4000', 1, /limit of 129/],
  'an unknown keyword': ['LUT_3D_SIZE 2\nLUT_IN_VIDEO_RANGE', 2, /not a keyword/],
  'an empty domain': [`LUT_3D_SIZE 2\nDOMAIN_MAX 1 0 1\n${SAME}`, 2, /above the lowest/],
  'a decimal comma': ['LUT_1D_SIZE 2\r0 0 0\r1 0,5 1', 3, /"0,5" is not a finite number/],
  'a short line': ['LUT_1D_SIZE 2\n0 0\n1 1 1', 2, /needs 3 numbers/],
  'too few entries': [`LUT_3D_SIZE 3\n${SAME}`, 9, /ends after 8 of its 27/],
  'too many entries': [`LUT_1D_SIZE 2\n${SAME}`, 4, /more than the 2/],
};

async function firstProblem(path, options) {
  const problems = [];
  await check(path, { ...options, onEvent: (event) => event.event === 'problem' && problems.push(event) });
  return problems[0];
}

for (const [name, [text, line, cause]] of Object.entries(BAD)) {
  test(`a LUT with ${name} is an error at its own line`, async (t) => {
    const folder = await scratch(t, { 'look.cube': text, 'sky.ini': skyWith('look.cube') });
    const problem = await firstProblem(folder.path('sky.ini'));
    t.like(problem, { severity: 'error', line });
    t.regex(problem.file, /look\.cube$/);
    t.regex(problem.message, cause);
  });
}

test('a LUT is confined, and is not mistaken for a picture, nor a picture for it', async (t) => {
  const folder = await scratch(t, { 'look.cube': cubeLut(2, rotate), 'a.png': paint(2, 1, () => [0, 0, 0]) });
  await folder.write({
    'png.cube': folder.read('a.png'),
    'in/sky.ini': skyWith('../look.cube'),
    'png.ini': skyWith('a.png'),
    'renamed.ini': skyWith('png.cube'),
    'bitmap.ini': oneOutput(openSphere(1), { l: { type: 'sphere_map', bitmap: 'look.cube' } }),
  });
  const said = async (name, options) => (await firstProblem(folder.path(name), options)).message;
  t.regex(await said('in/sky.ini', { confine: folder.path('in') }), /Cannot read .*look\.cube.*outside/);
  t.regex(await said('png.ini'), /not a \.cube file/);
  t.regex(await said('renamed.ini'), /holds a picture/);
  t.regex(await said('bitmap.ini'), /is a LUT/);
});

test.serial('convert takes one', async (t) => {
  const folder = await scratch(t, { 'look.cube': cubeLut(2, rotate), 'a.png': paint(2, 1, () => [1, 0.2, 0]) });
  const options = { lut: folder.path('look.cube'), threads: 1 };
  t.like(await convert(folder.path('a.png'), folder.path('b.png'), options), { ok: true });
  near(t, [...(await folder.image('b.png')).data.slice(0, 3)], [0, 1, 0.2], 1e-6);
});

test.serial("watch rebuilds when an output's LUT changes", async (t) => {
  const sky = oneOutput(openSphere(1, { lut: 'look.cube' }), { paint: { type: 'color', color: '1,0,0' } });
  const folder = await scratch(t, { 'look.cube': cubeLut(2, rotate), 'sky.ini': sky });
  const color = async () => [...(await folder.image('out.tga')).data.slice(0, 3)];
  const watch = folder.start(['watch', 'sky.ini', '--threads', 1]);
  await watch.next('watch.ready');
  t.deepEqual(await color(), [0, 1, 0]);
  await folder.write({ 'look.cube': cubeLut(2, invert) });
  await watch.next('output.written');
  t.deepEqual(await color(), [0, 1, 1]);
});
