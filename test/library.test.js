import test from 'ava';
import * as skyloom from 'skyloom';
import { scratch } from './support/project.js';
import { endless, PROJECT } from './support/projects.js';

const { build, check, DefinitionError, render } = skyloom;

test('the public surface is small', (t) =>
  t.deepEqual(Object.keys(skyloom), ['DefinitionError', 'build', 'check', 'render']));

test('check plans what build writes, and build reports as it goes', async (t) => {
  const folder = await scratch(t, PROJECT);
  const [events, progress] = [[], []];
  const planned = await check(folder.root);
  const result = await build([folder.path('sky.ini')], {
    onEvent: ({ event }) => events.push(event),
    onProgress: (done) => progress.push(done),
  });
  t.true(result.ok);
  t.deepEqual(
    result.projects[0].outputs,
    planned.projects[0].outputs.map((output) => ({ ...output, status: 'written' })),
  );
  t.deepEqual(events.slice(-3), ['output.written', 'output.written', 'build.done']);
  t.deepEqual(
    progress,
    progress.toSorted((a, b) => a - b),
  );
  t.true(progress.length > 2 && progress.at(-1) > 0.999);
});

test('render gives floats for each face, and writes nothing', async (t) => {
  const folder = await scratch(t, PROJECT);
  const faces = await render(folder.path('sky.ini'), { output: 'b', set: ['paint.color=4,0.5,0'] });
  t.deepEqual(
    faces.map(({ name }) => name),
    ['b_ft', 'b_bk', 'b_lf', 'b_rt', 'b_up', 'b_dn'],
  );
  t.deepEqual([faces[5].width, faces[5].pixels.length, ...faces[5].pixels.slice(-4)], [8, 256, 4, 0.5, 0, 1]);
  t.deepEqual(folder.list(), ['photo.png', 'sky.ini']);
});

test('a mistake is in the result of build, and thrown by render', async (t) => {
  const folder = await scratch(t, PROJECT);
  const options = { set: ['photo.bitmap=gone.png'] };
  t.like(await build(folder.root, options), { ok: false, projects: [{ ok: false, outputs: [] }] });
  const error = await t.throwsAsync(render(folder.path('sky.ini'), options), {
    instanceOf: DefinitionError,
    message: /gone\.png/,
  });
  t.is(error.problems.length, 1);
});

test('a signal aborts a build', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'sky.ini': endless() });
  const stop = new AbortController();
  await t.throwsAsync(build(folder.root, { signal: stop.signal, onProgress: () => stop.abort() }), {
    name: 'AbortError',
    any: true,
  });
  t.deepEqual(folder.list(), ['photo.png', 'sky.ini']);
});
