import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { ROOT } from './support/project.js';

/** The linter sees that imports point down between folders. This sees that they form no circle within one. */
test('no module of src imports itself by way of others, even for types', (t) => {
  const files = readdirSync(join(ROOT, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const importsOf = (file) =>
    [...readFileSync(join(ROOT, 'src', file), 'utf8').matchAll(/(?:from |import\()'(\.[^']*?)(?:\.js)?'/g)].map(
      ([, path]) => `${join(dirname(file), path)}.ts`,
    );

  // Whatever imports nothing that is left cannot be in a circle.
  const left = new Map(files.map((file) => [file, importsOf(file)]));
  t.true([...left.values()].flat().length > files.length);
  for (let size = 0; size !== left.size;) {
    size = left.size;
    for (const [file, imports] of left) if (!imports.some((other) => left.has(other))) left.delete(file);
  }
  t.deepEqual([...left.keys()], []);
});
