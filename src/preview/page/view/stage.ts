/** Keeps the canvas and the readout in step with the picture and the look. Each change is drawn once, at the next frame. */
import type { Picture } from '../../protocol/stream.js';
import { picture } from '../state.js';
import { Display } from './display.js';
import type { Gl } from './gl.js';
import { changeLook, cursor, insideCamera, look, size } from './look.js';
import { showReading } from './readout.js';

export class Stage {
  readonly #canvas: HTMLCanvasElement;
  #display: Display;
  /** A picture that is not on the GPU yet. Of several that come within a frame, only the last goes there. */
  #arrived: Uint16Array | undefined;
  #stale = true;
  #scheduled = false;

  /** `onRestored` must bring the picture again: a context that was lost comes back empty. */
  constructor(canvas: HTMLCanvasElement, gl: Gl, onRestored: () => void) {
    this.#canvas = canvas;
    this.#display = new Display(gl);
    new ResizeObserver(() => {
      size.value = { width: Math.max(1, canvas.clientWidth), height: Math.max(1, canvas.clientHeight) };
      changeLook();
    }).observe(canvas);
    canvas.addEventListener('webglcontextlost', (event) => event.preventDefault());
    canvas.addEventListener('webglcontextrestored', () => {
      this.#display = new Display(gl);
      onRestored();
    });
    look.subscribe(() => this.#schedule(true));
    cursor.subscribe(() => this.#schedule(false));
  }

  get maxSide(): number {
    return this.#display.maxSide;
  }

  show(next: Picture, halves: Uint16Array): void {
    const isFirst = !picture.peek();
    picture.value = next;
    this.#arrived = halves;
    if (isFirst) insideCamera.reset();
    changeLook();
  }

  #schedule(repaints: boolean): void {
    this.#stale ||= repaints;
    if (this.#scheduled) return;
    this.#scheduled = true;
    requestAnimationFrame(() => {
      if (this.#arrived) this.#display.load(picture.value!, this.#arrived);
      if (this.#stale) this.#paint();
      [this.#arrived, this.#stale, this.#scheduled] = [undefined, false, false];
      const point = cursor.value;
      showReading(point && look.value.camera.directionAt(point), point && this.#display.colorAt(look.value, point));
    });
  }

  #paint(): void {
    for (const side of ['width', 'height'] as const) {
      const pixels = Math.round(size.value[side] * devicePixelRatio);
      if (this.#canvas[side] !== pixels) this.#canvas[side] = pixels;
    }
    this.#display.paint(look.value);
  }
}
