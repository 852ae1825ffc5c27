/** An output's layers as the page lists them, and what hide and solo leave of them. */
import type { SceneLayer } from '../compositor/scene.js';
import type { Layer } from '../definition/layers.js';
import { foldName } from '../definition/syntax.js';
import { hashOf } from '../disk/fingerprint.js';
import type { LayerEntry, Wish } from './protocol.js';

export const ID_LENGTH = 12;

function entriesOf(layers: readonly Layer[], groupId: string): LayerEntry[] {
  const uses = new Map<Layer, number>();
  return layers.map((layer) => {
    const { name, line: written } = layer.origin;
    // The page shows lines of the project's own file.
    const line = written.file === undefined ? written.number : undefined;
    uses.set(layer, (uses.get(layer) ?? 0) + 1);
    const id = hashOf([groupId, foldName(name), uses.get(layer)]).slice(0, ID_LENGTH);
    const children = entriesOf(layer.children, id);
    return { id, name, type: layer.type, mode: layer.common.mode, line, shown: true, children };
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
export function outlineOf(layers: readonly Layer[], wish: Pick<Wish, 'hidden' | 'solo'>): LayerEntry[] {
  const hidden = new Set(wish.hidden);
  const mark = (entries: readonly LayerEntry[], [next, ...rest]: string[], groupShown: boolean): LayerEntry[] =>
    entries.map((entry) => {
      const shown = groupShown && (next === undefined ? !hidden.has(entry.id) : entry.id === next);
      return { ...entry, shown, children: mark(entry.children, rest, shown) };
    });
  const entries = entriesOf(layers, '');
  return mark(entries, routeTo(wish.solo, entries), true);
}

/** `entries` is the outline of the layers that `layers` were made from. */
export function keepShown(layers: readonly SceneLayer[], entries: readonly LayerEntry[]): SceneLayer[] {
  return layers.flatMap((layer, index) => {
    const { shown, children } = entries[index]!;
    return shown ? [{ ...layer, children: keepShown(layer.children, children) }] : [];
  });
}
