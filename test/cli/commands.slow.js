import test from 'ava';
import { TEMPLATES } from '../../dist/cli/commands/init.js';
import { scratch } from '../support/project.js';

for (const template of Object.keys(TEMPLATES)) {
  test.serial(`init ${template} builds at once, without a warning`, async (t) => {
    const folder = await scratch(t);
    t.like(await folder.run(['init', template]), { status: 0 });
    const { status, stderr } = await folder.run(['build', '.', '--log-level', 'warn']);
    t.deepEqual([status, stderr], [0, '']);
    const { data } = await folder.image(`out/${folder.list('out').find((name) => /(_up\.tga|\.png)$/.test(name))}`);
    t.true(new Set(data).size > 30);
  });
}
