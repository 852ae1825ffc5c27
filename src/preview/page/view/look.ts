/** How the picture is being looked at. None of this reaches the definition. */
import { signal } from '@preact/signals';
import type { Vec3 } from '../../../geometry/vector.js';
import type { Size } from '../../../geometry/view.js';
import { picture } from '../state.js';
import { anglesOf, type Point, type Setting } from './camera.js';
import type { Look } from './display.js';
import { FlatCamera } from './flat-camera.js';
import { InsideCamera } from './inside-camera.js';

/** The exposure of the screen goes this far each way. */
export const MOST_STOPS = 16;

/** Of the canvas, in CSS pixels. */
export const size = signal<Size>({ width: 1, height: 1 });
export const cursor = signal<Point | undefined>(undefined);

const setting: Setting = {
  get size() {
    return size.value;
  },
  get picture() {
    return picture.value;
  },
};

export const insideCamera = new InsideCamera(setting);
export const flatCamera = new FlatCamera(setting);

export const look = signal<Look & { readonly handles: boolean }>({
  camera: insideCamera,
  stops: 0,
  horizon: false,
  grid: false,
  handles: true,
});

/** With no changes, it says that the camera has moved. */
export function changeLook(changes: Partial<typeof look.value> = {}): void {
  look.value = { ...look.peek(), ...changes };
}

export function face(direction: Vec3): void {
  insideCamera.face(direction);
  changeLook({ camera: insideCamera });
}

export function pointAt({ clientX, clientY }: MouseEvent): Point {
  const { left, top, width, height } = document.getElementById('sky')!.getBoundingClientRect();
  return [(2 * (clientX - left)) / width - 1, 1 - (2 * (clientY - top)) / height];
}

/** The style that puts an element at a point. */
export const placedAt = ([x, y]: Point) => ({ left: `${50 + 50 * x}%`, top: `${50 - 50 * y}%` });

/** The angles that put a layer there. An output's `flip` mirrors the sky after its layers have been turned. */
export function layerAngles(direction: Vec3): { yaw: number; pitch: number } {
  const { yawDeg, pitchDeg } = anglesOf(direction);
  const rounded = (degrees: number): number => Math.round(100 * degrees) / 100;
  return { yaw: rounded(picture.value?.mirrored ? -yawDeg : yawDeg), pitch: rounded(pitchDeg) };
}
