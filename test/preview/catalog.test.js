import test from 'ava';
import { catalogOf } from '../../dist/preview/outline/catalog.js';
import { documentedKeys } from '../../scripts/key-reference.js';

test('every key has a meaning in words to stand beside its control', (t) => {
  const keys = Object.entries(catalogOf(documentedKeys())).flatMap(([table, infos]) =>
    infos.map((info) => ({ table, ...info })),
  );
  const hasWords = ({ meaning }) => /[a-z]{3}/.test(meaning.replace(/`[^`]*`|\bor\b/g, ''));
  t.true(keys.length > 150);
  t.deepEqual(
    keys.filter((info) => !hasWords(info)).map(({ table, key }) => `${table}: ${key}`),
    [],
  );
});
