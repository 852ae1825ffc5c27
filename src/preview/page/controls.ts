/** Pointer, keyboard and toolbar → the stage. */
import { clamp } from '../../geometry/vector.js';
import { BEARINGS, type Point } from './camera.js';
import { byId, part } from './dom.js';
import { copyAngles } from './readout.js';
import type { Stage } from './stage.js';

const MIDDLE: Point = [0, 0];
/** A press that strays no further than this is a click. */
const CLICK_PIXELS = 4;
const KEY_STEP = 0.1;
const KEY_ZOOM = 1.25;
const WHEEL_PIXELS_A_DOUBLING = 400;
const WHEEL_LINE_PIXELS = 33;

function copyAt({ camera, picture }: Stage, point: Point): void {
  const direction = camera.directionAt(point);
  if (picture && direction) void copyAngles(picture, direction);
}

function bindPointer(stage: Stage): void {
  const { canvas } = stage;
  const pointOf = ({ clientX, clientY }: MouseEvent): Point => {
    const { left, top, width, height } = canvas.getBoundingClientRect();
    return [(2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height];
  };
  let held: PointerEvent | undefined;
  let dragging = false;

  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    held = event;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', (event) => {
    if (!event.isPrimary) return;
    dragging ||= held !== undefined && Math.hypot(event.x - held.x, event.y - held.y) > CLICK_PIXELS;
    canvas.classList.toggle('dragging', dragging);
    stage.cursor = pointOf(event);
    if (!held || !dragging) return;
    stage.camera.drag(pointOf(held), pointOf(event));
    stage.change();
    held = event;
  });
  canvas.addEventListener('pointerup', (event) => {
    if (held && !dragging) copyAt(stage, pointOf(event));
  });
  canvas.addEventListener('lostpointercapture', () => {
    [held, dragging] = [undefined, false];
    canvas.classList.remove('dragging');
  });
  canvas.addEventListener('pointerleave', () => (stage.cursor = undefined));
  canvas.addEventListener(
    'wheel',
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PIXELS);
      stage.camera.zoom(2 ** (-pixels / WHEEL_PIXELS_A_DOUBLING), pointOf(event));
      stage.change();
    },
    { passive: false },
  );
}

function keyActions(stage: Stage): ReadonlyMap<string, () => void> {
  const { min, max } = byId('exposure', HTMLInputElement);
  const look = (x: number, y: number) => () => stage.camera.drag([x * KEY_STEP, y * KEY_STEP], MIDDLE);
  const zoom = (factor: number) => () => stage.camera.zoom(factor, MIDDLE);
  const expose = (stops: number) => () => stage.change({ stops: clamp(stage.stops + stops, Number(min), Number(max)) });
  const faces = BEARINGS.map(([, direction], index) => {
    const turn = (): void => {
      stage.insideCamera.face(direction);
      stage.change({ camera: stage.insideCamera });
    };
    return [String(index + 1), turn] as const;
  });
  const actions = {
    arrowleft: look(-1, 0),
    arrowright: look(1, 0),
    arrowup: look(0, 1),
    arrowdown: look(0, -1),
    '+': zoom(KEY_ZOOM),
    '=': zoom(KEY_ZOOM),
    '-': zoom(1 / KEY_ZOOM),
    '[': expose(-0.5),
    ']': expose(0.5),
    '0': () => stage.camera.reset(),
    c: () => copyAt(stage, stage.cursor ?? MIDDLE),
    g: () => stage.change({ grid: !stage.grid }),
    h: () => stage.change({ horizon: !stage.horizon }),
    v: () => stage.change({ camera: stage.camera.inside ? stage.flatCamera : stage.insideCamera }),
  };
  return new Map([...Object.entries(actions), ...faces]);
}

function bindKeys(stage: Stage): void {
  const actions = keyActions(stage);
  document.addEventListener('keydown', (event) => {
    // Many keyboards need AltGr for the brackets, and Windows reports that as Ctrl and Alt.
    const chord = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph');
    const taken =
      event.key.startsWith('Arrow') && (event.target === part('output') || event.target === part('exposure'));
    const action = actions.get(event.key.toLowerCase());
    if (!action || chord || taken) return;
    event.preventDefault();
    action();
    stage.change();
  });
}

function bindToolbar(stage: Stage): void {
  const exposure = byId('exposure', HTMLInputElement);
  exposure.oninput = () => stage.change({ stops: exposure.valueAsNumber });
  part('stops').onclick = () => stage.change({ stops: 0 });
  part('inside').onclick = () => stage.change({ camera: stage.insideCamera });
  part('flat').onclick = () => stage.change({ camera: stage.flatCamera });
  part('horizon').onclick = () => stage.change({ horizon: !stage.horizon });
  part('grid').onclick = () => stage.change({ grid: !stage.grid });
}

export function bindControls(stage: Stage): void {
  bindPointer(stage);
  bindKeys(stage);
  bindToolbar(stage);
}
