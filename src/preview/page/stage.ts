/** The picture and how it is being looked at. Each change is drawn once, at the next frame. */
import type { Size } from '../../geometry/view.js';
import type { Picture } from '../protocol.js';
import { FlatCamera, InsideCamera, type Camera, type Label, type Point, type Setting } from './camera.js';
import { byId, element, part } from './dom.js';
import type { Gl } from './gl.js';
import { Display, type Look } from './display.js';
import { showReadout, showSize } from './readout.js';

function labelOf({ text, at: [x, y] }: Label, className: string): HTMLElement {
  const label = element('span', className, text);
  label.style.left = `${50 + 50 * x}%`;
  label.style.top = `${50 - 50 * y}%`;
  return label;
}

export class Stage implements Setting, Look {
  readonly canvas: HTMLCanvasElement;
  readonly insideCamera = new InsideCamera(this);
  readonly flatCamera = new FlatCamera(this);
  picture: Picture | undefined;
  camera: Camera = this.insideCamera;
  stops = 0;
  horizon = false;
  grid = false;
  #display: Display;
  #cursor: Point | undefined;
  #stale = true;
  #scheduled = false;

  /** `onRestored` must bring the picture again: a context that was lost comes back empty. */
  constructor(canvas: HTMLCanvasElement, gl: Gl, onRestored: () => void) {
    this.canvas = canvas;
    this.#display = new Display(gl);
    new ResizeObserver(() => this.change()).observe(canvas);
    canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
    canvas.addEventListener('webglcontextrestored', () => {
      this.#display = new Display(gl);
      onRestored();
    });
  }

  get size(): Size {
    return { width: Math.max(1, this.canvas.clientWidth), height: Math.max(1, this.canvas.clientHeight) };
  }

  get maxSide(): number {
    return this.#display.maxSide;
  }

  get cursor(): Point | undefined {
    return this.#cursor;
  }

  set cursor(point: Point | undefined) {
    this.#cursor = point;
    this.#schedule();
  }

  show(picture: Picture, halves: Uint16Array): void {
    const first = !this.picture;
    this.picture = picture;
    this.#display.load(picture, halves);
    if (first) this.insideCamera.reset();
    showSize(picture);
    this.change();
  }

  /** With no changes, it says that the camera has moved. */
  change(changes: Partial<Look> = {}): void {
    Object.assign(this, changes);
    this.#stale = true;
    this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    requestAnimationFrame(() => {
      this.#scheduled = false;
      if (this.#stale) this.#paint();
      this.#stale = false;
      const cursor = this.#cursor;
      const [direction, color] = cursor ? [this.camera.directionAt(cursor), this.#display.colorAt(this, cursor)] : [];
      if (this.picture) showReadout(this.picture, direction, color);
    });
  }

  #paint(): void {
    const { canvas, camera, size, stops, horizon, grid } = this;
    for (const side of ['width', 'height'] as const) {
      const pixels = Math.round(size[side] * devicePixelRatio);
      if (canvas[side] !== pixels) canvas[side] = pixels;
    }
    this.#display.paint(this);

    const labels = camera.inside && !grid ? [] : camera.labels();
    part('labels').replaceChildren(...labels.map((label) => labelOf(label, camera.inside ? 'direction' : '')));
    part('camera').textContent = camera.describe();
    part('stops').textContent = `${stops > 0 ? '+' : ''}${stops.toFixed(2)} EV`;
    byId('exposure', HTMLInputElement).valueAsNumber = stops;
    for (const [id, on] of Object.entries({ inside: camera.inside, flat: !camera.inside, horizon, grid }))
      part(id).setAttribute('aria-pressed', String(on));
  }
}
