/** What can be done to layers, whether by a button, a key or a drop. */
import type { Change, Occupant } from '../protocol/commands.js';
import { allEntries, type LayerEntry, type Slot } from '../protocol/outline.js';
import { send, settled } from './link/commands.js';
import { choose, entries, outline, request, selectedLayer, selection } from './state.js';
import { face, insideCamera, layerAngles } from './view/look.js';

const occupantOf = ({ slot, name }: LayerEntry): Occupant => ({ ...slot, name });

const isInList = ({ slot }: LayerEntry, list: Omit<Slot, 'index'>): boolean =>
  slot.section.toLowerCase() === list.section.toLowerCase() && slot.key === list.key;

/** Selects the layer that the change makes, or the one of this name, once it is in the outline. */
async function changeAndSelect(change: Change, list: Slot, name?: string): Promise<void> {
  const reply = await send(change);
  if (!reply) return;
  await settled();
  const found = entries.value.filter((entry) => entry.name === (reply.created ?? name) && isInList(entry, list));
  if (found.length > 0 && !found.some(({ id }) => id === selection.value)) selection.value = found[0]!.id;
}

/** The selected layer, or the one that the selected mask or cloud belongs to. */
function anchorLayer(): LayerEntry | undefined {
  const selected = selectedLayer.value;
  if (!selected || selected.slot.key === 'layers') return selected;
  return entries.value.findLast(
    (entry) => entry.slot.key === 'layers' && allEntries(entry.attachments).includes(selected),
  );
}

/** A new layer goes above the selected one, or on top. A group goes around the selected one. */
export function addLayer(type: string, name?: string, into?: Slot): void {
  const anchor = anchorLayer() ?? outline.value?.layers.at(-1);
  const around = type === 'group' && !into ? anchor?.name : undefined;
  const above = anchor && { ...anchor.slot, index: anchor.slot.index + (around === undefined ? 1 : 0) };
  const to = into ?? above ?? { section: outline.value!.sections[1]!.name, key: 'layers', index: 0 };
  const { yaw, pitch } = layerAngles(insideCamera.directionAt([0, 0]));
  void changeAndSelect({ kind: 'add', to, type, name, around, facing: [Math.round(yaw), Math.round(pitch)] }, to);
}

export function copyLayer(layer: LayerEntry): void {
  if (layer.slot.key !== 'mask') void changeAndSelect({ kind: 'copy', layer: occupantOf(layer) }, layer.slot);
}

const siblingsOf = (layer: LayerEntry): LayerEntry[] =>
  [outline.value?.layers ?? [], ...entries.value.flatMap(({ children, attachments }) => [children, attachments])]
    .find((list) => list.includes(layer))
    ?.filter((entry) => isInList(entry, layer.slot)) ?? [];

/** The layer `steps` places higher in the same list. */
export function neighbourOf(layer: LayerEntry, steps: number): LayerEntry | undefined {
  const siblings = siblingsOf(layer);
  return siblings[siblings.indexOf(layer) + steps];
}

export function removeLayer(layer: LayerEntry): void {
  const next = neighbourOf(layer, -1) ?? neighbourOf(layer, 1);
  void changeAndSelect({ kind: 'remove', layer: occupantOf(layer) }, layer.slot, next?.name);
}

export function moveLayer(layer: LayerEntry, to: Slot): void {
  void changeAndSelect({ kind: 'move', layer: occupantOf(layer), to }, to, layer.name);
}

/** 1 is up, and −1 down. */
export function shiftLayer(layer: LayerEntry, direction: 1 | -1): void {
  const slot = neighbourOf(layer, direction)?.slot;
  if (slot) moveLayer(layer, { ...slot, index: slot.index + (direction > 0 ? 1 : 0) });
}

export function toggleHidden({ id }: LayerEntry): void {
  const { hidden } = request.value;
  choose({ hidden: hidden.includes(id) ? hidden.filter((other) => other !== id) : [...hidden, id] });
}

/** Turns the camera to the layer's sun, or to its middle. */
export function turnTo({ id }: LayerEntry): void {
  const handle = outline.value?.handles.find(({ layer }) => layer === id);
  if (handle) face(handle.direction);
}
