/** The list of layers, top first as in a paint program. Rows are dragged to reorder them, or into a group. */
import { signal } from '@preact/signals';
import { allEntries, type LayerEntry, type Slot } from '../../protocol/outline.js';
import { Icon, IconButton, iconOfType } from '../controls/icon.js';
import { moveLayer, toggleHidden, turnTo } from '../layer-actions.js';
import { choose, editable, request, selectedLayer, selection } from '../state.js';

type Side = 'above' | 'below' | 'inside';

const dragged = signal<LayerEntry | undefined>(undefined);
const dropping = signal<{ readonly id: string; readonly side: Side } | undefined>(undefined);

/** The lower half of a group's row stands for the top of its layers, which are listed under it. */
function sideOf(event: DragEvent, target: LayerEntry): Side {
  const { top, height } = (event.currentTarget as Element).getBoundingClientRect();
  return event.clientY < top + height / 2 ? 'above' : target.type === 'group' ? 'inside' : 'below';
}

function slotBeside({ slot, name, children }: LayerEntry, side: Side): Slot {
  if (side === 'inside') return { section: name, key: 'layers', index: (children.at(-1)?.slot.index ?? -1) + 1 };
  return { ...slot, index: slot.index + (side === 'above' ? 1 : 0) };
}

/** A layer stays in its kind of list, and out of itself. */
const accepts = (target: LayerEntry, layer: LayerEntry | undefined): layer is LayerEntry =>
  layer?.slot.key === target.slot.key && !allEntries([layer]).some(({ name }) => name === target.name);

function dragHandlers(layer: LayerEntry) {
  return {
    draggable: editable.value && layer.slot.key !== 'mask',
    onDragStart(event: DragEvent) {
      // Firefox starts no drag that carries nothing.
      event.dataTransfer?.setData('text/plain', layer.name);
      dragged.value = layer;
    },
    onDragOver(event: DragEvent) {
      if (!accepts(layer, dragged.value)) return;
      event.preventDefault();
      const side = sideOf(event, layer);
      if (dropping.value?.id !== layer.id || dropping.value.side !== side) dropping.value = { id: layer.id, side };
    },
    onDragLeave: () => (dropping.value = undefined),
    onDrop(event: DragEvent) {
      event.preventDefault();
      if (accepts(layer, dragged.value)) moveLayer(dragged.value, slotBeside(layer, sideOf(event, layer)));
    },
    onDragEnd: () => (dragged.value = dropping.value = undefined),
  };
}

function Row({ layer, canHide }: { layer: LayerEntry; canHide: boolean }) {
  const { id, name, type, mode, shown, slot } = layer;
  const { hidden, solo } = request.value;
  const isSelected = selectedLayer.value?.id === id;
  const kind = [slot.key === 'mask' && 'mask', type, mode !== 'normal' && mode].filter(Boolean).join(' · ');
  const classes = [
    'layer',
    !shown && 'absent',
    isSelected && 'selected',
    dropping.value?.id === id && dropping.value.side,
  ];
  return (
    <div class={classes.filter(Boolean).join(' ')} {...dragHandlers(layer)}>
      <div
        class="choose"
        role="button"
        tabIndex={0}
        aria-pressed={isSelected}
        onKeyDown={(event) => (event.key === 'Enter' || event.key === ' ') && (selection.value = id)}
        onClick={() => (selection.value = id)}
        onDblClick={() => turnTo(layer)}
      >
        <Icon name={slot.key === 'mask' ? 'mask' : iconOfType(type)} />
        <bdi class="name">{name}</bdi>
        <span class="kind">{kind}</span>
      </div>
      {canHide && (
        <>
          <button
            class="solo"
            title={`Solo ${name}`}
            aria-pressed={solo === id}
            onClick={() => choose({ solo: solo === id ? undefined : id })}
          >
            Solo
          </button>
          <IconButton
            icon={hidden.includes(id) ? 'hidden' : 'shown'}
            title={`Show ${name}`}
            pressed={!hidden.includes(id)}
            onClick={() => toggleHidden(layer)}
          />
        </>
      )}
    </div>
  );
}

function itemsOf(layers: readonly LayerEntry[], canHide: boolean) {
  return layers.toReversed().map((layer) => (
    <li key={layer.id}>
      <Row layer={layer} canHide={canHide} />
      {layer.attachments.length + layer.children.length > 0 && (
        <ul>
          {itemsOf(layer.attachments, false)}
          {itemsOf(layer.children, canHide)}
        </ul>
      )}
    </li>
  ));
}

/** The arrows select the next row. Tab does not, as it has to pass them all on its way to the keys. */
function moveFocus(event: KeyboardEvent): void {
  const step = event.altKey ? 0 : Number(event.key === 'ArrowDown') - Number(event.key === 'ArrowUp');
  if (step === 0) return;
  event.preventDefault();
  const rows = [...document.querySelectorAll<HTMLElement>('#layers .choose')];
  const next = rows[rows.findIndex((row) => row.parentElement!.contains(event.target as Node)) + step];
  next?.focus();
  next?.click();
}

export const LayerTree = ({ layers }: { layers: readonly LayerEntry[] }) => (
  <ul id="layers" onKeyDown={moveFocus}>
    {itemsOf(layers, true)}
  </ul>
);
