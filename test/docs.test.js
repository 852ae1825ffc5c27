import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import test from 'ava';
import { keyTables } from '../dist/definition/sky.js';
import { check } from '../dist/index.js';
import { VOCABULARY } from '../dist/plan/vocabulary.js';
import { documentedKeys } from '../scripts/key-reference.js';
import { DEFINITIONS, PAGES, textOf } from './support/manual.js';
import { ROOT, scratch } from './support/project.js';

const codeIn = (text) => [...text.matchAll(/`([^`]+)`/g)].map(([, code]) => code);

test("the key reference is the parser's own tables, with their keywords and default numbers", (t) => {
  const documented = documentedKeys();
  for (const [place, fields] of Object.entries(keyTables(VOCABULARY))) {
    const rows = documented[place] ?? {};
    t.deepEqual(Object.keys(rows).sort(), Object.keys(fields).sort(), place);
    for (const [key, { description, fallback }] of Object.entries(fields)) {
      const { choices = [] } = description;
      t.deepEqual(
        choices.filter((word) => !codeIn(`${rows[key].usual} ${rows[key].meaning}`).includes(word)),
        [],
        `${place}: ${key}`,
      );
      if (typeof fallback === 'number') t.true(rows[key].usual.split(', ').includes(`${fallback}`), `${place}: ${key}`);
    }
  }
  t.deepEqual(
    Object.keys(documented).filter((place) => !keyTables(VOCABULARY)[place]),
    [],
  );
});

// `docs.slow.js` also builds them.
for (const [title, files] of DEFINITIONS) {
  test(`check finds no problem in ${title}`, async (t) => {
    const [{ problems, outputs }] = (await check((await scratch(t, files)).path('sky.ini'))).projects;
    t.deepEqual(problems, []);
    t.not(outputs.length, 0);
  });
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

/** As GitHub makes them of headings. */
const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link to a heading finds it', (t) => {
  const lost = PAGES.flatMap((page) =>
    [...textOf(page).matchAll(/\]\(([^)#:]*)#([^)]+)\)/g)]
      .filter(([, file, anchor]) => !anchorsOf(file ? join(dirname(page), file) : page).includes(anchor))
      .map(([link]) => `${page}: ${link}`),
  );
  t.deepEqual(lost, []);
});
