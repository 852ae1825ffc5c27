import { PASS_TYPES } from '../../dist/passes/table.js';
import { build } from '../../dist/index.js';
import { EVERY_LAYER, EVERY_OUTPUT, ROUGH, WEATHER } from '../support/every-type.js';
import { passesRunBy } from '../support/passes.js';
import { scratch } from '../support/project.js';
import { eventsOf, openFarm, test } from './helpers.js';

/** `tiles/schedule.test.js` builds the same sky with other threads and tiles. */
const SKY = { project: { output: Object.keys(EVERY_OUTPUT).join() }, ...EVERY_OUTPUT, ...EVERY_LAYER, ...WEATHER };

test('the test sky runs every type of pass, and a farm gives it the same bytes', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, { ...ROUGH, 'sky.ini': SKY })]);
  await folder.run(['convert', 'rough.pfm', 'rough.hdr']);
  const passes = await passesRunBy(() => build(folder.path('sky.ini'), { out: folder.path('local'), threads: 1 }));
  const idle = Object.keys(PASS_TYPES).filter((name) => !passes.some(({ type }) => type === name));
  t.deepEqual(idle, [], 'Give support/every-type.js a layer or an output that needs these.');

  await Promise.all([farm.worker('a'), farm.worker('b')]);
  const remote = farm.build(folder);
  t.is(await remote.exited, 0, JSON.stringify(eventsOf(remote, 'problem')));
  const [got, expected] = [folder.snapshot('farm'), folder.snapshot('local')];
  t.deepEqual(Object.keys(got), Object.keys(expected));
  t.deepEqual(
    Object.keys(got).filter((name) => !got[name].equals(expected[name])),
    [],
  );
});
