import { CROSS, LAYERS, PANORAMA, TOO_BRIGHT } from '../scheduler/in-windows.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';
import { builtLocally, openFarm, test } from './helpers.js';

for (const [format, output, layers] of [
  ['jpg', CROSS, LAYERS],
  ['exr', { ...PANORAMA, bit_depth: 16 }, TOO_BRIGHT],
]) {
  test(`a farm fills the windows of a ${format} file with the same bytes`, async (t) => {
    const definition = oneOutput({ ...output, output_image_format: format }, layers);
    const [farm, folder] = await Promise.all([openFarm(t), scratch(t, { 'sky.ini': definition })]);
    await farm.worker('a');
    const build = folder.start(['build', 'sky.ini', '--out', 'farm', '--memory', '1M', ...farm.flags]);
    t.is(await build.exited, 0);
    t.deepEqual(folder.snapshot('farm'), await builtLocally(t, folder));
  });
}
