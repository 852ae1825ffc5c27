/** The keyboard. */
import { clamp } from '../../geometry/vector.js';
import type { LayerEntry } from '../protocol/outline.js';
import { copyLayer, removeLayer, shiftLayer, turnTo } from './layer-actions.js';
import { send } from './link/commands.js';
import { playing, stepFrame } from './playback.js';
import { choose, editable, request, selectedLayer } from './state.js';
import { BEARINGS, type Point } from './view/camera.js';
import { changeLook, cursor, face, flatCamera, insideCamera, look, MOST_STOPS } from './view/look.js';
import { copyAngles } from './view/readout.js';

const MIDDLE: Point = [0, 0];
const KEY_STEP = 0.1;
const KEY_ZOOM = 1.25;

type Actions = ReadonlyMap<string, () => unknown>;

const turn = (x: number, y: number) => () => look.value.camera.drag([x * KEY_STEP, y * KEY_STEP], MIDDLE);
const zoom = (factor: number) => () => look.value.camera.zoom(factor, MIDDLE);
const expose = (stops: number) => () => changeLook({ stops: clamp(look.value.stops + stops, -MOST_STOPS, MOST_STOPS) });
const toggle = (name: 'grid' | 'horizon' | 'handles') => () => changeLook({ [name]: !look.value[name] });
const onLayer = (act: (layer: LayerEntry) => void) => () => selectedLayer.value && act(selectedLayer.value);

const VIEW_KEYS: Actions = new Map([
  ...Object.entries({
    arrowleft: turn(-1, 0),
    arrowright: turn(1, 0),
    arrowup: turn(0, 1),
    arrowdown: turn(0, -1),
    '+': zoom(KEY_ZOOM),
    '=': zoom(KEY_ZOOM),
    '-': zoom(1 / KEY_ZOOM),
    '[': expose(-0.5),
    ']': expose(0.5),
    '0': () => look.value.camera.reset(),
    ',': () => stepFrame(-1),
    '.': () => stepFrame(1),
    b: () => choose({ balls: !request.value.balls }),
    c: () => copyAngles(cursor.value ?? MIDDLE),
    f: onLayer(turnTo),
    g: toggle('grid'),
    h: toggle('horizon'),
    m: toggle('handles'),
    p: () => (playing.value = !playing.value),
    v: () => changeLook({ camera: look.value.camera.inside ? flatCamera : insideCamera }),
  }),
  ...BEARINGS.map(([, direction], index) => [String(index + 1), () => face(direction)] as const),
]);

/** What has been typed into a box is sent when the box loses the focus, and must go first. */
const afterTyping = (kind: 'save' | 'build') => () => {
  if (isTextBox(document.activeElement)) document.activeElement.blur();
  void send({ kind });
};

/** These two also work while the user is typing. */
const FILE_KEYS: Actions = new Map([
  ['ctrl+s', afterTyping('save')],
  ['ctrl+b', afterTyping('build')],
]);

const EDIT_KEYS: Actions = new Map(
  Object.entries({
    'ctrl+z': () => send({ kind: 'undo' }),
    'ctrl+shift+z': () => send({ kind: 'redo' }),
    'ctrl+y': () => send({ kind: 'redo' }),
    'ctrl+d': onLayer(copyLayer),
    delete: onLayer(removeLayer),
    'alt+arrowup': onLayer((layer) => shiftLayer(layer, 1)),
    'alt+arrowdown': onLayer((layer) => shiftLayer(layer, -1)),
  }),
);

function isTextBox(element: unknown): element is HTMLInputElement {
  return element instanceof HTMLInputElement && element.type !== 'range' && element.type !== 'checkbox';
}

/** Such as `ctrl+shift+z`. Cmd counts as Ctrl. */
function chordOf(event: KeyboardEvent): string {
  const key = event.key.toLowerCase();
  // Many keyboards need AltGr for the brackets, and Windows reports that as Ctrl and Alt.
  if (event.getModifierState('AltGraph')) return key;
  if (event.ctrlKey || event.metaKey) return `ctrl+${event.shiftKey ? 'shift+' : ''}${key}`;
  return event.altKey ? `alt+${key}` : key;
}

function actionFor(event: KeyboardEvent): (() => unknown) | undefined {
  const [chord, { target }] = [chordOf(event), event];
  const editing = editable.value ? (FILE_KEYS.get(chord) ?? EDIT_KEYS.get(chord)) : undefined;
  // Among the keys, Delete would be taken to mean the value, and not the whole layer.
  if (chord === 'delete' && (target as Element).closest('#inspector')) return undefined;
  // A box that holds nothing unsent has no undo of its own to offer.
  if (isTextBox(target))
    return FILE_KEYS.has(chord) || (/\+[yz]$/.test(chord) && !target.dataset.typing) ? editing : undefined;
  if (target instanceof HTMLSelectElement) return chord.startsWith('ctrl+') ? editing : undefined;
  return (
    editing ?? (target instanceof HTMLInputElement && chord.startsWith('arrow') ? undefined : VIEW_KEYS.get(chord))
  );
}

export function bindShortcuts(): void {
  document.addEventListener('keydown', (event) => {
    const action = event.defaultPrevented || document.querySelector('dialog[open]') ? undefined : actionFor(event);
    if (!action) return;
    event.preventDefault();
    action();
    changeLook();
  });
}
