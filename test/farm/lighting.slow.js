import { sunny } from '../lighting/skies.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { cube, mapOf } from '../support/sky.js';
import { builtLocally, eventsOf, openFarm, test } from './helpers.js';

test('a farm prefilters, measures and removes a sun to the same bytes', async (t) => {
  const output = cube(24, { output_image_format: 'dds', hdr: 1, prefilter: 'ggx', levels: 3, lighting_file: 1 });
  const sky = oneOutput(output, { sky: mapOf('sky.pfm', { yaw: 30, remove_sun: 1 }) });
  const [farm, folder] = await Promise.all([
    openFarm(t),
    scratch(t, { 'sky.pfm': sunny(512, 1).image, 'sky.ini': sky }),
  ]);
  await farm.worker('a');
  const build = farm.build(folder);
  t.is(await build.exited, 0, JSON.stringify(eventsOf(build, 'problem')));
  t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  t.truthy(JSON.parse(folder.read('farm/out.lighting.json')).sun);
});
