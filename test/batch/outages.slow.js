import { spawnSync } from 'node:child_process';
import ava from 'ava';
import { scratch } from '../support/project.js';
import { PROJECT, redOf } from '../support/projects.js';
import { openFarm, test as farmTest } from '../farm/helpers.js';

const UNSHARE = ['unshare', '--map-root-user', '--mount'];
const canMount = spawnSync('env', [...UNSHARE, 'mount', '-t', 'tmpfs', 'none', '/mnt']).status === 0;

(canMount ? ava : ava.skip)('the daemon builds by itself once a full disk has room', async (t) => {
  const folder = await scratch(t, { ...PROJECT, 'out/filler': '' });
  // Only the daemon sees the small disk, so a shell beside it makes room once the file `full` is written to.
  const script = `mount -t tmpfs -o size=64k none out; head -c 64k /dev/zero >out/filler; : >full
    (while [ -s sky.ini ] && [ ! -s full ]; do sleep 0.05; done; rm out/filler) & exec "$@"`;
  const daemon = folder.start(['watch', 'sky.ini'], { launcher: [...UNSHARE, 'sh', '-c', script, 'sh'] });
  t.regex((await daemon.next('project.failed')).at(-1).reason, /the disk is full/);
  await folder.write({ full: 'no longer' });
  await daemon.next('build.done', ({ built }) => built === 2);
});

farmTest('and once its Redis works again', async (t) => {
  const farm = await openFarm(t);
  const folder = await scratch(t);
  const daemon = folder.start(['watch', '.', '--redis', farm.redis.url]);
  await Promise.all([farm.worker('one'), daemon.next('watch.ready')]);
  await farm.redis.client.config('SET', 'maxmemory', 1);
  await folder.write({ 'photo.png': PROJECT['photo.png'], 'sky.ini': PROJECT['sky.ini'] });
  t.regex((await daemon.next('project.failed')).at(-1).reason, /Redis/);
  await farm.redis.client.config('SET', 'maxmemory', 0);
  await daemon.next('build.done', ({ built }) => built === 2);
  t.is(await redOf(folder, 'out/a.tga'), 10);
});
