import test from 'ava';
import { convert } from '../../dist/index.js';
import { compass, paint, paintView, sphereView } from '../support/images.js';
import { scratch } from '../support/project.js';

const PANORAMA = paintView(sphereView(32), compass);
const SOURCES = { 'in/a.png': PANORAMA, 'in/b.v2.tga': PANORAMA, 'in/probe.png': paint(16, 16, (x) => [x / 16, 0, 0]) };

test('many files at once equal each on its own', async (t) => {
  const folder = await scratch(t, SOURCES);
  t.like(await folder.run(['convert', 'in/*', 'in/a.png', 'many/', '--layout', 'quake', '--format', '.BMP']), {
    status: 0,
  });
  for (const name of folder.list('in')) {
    await convert(folder.path('in', name), folder.path('each', name.replace(/\w+$/, 'bmp')), { layout: 'quake' });
  }
  t.is(folder.list('many').length, 18);
  t.deepEqual(folder.snapshot('many'), folder.snapshot('each'));
});

test('files keep their formats, and clashing or broken ones fail alone', async (t) => {
  const folder = await scratch(t, { ...SOURCES, 'other/A.png': PANORAMA, 'bad.png': 'text' });
  const inputs = ['in/a.png', 'other/A.png', 'bad.png', 'in/b.v2.tga'].map((name) => folder.path(name));
  const { projects } = await convert(inputs, `${folder.path('out')}/`);
  t.deepEqual(
    projects.map(({ ok }) => ok),
    [false, false, false, true],
  );
  t.regex(projects[0].problems[0].message, /A\.png would both be written as .*a\.png/);
  t.deepEqual(folder.list('out'), ['b.v2.tga']);
});

test('no input is overwritten', async (t) => {
  const folder = await scratch(t, SOURCES);
  const before = folder.snapshot();
  t.like(await folder.run(['convert', 'in/a.png', 'in/b.v2.tga', 'in/probe.png']), { status: 2 });
  t.like(await folder.run(['convert', 'in/*', 'in']), { status: 1 });
  t.deepEqual(folder.snapshot(), before);
});

test('wrong arguments are named', async (t) => {
  const wrong = [
    [[3, 'b.png'], /input must be a string/],
    [[[], 'b/'], /inputs is empty/],
    [['a.png'], /output must be a path/],
    [['a.png', 'b.png', { layuot: 'quake' }], /"layuot" is not known\. Did you mean "layout"/],
    [['a.png', 'b.png', { size: 0.5 }], /"size" is wrong/],
    [['a.png', 'b.png', { format: 'jpg' }], /format is for a folder/],
  ];
  for (const [args, message] of wrong) await t.throwsAsync(convert(...args), { instanceOf: TypeError, message });
});
