/**
 * Parts: sections that belong to a layer, as clouds do to a sky. A key of the layer names them, and their values then
 * travel in that key's place, as plain data.
 */
import type { Document } from './document.js';
import { choice, names, required, type Field, type Fields } from './fields.js';
import type { SectionReader } from './section-reader.js';
import { foldName, keyword } from './syntax.js';

export interface PartTypes {
  /** The keys of each type. */
  readonly types: Readonly<Record<string, Fields>>;
  readonly most: number;
}

type Owners = Readonly<Record<string, { readonly keys: Fields }>>;

export function parts<Part extends { readonly type: string }>({
  types,
  most,
}: PartTypes): Field<readonly Part[]> & PartTypes {
  function isPart(value: unknown): boolean {
    if (typeof value !== 'object' || value === null) return false;
    const { type, ...given } = value as Record<string, unknown>;
    if (typeof type !== 'string' || !Object.hasOwn(types, type)) return false;
    const fields = Object.entries(types[type]!);
    return Object.keys(given).length === fields.length && fields.every(([key, field]) => field.holds(given[key]));
  }
  return {
    description: names.description,
    fallback: [],
    holds: (value) => Array.isArray(value) && value.length <= most && value.every(isPart),
    // The text only names them. `readWithParts` follows the names.
    parse: () => [],
    types,
    most,
  };
}

const isParts = (field: Field<unknown>): field is Field<unknown> & PartTypes => 'types' in field;

/** Each type of part, with the type of layer and the key that it belongs to. */
export const partTypesOf = (owners: Owners): { type: string; keys: Fields; owner: string; key: string }[] =>
  Object.entries(owners).flatMap(([owner, { keys: fields }]) =>
    Object.entries(fields).flatMap(([key, field]) =>
      isParts(field) ? Object.entries(field.types).map(([type, keys]) => ({ type, keys, owner, key })) : [],
    ),
  );

/** Says where a section belongs, if it is a part that is being used as a layer. Returns whether it was. */
export function refusePart(section: SectionReader, owners: Owners): boolean {
  const written = keyword(section.origin.entries.get('type')?.value.trim() ?? '');
  if (Object.hasOwn(owners, written)) return false;
  const part = partTypesOf(owners).find(({ type }) => type === written);
  if (!part) return false;
  const home = `Name it in the "${part.key}" of a ${part.owner} layer instead: ${part.key}=${section.origin.name}`;
  section.error('type', `A ${part.type} section is not a layer by itself. ${home}`);
  return true;
}

function readParts(owner: SectionReader, key: string, { types, most }: PartTypes, document: Document): unknown[] {
  const listed = owner.read({ [key]: names })[key]!;
  const distinct = [...new Map(listed.map((name) => [foldName(name), name])).values()];
  if (distinct.length < listed.length) owner.warn(key, `${key}: a section is listed twice, and counts once.`);
  if (distinct.length > most) owner.error(key, `${key}: ${distinct.length} sections are over the limit of ${most}.`);
  return distinct.slice(0, most).flatMap((name) => {
    const section = document.follow(owner, key, name);
    if (!section) return [];
    const { type } = section.read({ type: { ...required(choice(Object.keys(types))), fallback: '' } });
    if (type !== '') return [{ type, ...section.read(types[type]!) }];
    section.excuseKeys();
    return [];
  });
}

/** The values of a section's `fields`, with those of its parts in the place of their names. */
export function readWithParts(section: SectionReader, fields: Fields, document: Document): Record<string, unknown> {
  const values: Record<string, unknown> = section.read(fields);
  for (const [key, field] of Object.entries(fields)) {
    if (isParts(field)) values[key] = readParts(section, key, field, document);
  }
  return values;
}
