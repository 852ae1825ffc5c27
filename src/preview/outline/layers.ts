/** An output's layers as the page lists them, and what hide and solo leave of them. */
import type { SceneLayer } from '../../compositor/scene.js';
import type { Layer } from '../../definition/layers.js';
import { Problems } from '../../definition/problem.js';
import { Resolver } from '../../definition/resolver.js';
import type { Origin } from '../../definition/section-reader.js';
import type { Output } from '../../definition/sky.js';
import { foldName, keyword, listedIn } from '../../definition/syntax.js';
import { hashOf } from '../../disk/fingerprint.js';
import type { Project } from '../../plan/project.js';
import type { LayerEntry } from '../protocol/outline.js';
import type { PreviewRequest } from '../protocol/stream.js';
import { PART_TYPES } from './catalog.js';

export const ID_LENGTH = 12;

/** A key that lists sections, and what lies around it. */
interface List {
  readonly owner: Origin;
  readonly key: string;
  readonly ownerId: string;
  readonly masks: boolean;
  /** The type of the section of a name, if there is one. */
  readonly typeOf: (name: string) => string | undefined;
}

const idOf = ({ ownerId, key }: List, name: string, use: number): string =>
  hashOf([ownerId, key, foldName(name), use]).slice(0, ID_LENGTH);

/** The sections that belong to a layer, such as the clouds of a sky. */
function partsOf(list: List): LayerEntry[] {
  const { owner, key, masks, typeOf } = list;
  return listedIn(owner.entries.get(key)?.value ?? '').flatMap((name, index, names) => {
    const type = typeOf(name);
    if (type === undefined || names.indexOf(name) < index) return [];
    const slot = { section: owner.name, key, index };
    return [
      { id: idOf(list, name, 1), name, type, mode: 'normal', slot, shown: true, masks, children: [], attachments: [] },
    ];
  });
}

function entriesOf(layers: readonly Layer[], list: List): LayerEntry[] {
  const { owner, key, masks } = list;
  const names = listedIn(owner.entries.get(key)?.value ?? '').map(foldName);
  const uses = new Map<Layer, number>();
  let index = -1;
  return layers.map((layer) => {
    const { origin, type, mask } = layer;
    // A name that leads to no section has no layer.
    index = names.indexOf(foldName(origin.name), index + 1);
    uses.set(layer, (uses.get(layer) ?? 0) + 1);
    const id = idOf(list, origin.name, uses.get(layer)!);
    const inner = { ...list, owner: origin, ownerId: id };
    const partKeys = new Set(PART_TYPES.filter((part) => part.owner === type).map((part) => part.key));
    return {
      id,
      name: origin.name,
      type,
      mode: layer.common.mode,
      slot: { section: owner.name, key, index },
      shown: true,
      masks,
      children: entriesOf(layer.children, { ...inner, key: 'layers' }),
      attachments: [
        ...entriesOf(mask ? [mask] : [], { ...inner, key: 'mask', masks: true }),
        ...[...partKeys].flatMap((partKey) => partsOf({ ...inner, key: partKey })),
      ],
    };
  });
}

/** The ids of the groups around a layer, outermost first, and then its own. Empty if there is no such layer. */
function routeTo(id: string | undefined, entries: readonly LayerEntry[]): string[] {
  for (const entry of entries) {
    const rest = routeTo(id, entry.children);
    if (entry.id === id || rest.length > 0) return [entry.id, ...rest];
  }
  return [];
}

/** A solo layer keeps the groups around it, which turn it, and is shown even if it or they are hidden. */
export function layerEntries(
  { parsed }: Project,
  output: Output,
  request: Pick<PreviewRequest, 'hidden' | 'solo'>,
): LayerEntry[] {
  const hidden = new Set(request.hidden);
  const mark = (entries: readonly LayerEntry[], [next, ...rest]: string[], groupShown: boolean): LayerEntry[] =>
    entries.map((entry) => {
      const shown = groupShown && (next === undefined ? !hidden.has(entry.id) : entry.id === next);
      return {
        ...entry,
        shown,
        children: mark(entry.children, rest, shown),
        attachments: mark(entry.attachments, [], shown),
      };
    });
  const resolver = new Resolver(parsed!.sections, new Problems());
  const typeOf = (name: string): string | undefined => {
    const section = parsed!.sections.get(foldName(name));
    return section && keyword(resolver.resolve(section).entries.get('type')?.value ?? '');
  };
  const entries = entriesOf(output.layers, { owner: output.origin, key: 'layers', ownerId: '', masks: false, typeOf });
  return mark(entries, routeTo(request.solo, entries), true);
}

/** `entries` is the outline of the layers that `layers` were made from. */
export function keepShown(layers: readonly SceneLayer[], entries: readonly LayerEntry[]): SceneLayer[] {
  return layers.flatMap((layer, index) => {
    const { shown, children } = entries[index]!;
    return shown ? [{ ...layer, children: keepShown(layer.children, children) }] : [];
  });
}
