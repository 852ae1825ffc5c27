import test from 'ava';
import { scratch, underUlimit } from '../support/project.js';
import { endless, PROJECT } from '../support/projects.js';

const onLinux = process.platform === 'linux' ? test : test.skip;

onLinux('under a ulimit -v that cannot hold its threads, the command says what to change', async (t) => {
  const { status, stderr } = await (
    await scratch(t, PROJECT)
  ).run(['build', 'sky.ini', '--threads', 64], underUlimit(2));
  t.is(status, 1);
  t.regex(stderr, /raise `ulimit -v`/);
});

onLinux('under ulimit -v the command still stops cleanly, however it is signalled', async (t) => {
  const ways = [
    [({ pid }) => process.kill(pid, 'SIGTERM'), 143],
    // A terminal signals the whole process group.
    [({ pid }) => process.kill(-pid, 'SIGINT'), 130],
    [({ pid }) => process.kill(pid, 'SIGKILL'), 'SIGKILL'],
  ];
  for (const [signal, status] of ways) {
    const folder = await scratch(t, { ...PROJECT, 'sky.ini': endless() });
    const args = ['build', 'sky.ini', '--threads', 1, '--log-level', 'debug'];
    const build = folder.start(args, { ...underUlimit(8), detached: true });
    await build.next('source.decoded');
    signal(build.child);
    // This waits for the log to close, and so for every process that has it.
    t.is(await build.exited, status);
    t.deepEqual(folder.list(), ['photo.png', 'sky.ini']);
  }
});
