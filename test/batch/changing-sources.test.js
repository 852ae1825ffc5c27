import { writeFileSync } from 'node:fs';
import test from 'ava';
import { BuildCache } from '../../dist/disk/cache.js';
import { hashFile, stampOf } from '../../dist/disk/fingerprint.js';
import { renderCanvases } from '../../dist/batch/render-to-memory.js';
import { loadProject, plannerFor } from '../../dist/plan/project.js';
import { Renderer } from '../../dist/scheduler/renderer.js';
import { scratch } from '../support/project.js';
import { builtHere, plain, redOf, twoOutputs } from '../support/projects.js';

const SKY = twoOutputs({ bitmap: 'photo.tga', project: { output: 'a' } });
const twins = (t, files) =>
  scratch(t, { 'x/sky.ini': SKY, 'x/photo.tga': plain(10), 'y/sky.ini': SKY, 'y/photo.tga': plain(10), ...files });

test('a source that is saved while its project waits gives its twin no wrong picture', async (t) => {
  const folder = await twins(t, { '0/sky.ini': SKY, '0/photo.tga': plain(1), 'new.tga': plain(20) });
  const onEvent = ({ event, file }) => {
    if (event === 'source.decoded' && file.endsWith('0/photo.tga'))
      writeFileSync(folder.path('x/photo.tga'), folder.read('new.tga'));
  };
  t.like(await builtHere(folder, { memory: 1, onEvent }), { ok: true, said: '' });
  await builtHere(folder);
  t.deepEqual([await redOf(folder, 'x/out/a.tga'), await redOf(folder, 'y/out/a.tga')], [20, 10]);
});

/** Renders on one warm renderer, as the daemon and the preview do. It gives the first pixel's red, or the error. */
function warmRenderer(t, folder) {
  const renderer = new Renderer({ threads: 1 }, () => true);
  t.teardown(() => renderer.close());
  return async (name, cache = new BuildCache(undefined, new Map())) => {
    const project = loadProject({ file: folder.path(name), named: true, subfolder: '' }, plannerFor({}));
    const [plan] = project.outputs;
    const canvases = plan.images.map(({ canvas }) => canvas);
    const { signal } = new AbortController();
    const rendered = await renderCanvases(renderer, {
      project,
      plan,
      canvases,
      adjust: (scene) => scene,
      cache,
      signal,
    });
    return rendered?.surfaces[0][2] ?? project.problems.list()[0].message;
  };
}

/** A cache whose first `times` hashes are followed at once by a save, within one tick of the file system's clock. */
function outrunCache(oldHash, times) {
  return {
    hashSource: async (path) => ({
      hash: times-- > 0 ? oldHash : await hashFile(path),
      stamp: stampOf(path),
      settled: false,
    }),
  };
}

for (const [saved, content, expected] of [
  ['a new picture', plain(20), /^20$/],
  ['half a file', 'half', /^Cannot read/],
]) {
  test(`a twin that shares the decoding of a source is not misled when ${saved} is saved over it`, async (t) => {
    const folder = await twins(t, { 'x/photo.tga': content });
    const render = warmRenderer(t, folder);
    const cache = outrunCache(await hashFile(folder.path('y/photo.tga')), 1);
    const [x, y] = await Promise.all([render('x/sky.ini', cache), render('y/sky.ini')]);
    t.regex(`${x}`, expected);
    t.deepEqual([y, await render('y/sky.ini')], [10, 10]);
  });
}

test('a source that never stops changing is an error, and leaves nothing for its twin', async (t) => {
  const folder = await twins(t, { 'x/photo.tga': plain(20) });
  const render = warmRenderer(t, folder);
  const cache = outrunCache(await hashFile(folder.path('y/photo.tga')), Infinity);
  t.regex(await render('x/sky.ini', cache), /x\/photo\.tga: the file changed while it was being read/);
  t.is(await render('y/sky.ini'), 10);
});
