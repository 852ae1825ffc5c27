import { differences, everyType } from '../support/every-type.js';
import { builtLocally, eventsOf, openFarm, test } from './helpers.js';

/** `tiles/schedule.test.js` shows that this sky runs every type of pass. */
test('a farm gives every type of pass the same bytes', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), everyType(t)]);
  await builtLocally(t, folder);
  await Promise.all([farm.worker('a'), farm.worker('b')]);
  const remote = farm.build(folder);
  t.is(await remote.exited, 0, JSON.stringify(eventsOf(remote, 'problem')));
  t.deepEqual(differences(folder, 'local', 'farm'), []);
});
