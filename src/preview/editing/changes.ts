/** What the user does to layers → edits to the lines of the definition. */
import { Problems, quote } from '../../definition/problem.js';
import { Resolver } from '../../definition/resolver.js';
import { BadEdit } from '../../definition/spelling.js';
import { foldName, listedIn, type Section, type Sections } from '../../definition/syntax.js';
import type { Edit } from '../../definition/writer.js';
import type { Change, Occupant } from '../protocol/commands.js';
import type { Slot } from '../protocol/outline.js';
import { isIncluded, sectionNamed, setKeys } from './local-edits.js';
import { starterKeys } from './starters.js';

export interface Edits {
  readonly edits: readonly Edit[];
  /** The name of the section that they make. */
  readonly created?: string;
}

/** A key that lists sections. Change `names`, and then ask for the edits. */
class NameList {
  readonly names: string[];
  readonly #sections: Sections;
  readonly #owner: Section;
  readonly #key: string;
  readonly #separator: string;

  constructor(sections: Sections, { section, key }: Slot) {
    this.#sections = sections;
    this.#owner = sectionNamed(sections, section);
    this.#key = key;
    const text = new Resolver(sections, new Problems()).resolve(this.#owner).entries.get(key)?.value ?? '';
    this.names = listedIn(text);
    this.#separator = /,\S/.test(text) ? ',' : ', ';
  }

  /** Makes sure that the list is still as the page saw it. */
  expect({ index, name }: Pick<Occupant, 'index' | 'name'>): this {
    if (foldName(this.names[index] ?? '') === foldName(name)) return this;
    throw new BadEdit(`The ${this.#key} of [${this.#owner.name}] have changed. Try again.`);
  }

  edits(): Edit[] {
    const { name } = this.#owner;
    if (this.names.length === 0 && this.#key === 'layers') throw new BadEdit(`[${name}] needs at least one layer.`);
    return setKeys(this.#sections, name, { [this.#key]: this.names.join(this.#separator) });
  }
}

function freeName(wanted: string, sections: Sections): string {
  const stem = wanted.replace(/_\d+$/, '');
  for (let name = wanted, number = 2; ; name = `${stem}_${number++}`) if (!sections.has(foldName(name))) return name;
}

function checkName(name: string, sections: Sections): string {
  if (sections.has(foldName(name))) throw new BadEdit(`There is a section called ${quote(name)} already.`);
  if (/[,;"'${}]/.test(name)) throw new BadEdit('The name of a layer cannot hold , ; " \' $ { or }.');
  return name;
}

const newSection = (section: string, keys: Iterable<readonly [string, string]>): Edit[] =>
  [...keys].map(([key, value]) => ({ kind: 'set', section, key, value }));

function add(change: Extract<Change, { kind: 'add' }>, sections: Sections): Edits {
  const { to, type, name, around } = change;
  const created = name ? checkName(name, sections) : freeName(to.key === 'mask' ? 'mask' : type, sections);
  const list = new NameList(sections, to);
  if (around !== undefined) list.expect({ ...to, name: around });
  list.names.splice(to.index, around === undefined ? 0 : 1, created);
  return { edits: [...list.edits(), ...newSection(created, Object.entries(starterKeys(change)))], created };
}

/** The copy of an included layer extends it, so that its paths keep their meaning. */
function copy(layer: Occupant, sections: Sections): Edits {
  const original = sectionNamed(sections, layer.name);
  const created = freeName(original.name, sections);
  const list = new NameList(sections, layer).expect(layer);
  list.names.splice(layer.index + 1, 0, created);
  const keys = isIncluded(original)
    ? [['extends', original.name] as const]
    : [...original.entries].map(([key, { value }]) => [key, value] as const);
  return { edits: [...list.edits(), ...newSection(created, keys)], created };
}

/** Whether any value but the list that it is leaving may name the layer, or refer to one of its keys. */
function isUsedElsewhere({ name, section: owner, key: listKey }: Occupant, sections: Sections): boolean {
  const folded = foldName(name);
  const sectionsReferredTo = (value: string): string[] =>
    Array.from(value.matchAll(/\$\{([^{}]+)\.[^{}.]*\}/g), ([, section = '']) => section.trim());
  const names = (value: string): boolean =>
    [...listedIn(value), ...sectionsReferredTo(value)].map(foldName).includes(folded);
  return [...sections].some(([section, { entries }]) =>
    [...entries].some(
      ([key, { value }]) => key !== 'type' && !(section === foldName(owner) && key === listKey) && names(value),
    ),
  );
}

function remove(layer: Occupant, sections: Sections): Edits {
  const list = new NameList(sections, layer).expect(layer);
  list.names.splice(layer.index, 1);
  const isKept = list.names.map(foldName).includes(foldName(layer.name)) || isUsedElsewhere(layer, sections);
  return { edits: isKept ? list.edits() : [...list.edits(), { kind: 'remove', section: layer.name }] };
}

function move(layer: Occupant, to: Slot, sections: Sections): Edits {
  const from = new NameList(sections, layer).expect(layer);
  const [name = ''] = from.names.splice(layer.index, 1);
  if (foldName(to.section) === foldName(layer.section) && to.key === layer.key) {
    from.names.splice(to.index > layer.index ? to.index - 1 : to.index, 0, name);
    return { edits: from.edits() };
  }
  const target = new NameList(sections, to);
  target.names.splice(to.index, 0, name);
  return { edits: [...from.edits(), ...target.edits()] };
}

/**
 * `sections` are the definition's, with those that it includes.
 * @throws BadEdit
 */
export function editsFor(change: Change, sections: Sections): Edits {
  switch (change.kind) {
    case 'set':
      return { edits: setKeys(sections, change.section, change.values) };
    case 'add':
      return add(change, sections);
    case 'copy':
      return copy(change.layer, sections);
    case 'remove':
      return remove(change.layer, sections);
    case 'move':
      return move(change.layer, change.to, sections);
  }
}
