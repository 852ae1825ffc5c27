/** What the commands open: images, cube maps, and the current folder. */
import test from 'ava';
import { paint } from '../support/images.js';
import { addressOf, colorOf, command, listen, plainSky } from '../support/preview.js';
import { scratch } from '../support/project.js';

test('an image or a cube map opens as it is, and only a save writes its definition', async (t) => {
  const faces = ['px', 'nx', 'py', 'ny', 'pz', 'nz'].map((face) => [`cube/${face}.png`, paint(4, 4, () => [0, 1, 0])]);
  const folder = await scratch(t, {
    'pano.pfm': paint(16, 8, () => [3, 2, 1]),
    'pano.ini': '; taken',
    ...Object.fromEntries(faces),
  });
  const open = (path) => addressOf(folder.start(['preview', path, '--port', 0, '--threads', 1]));
  const [pano, cube] = await Promise.all([open('pano.pfm'), open('cube')]);
  const picture = await (await listen(pano)).next('picture');
  t.like(picture, { hdr: true, trueSize: { width: 16, height: 8 } });
  t.deepEqual(colorOf(picture), [3, 2, 1]);
  const faceted = await (await listen(cube)).next('picture');
  t.deepEqual([faceted.panels.length, faceted.trueSize.width, colorOf(faceted)], [6, 4, [0, 1, 0]]);

  t.is(folder.list().length, 8);
  await command(pano, { kind: 'save' });
  t.is(folder.read('pano.ini').toString(), '; taken');
  t.like(await folder.run(['check', 'pano_2.ini']), { status: 0, stderr: '' });
});

test('with no path, each command uses this folder', async (t) => {
  const folder = await scratch(t, {
    'one/day.ini': plainSky('1,0,0'),
    'two/day.ini': plainSky('0,0,1'),
    'empty/notes.txt': '',
  });
  const [one, two] = ['one', 'two'].map((name) => ({ cwd: folder.path(name) }));
  t.regex((await folder.run(['check'], one)).stdout, /^out_px.tga$/m);
  t.is((await folder.run(['build'], one)).status, 0);
  await folder.start(['watch', '--threads', 1], two).next('output.written');
  t.is(folder.list().length, 15);
  t.like((await folder.start(['preview', '--port', 0, '--threads', 1], one).next('preview.ready')).at(-1), {
    project: 'day.ini',
  });
  t.regex((await folder.run(['preview'])).stderr, /holds 2 definitions, so name one of them: one.day.ini, two.day.ini/);
  t.regex((await folder.run(['preview', 'empty'])).stderr, /holds no sky definition/);
});
