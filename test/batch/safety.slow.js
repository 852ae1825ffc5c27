import { statSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import test from 'ava';
import { scratch, until } from '../support/project.js';
import { built, PROJECT, twoOutputs } from '../support/projects.js';

const isTemporary = (name) => name.includes('.skyloom-');

test('kill -9 at any moment leaves every file whole, and the next build clears up', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'sky.ini': twoOutputs({ b: { height: 1024 } }) });
  await built(folder);
  const sizes = () =>
    folder
      .list('out')
      .filter((name) => !isTemporary(name))
      .map((name) => [name, statSync(folder.path('out', name)).size]);
  const whole = sizes();
  let littered = false;
  for (const wait of [0, 0, 10, 25, 50, 90]) {
    const old = new Set(folder.list('out'));
    const running = folder.start(['build', 'sky.ini', '--force']);
    await until(() => running.child.exitCode !== null || folder.list('out').some((name) => !old.has(name)));
    await sleep(wait);
    await running.stop('SIGKILL');
    littered ||= folder.list('out').some(isTemporary);
    t.deepEqual(sizes(), whole);
  }
  t.true(littered);
  t.like(await built(folder), { status: 0 });
  t.is(folder.list('out').length, whole.length);
});
