import { builtLocally, eventsOf, test, underWay } from './helpers.js';

test('the jobs of a killed worker go to one that joins midway', async (t) => {
  const { farm, folder, worker, build } = await underWay(t);
  await worker.stop('SIGKILL');
  const [orphan] = await farm.queue().getActive();
  const lock = (await farm.redis.client.keys(`*${orphan.id}:lock`))[0];
  t.true((await farm.redis.client.pttl(lock)) <= 6000, 'its lock runs out in time for a check within 15 s');
  await farm.worker('second');
  t.is(await build.exited, 0);
  t.deepEqual(
    eventsOf(build, 'worker.joined').map(({ worker }) => worker),
    ['first', 'second'],
  );
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  t.deepEqual(await farm.leftovers(), []);
});
