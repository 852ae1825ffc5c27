import * as library from '../../dist/index.js';
import { scratch } from '../support/project.js';
import { builtLocally, openFarm, smallSky, test } from './helpers.js';

test('the library builds on a farm, and tells its progress', async (t) => {
  const [farm, folder] = await Promise.all([openFarm(t), scratch(t, smallSky())]);
  await farm.worker('a');
  const fractions = [];
  const options = { redis: farm.redis.url, out: folder.path('farm'), onProgress: (done) => fractions.push(done) };
  t.true((await library.build(folder.path('sky.ini'), options)).ok);
  t.deepEqual([...new Set(fractions.map((done) => Math.round(6 * done)))], [1, 2, 3, 4, 5, 6]);
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
});
