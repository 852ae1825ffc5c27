/** Steps through the frames of an output, and plays them as fast as their drafts come. */
import { effect, signal } from '@preact/signals';
import { choose, outline, picture, request } from './state.js';

/** No faster than a film. */
const FRAME_MS = 1000 / 24;

export const playing = signal(false);

export function stepFrame(steps: number): void {
  const frame = outline.peek()?.frame;
  if (frame)
    choose({ frame: (Math.min(request.peek().frame ?? 0, frame.count - 1) + steps + frame.count) % frame.count });
  else playing.value = false;
}

let lastStep = 0;

effect(() => {
  if (!playing.value || !picture.value) return undefined;
  const timer = setTimeout(
    () => {
      lastStep = performance.now();
      stepFrame(1);
    },
    lastStep + FRAME_MS - performance.now(),
  );
  return () => clearTimeout(timer);
});
