import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import test from 'ava';
import * as skyloom from 'skyloom';
import { scratch, underUlimit } from './support/project.js';
import { endless, PROJECT } from './support/projects.js';

const { build, check, DefinitionError, render } = skyloom;

test('the public surface is small', (t) =>
  t.deepEqual(Object.keys(skyloom), ['DefinitionError', 'build', 'check', 'convert', 'info', 'render']));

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

test('a wrong option is refused by name before any work', async (t) => {
  const folder = await scratch(t, PROJECT);
  const wrong = {
    threads: [NaN, 0, -1, 1.5, Infinity, 1e6, '2'],
    tile: [NaN, 0],
    memory: [NaN, '2G'],
    only: ['a', [1]],
    set: ['a.height=4'],
    out: [1],
    confine: [true],
    force: ['false'],
    signal: [new AbortController()],
    onEvent: ['log'],
  };
  for (const call of [build, check, render]) {
    for (const [name, values] of Object.entries(wrong)) {
      const message = new RegExp(`^The option "${name}" must be`);
      for (const value of values) await t.throwsAsync(call(folder.path('sky.ini'), { [name]: value }), { message });
    }
    await t.throwsAsync(call(), { instanceOf: TypeError, message: /must be a string/ });
    await t.throwsAsync(call(folder.path('sky.ini'), 'fast'), { message: /options must be an object/ });
  }
  t.deepEqual(folder.list(), ['photo.png', 'sky.ini']);
});

/** Runs a program that uses the library, and returns what it prints as JSON. */
async function runProgram(folder, text, launcher = []) {
  await folder.write({ 'use.mjs': `import * as skyloom from '${import.meta.resolve('skyloom')}';\n${text}` });
  const [program, ...args] = [...launcher, process.execPath, 'use.mjs'];
  return JSON.parse((await promisify(execFile)(program, args, { cwd: folder.root })).stdout);
}

test('calls in turn share one working memory and its threads, and calls at once do not, with the same pixels', async (t) => {
  const program = `
    const [memories, threads] = [[], []];
    process.on('worker', (thread) => threads.push(thread));
    WebAssembly.Memory = new Proxy(WebAssembly.Memory, {
      construct: (Memory, args) => memories[memories.push(new Memory(...args)) - 1],
    });
    const options = { threads: 1, force: true };
    const pixels = async () => String((await skyloom.render('sky.ini', options))[0].pixels);
    const pictures = [await pixels()];
    await skyloom.build('sky.ini', options);
    pictures.push(await pixels());
    const inTurn = [memories.length, threads.length];
    pictures.push(...(await Promise.all([pixels(), pixels()])));
    console.log(JSON.stringify([inTurn, [memories.length, threads.length], new Set(pictures).size]));`;
  t.deepEqual(await runProgram(await scratch(t, PROJECT), program), [[1, 1], [2, 2], 1]);
});

test('idle threads end by themselves, and a call that asks for another number gets it', async (t) => {
  const program = `
    const exits = [];
    process.on('worker', (thread) => exits.push(new Promise((resolve) => thread.once('exit', resolve))));
    for (const threads of [1, 2]) await skyloom.render('sky.ini', { threads });
    const stayAlive = setInterval(() => {}, 1000);
    await Promise.all(exits);
    clearInterval(stayAlive);
    console.log(exits.length);`;
  t.is(await runProgram(await scratch(t, PROJECT), program), 3);
});

// The first limit is too small for the shared memory, and the second for that of a codec.
for (const gib of [8, 16]) {
  (process.platform === 'linux' ? test : test.skip)(
    `under ulimit -v of ${gib} GiB, the library says what to raise`,
    async (t) => {
      const program = `
    const { ok, projects } = await skyloom.build('sky.ini');
    console.log(JSON.stringify(ok || projects[0].problems[0].message));`;
      const outcome = await runProgram(await scratch(t, PROJECT), program, underUlimit(gib).launcher);
      // The newest versions of Node do without guard pages by themselves.
      if (outcome === true) t.true(parseInt(process.versions.node) > 22);
      else t.regex(outcome, /raise `ulimit -v` by 10 GiB, or start Node with --disable-wasm-trap-handler/);
    },
  );
}
