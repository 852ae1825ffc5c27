import { skyOfBothRanges } from '../formats/photographs.js';
import { scratch } from '../support/project.js';
import { builtLocally, eventsOf, openFarm, test } from './helpers.js';

test('a worker reads one file both with and without its gain map', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, await skyOfBothRanges())]);
  await farm.worker('a');
  const build = farm.build(folder);
  t.is(await build.exited, 0, JSON.stringify(eventsOf(build, 'problem')));
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
});
