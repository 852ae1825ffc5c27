import { relative } from 'node:path';
import test from 'ava';
import { expandWildcards } from '../../dist/cli/wildcards.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';

test('wildcards match as a shell’s do', async (t) => {
  const names = ['a.ini', 'ab.ini', 'aXini', '.hidden.ini', '(1)+[x].ini', 'd/c.ini', 'd/e/f.ini', 'g/c.ini'];
  const folder = await scratch(t, Object.fromEntries(names.map((name) => [name, ''])));
  const cases = {
    '*.ini': ['(1)+[x].ini', 'a.ini', 'ab.ini'],
    '?.ini': ['a.ini'],
    '.*.ini': ['.hidden.ini'],
    '(1)+[x].*': ['(1)+[x].ini'],
    '*/c.ini': ['d/c.ini', 'g/c.ini'],
    'd/**/*.ini': ['d/c.ini', 'd/e/f.ini'],
    'none*.ini': ['none*.ini'],
    'a.ini/*': ['a.ini/*'],
  };
  for (const [pattern, expected] of Object.entries(cases)) {
    const found = expandWildcards([folder.path(pattern)]).map((path) =>
      relative(folder.root, path).replaceAll('\\', '/'),
    );
    t.deepEqual(found, expected, pattern);
  }
});

(process.platform === 'win32' ? test.skip : test)('a name that holds a wildcard is taken as it is', async (t) => {
  const folder = await scratch(t, { 'why?.ini': '', 'whys.ini': '' });
  t.deepEqual(expandWildcards([folder.path('why?.ini')]), [folder.path('why?.ini')]);
});

test('build, check and watch expand wildcards, and report one that matches nothing', async (t) => {
  const sky = oneOutput({ type: 'sphere_map', height: 4 }, { fog: { type: 'fog' } });
  const folder = await scratch(t, { 'a/sky.ini': sky, 'b/sky.ini': sky });
  t.regex((await folder.run(['check', '*/s?y.ini'])).stdout, /^a.out\.tga\nb.out\.tga\n$/);
  t.regex((await folder.run(['build', '*/*.ini'])).stderr, /2 outputs built/);
  t.like((await folder.start(['watch', '**/*.ini']).next('watch.ready')).at(-1), { projects: 2 });
  const { status, stderr } = await folder.run(['build', '*.sky']);
  t.is(status, 1);
  t.regex(stderr, /\*\.sky.*no such file/);
});
