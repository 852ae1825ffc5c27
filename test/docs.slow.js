import test from 'ava';
import { DEFINITIONS } from './support/manual.js';
import { scratch } from './support/project.js';

for (const [title, files] of DEFINITIONS) {
  test.serial(`${title} builds without a warning`, async (t) => {
    const folder = await scratch(t, files);
    t.like(await folder.run(['build', 'sky.ini', '--log-level', 'warn']), { status: 0, stderr: '' });
    t.true(folder.list().length > Object.keys(files).length);
  });
}
