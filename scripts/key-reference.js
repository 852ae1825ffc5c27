/** Reads the tables of keys in the manual. The editor shows their meanings, and a test holds them to the parser's tables. */
import { readdirSync, readFileSync } from 'node:fs';

const DOCS = new URL('../docs/', import.meta.url);

/** A table under a comment such as `<!-- keys: sprite layer, sphere_map layer -->`. */
const TABLE = /<!-- keys: (.*) -->\n.*\n.*\n((?:\|.*\n)+)/g;

/** `{ place: { key: { usual, meaning } } }`, where `usual` is the cell with the default. Both are Markdown. */
export function documentedKeys() {
  const pages = readdirSync(DOCS, { recursive: true }).filter((name) => name.endsWith('.md'));
  const text = pages.map((name) => readFileSync(new URL(name.replaceAll('\\', '/'), DOCS), 'utf8')).join('\n');
  const tables = {};
  for (const [, places, table] of text.replaceAll('\r\n', '\n').matchAll(TABLE)) {
    for (const row of table.trim().split('\n')) {
      const [, keys, usual, meaning] = row.split(/(?<!\\)\|/).map((cell) => cell.trim().replaceAll('\\|', '|'));
      for (const place of places.split(', '))
        for (const [, key] of keys.matchAll(/`([^`]+)`/g)) (tables[place] ??= {})[key] = { usual, meaning };
    }
  }
  return tables;
}
