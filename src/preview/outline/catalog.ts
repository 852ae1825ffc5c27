/** The parser's tables of keys, with the manual's words for each. The page makes its controls from these. */
import { choice, type Field, type Fields } from '../../definition/fields.js';
import { partTypesOf } from '../../definition/parts.js';
import { keyTables } from '../../definition/sky.js';
import { VOCABULARY } from '../../plan/vocabulary.js';
import { INHERITED_TABLE, type Catalog, type KeyInfo } from '../protocol/outline.js';
import { animates, fallbackOf } from './keyframes.js';

/** By table and key, as `scripts/key-reference.js` takes them from `docs/`. */
export type Meanings = Record<string, Record<string, Pick<KeyInfo, 'meaning' | 'usual'>>>;

/** An output can override the rest of the project's keys. */
const PROJECT_ONLY = ['output', 'debug', 'include'];

export const PART_TYPES = partTypesOf(VOCABULARY.layerTypes);

/** The manual has no table for the one key that all parts share. */
const PART_MEANINGS = { type: { meaning: 'What kind it is. Each kind has its own defaults.', usual: '' } };

function tablesOfKeys(): Readonly<Record<string, Fields>> {
  const tables = keyTables(VOCABULARY);
  const inherited = Object.entries(tables.project!).filter(([key]) => !PROJECT_ONLY.includes(key));
  const parts = Object.fromEntries(PART_TYPES.map(({ type, keys }) => [`${type} part`, keys]));
  const part = { type: { ...choice(PART_TYPES.map(({ type }) => type)), fallback: '' } };
  return { ...parts, ...tables, part, [INHERITED_TABLE]: Object.fromEntries(inherited) };
}

export const KEY_TABLES = tablesOfKeys();

export function catalogOf(documented: Meanings): Catalog {
  const meanings: Meanings = { part: PART_MEANINGS, [INHERITED_TABLE]: documented.project ?? {}, ...documented };
  const infoOf = (table: string, key: string, field: Field<unknown>): KeyInfo => ({
    key,
    ...field.description,
    fallback: fallbackOf(field),
    animates: animates(field),
    takesAuto: field.description.kind === 'number' && field.holds('auto+0'),
    partTypes: PART_TYPES.filter((part) => `${part.owner} layer` === table && part.key === key).map(({ type }) => type),
    ...(meanings[table]?.[key] ?? { meaning: '', usual: '' }),
  });
  return Object.fromEntries(
    Object.entries(KEY_TABLES).map(([table, fields]) => [
      table,
      Object.entries(fields).map(([key, field]) => infoOf(table, key, field)),
    ]),
  );
}
