import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { keyTables } from '../dist/definition/sky.js';
import { VOCABULARY } from '../dist/plan/vocabulary.js';
import { compass, paintView, sphereView } from './support/images.js';
import { ROOT, scratch } from './support/project.js';

const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(ROOT, page), 'utf8');
const codeIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

/** `{ where: { key: row } }`, from the tables that follow a `keys:` comment. */
function documentedKeys() {
  const tables = {};
  for (const [, places, table] of PAGES.map(textOf)
    .join('\n')
    .matchAll(/<!-- keys: (.*) -->\n.*\n.*\n((?:\|.*\n)+)/g)) {
    for (const row of table.trim().split('\n')) {
      for (const place of places.split(', '))
        for (const key of codeIn(row.split('|')[1])) (tables[place] ??= {})[key] = row;
    }
  }
  return tables;
}

test("the key reference is the parser's own tables, with their keywords and default numbers", (t) => {
  const documented = documentedKeys();
  for (const [place, fields] of Object.entries(keyTables(VOCABULARY))) {
    const rows = documented[place] ?? {};
    t.deepEqual(Object.keys(rows).sort(), Object.keys(fields).sort(), place);
    for (const [key, { description, fallback }] of Object.entries(fields)) {
      const { choices = [] } = description;
      t.deepEqual(
        choices.filter((word) => !codeIn(rows[key]).includes(word)),
        [],
        `${place}: ${key}`,
      );
      if (typeof fallback === 'number')
        t.true(rows[key].split('|')[2].trim().split(', ').includes(`${fallback}`), `${place}: ${key}`);
    }
  }
  t.deepEqual(
    Object.keys(documented).filter((place) => !keyTables(VOCABULARY)[place]),
    [],
  );
});

const PHOTO = paintView(sphereView(64), compass);

for (const page of PAGES) {
  for (const [index, [, definition]] of [...textOf(page).matchAll(/```ini\n([^`]*)```/g)].entries()) {
    test.serial(`definition ${index + 1} of ${page} builds without a warning`, async (t) => {
      const folder = await scratch(t, { 'sky.ini': definition, 'meadow.jpg': PHOTO, 'art/meadow.jpg': PHOTO });
      t.like(await folder.run(['build', 'sky.ini', '--log-level', 'warn']), { status: 0, stderr: '' });
      t.true(folder.list().length > 3);
    });
  }
}

test('every link and picture leads to a file', (t) => {
  const targets = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\(([^)#:]+)[)#]/g)].map(([, target]) => join(dirname(page), target)),
  );
  t.deepEqual(
    targets.filter((target) => !existsSync(join(ROOT, target))),
    [],
  );
});
