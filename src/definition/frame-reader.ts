/** Turns an output with `frames=N` into N outputs, by reading it again at each frame's moment. */
import type { Document } from './document.js';
import { FRAME_KEYS, frameName, momentOf, START } from './frames.js';
import { LIMITS } from './limits.js';
import type { SectionReader } from './section-reader.js';

export interface Frame {
  /** The name in the `output` list. */
  readonly of: string;
  /** From 0. */
  readonly index: number;
  readonly count: number;
}

export class FrameReader {
  readonly #document: Document;
  readonly #only: number | undefined;
  /** Of the whole project so far. */
  #frames = 0;
  #layers = 0;

  /** With `only`, each output gives that frame alone, or its last. */
  constructor(document: Document, only?: number) {
    this.#document = document;
    this.#only = only;
  }

  /** `readOutput` reads `section` at the document's moment. */
  read<T extends { readonly name: string }>(section: SectionReader, readOutput: () => T): (T & { frame?: Frame })[] {
    const { frames: count, loop } = section.read(FRAME_KEYS);
    if (count === undefined) {
      if (loop && !section.broken) section.warn('loop', '"loop" has no effect without "frames".');
      return [readOutput()];
    }
    const readFrame = (index: number): T & { frame: Frame } => {
      this.#document.moment = momentOf(index, count, loop);
      const output = readOutput();
      this.#document.moment = START;
      return { ...output, name: frameName(output.name, index), frame: { of: output.name, index, count } };
    };
    const before = this.#document.followed;
    const first = readFrame(0);
    if (!this.#admits(section, count, this.#document.followed - before)) return [first];
    if (this.#only !== undefined) return [this.#only === 0 ? first : readFrame(Math.min(this.#only, count - 1))];
    return [first, ...Array.from({ length: count - 1 }, (_, index) => readFrame(index + 1))];
  }

  #admits(section: SectionReader, frames: number, layersEach: number): boolean {
    this.#frames += frames;
    this.#layers += frames * layersEach;
    if (this.#frames > LIMITS.frames) {
      section.error('frames', `The project has more frames than the limit of ${LIMITS.frames}.`);
    } else if (this.#layers > LIMITS.frameLayers) {
      section.error(
        'frames',
        `Over all its frames, the project has more than the limit of ${LIMITS.frameLayers} layers.`,
      );
    } else {
      return true;
    }
    return false;
  }
}
