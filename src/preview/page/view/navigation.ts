/** The pointer on the sky → the camera. */
import { changeLook, cursor, look, pointAt } from './look.js';
import { copyAngles } from './readout.js';

/** A press that strays no further than this is a click. */
export const CLICK_PIXELS = 4;
const WHEEL_PIXELS_A_DOUBLING = 400;
const WHEEL_LINE_PIXELS = 33;

function bindDrag(canvas: HTMLCanvasElement): void {
  let held: PointerEvent | undefined;
  let dragging = false;
  canvas.addEventListener('pointerdown', (event) => {
    if (event.button !== 0 || !event.isPrimary) return;
    held = event;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener('pointermove', (event) => {
    if (!held || !event.isPrimary) return;
    dragging ||= Math.hypot(event.x - held.x, event.y - held.y) > CLICK_PIXELS;
    canvas.classList.toggle('dragging', dragging);
    if (!dragging) return;
    look.value.camera.drag(pointAt(held), pointAt(event));
    changeLook();
    held = event;
  });
  canvas.addEventListener('pointerup', (event) => {
    if (held && !dragging) void copyAngles(pointAt(event));
  });
  canvas.addEventListener('lostpointercapture', () => {
    [held, dragging] = [undefined, false];
    canvas.classList.remove('dragging');
  });
}

export function bindNavigation(canvas: HTMLCanvasElement): void {
  bindDrag(canvas);
  // The readout and the wheel also work over a handle.
  const viewport = canvas.parentElement!;
  viewport.addEventListener('pointermove', (event) => {
    if (event.isPrimary) cursor.value = pointAt(event);
  });
  viewport.addEventListener('pointerleave', () => (cursor.value = undefined));
  const zoom = (event: WheelEvent): void => {
    if ((event.target as Element).closest('#problems')) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : WHEEL_LINE_PIXELS);
    look.value.camera.zoom(2 ** (-pixels / WHEEL_PIXELS_A_DOUBLING), pointAt(event));
    changeLook();
  };
  viewport.addEventListener('wheel', zoom, { passive: false });
}
