/**
 * What the page and the server say to each other. A tab posts a `Wish`, and the response is a stream of messages that
 * lasts until the tab wishes for something else. The server therefore remembers nothing of a tab that has gone.
 */
import type { Rect, Size, View } from '../geometry/view.js';
import type { Diagnostic } from '../report/events.js';

export const STREAM_PATH = '/stream';

/** A frame is the lengths of its JSON and of its payload, as two little-endian 32-bit words, and then those two. */
export const FRAME_HEAD_BYTES = 8;

/** Pixels are premultiplied RGBA in half floats, top row first. */
export const PIXEL_BYTES = 8;

export interface Wish {
  /** The first output stands in for one that is not there. */
  readonly output?: string | undefined;
  /** Layer ids. */
  readonly hidden: readonly string[];
  readonly solo?: string | undefined;
  /** The largest texture that the browser takes. */
  readonly maxSide: number;
}

export interface LayerEntry {
  /** The same after a save, as long as the layer keeps its name and its group. */
  readonly id: string;
  readonly name: string;
  readonly type: string;
  readonly mode: string;
  readonly line?: number | undefined;
  /** Whether it is in the picture, given what is hidden or solo. */
  readonly shown: boolean;
  /** Bottom first. */
  readonly children: readonly LayerEntry[];
}

export interface Outline {
  readonly outputs: readonly string[];
  readonly output: string;
  readonly layers: readonly LayerEntry[];
}

/** A cube face, or a whole image. All the panels of a picture have one size. */
export interface Panel {
  readonly view: View;
  /** Where it lies in the flat view, in the output's own pixels. */
  readonly place: Rect;
}

export interface Picture {
  readonly quality: 'draft' | 'full';
  readonly panels: readonly Panel[];
  /** The output's files, laid side by side. */
  readonly files: readonly { readonly name: string; readonly place: Rect }[];
  /** The size that a panel has in the output. Its view is smaller in a draft, or if the browser cannot hold it. */
  readonly trueSize: Size;
  /** The file holds floats. Otherwise it ends at 0 and 1. */
  readonly hdr: boolean;
  /** The numbers are linear light, and have yet to be encoded for a screen. */
  readonly linear: boolean;
  readonly alpha: boolean;
  readonly mirrored: boolean;
}

export interface Status {
  readonly file: string;
  readonly rendering: boolean;
  readonly problems: readonly Diagnostic[];
}

export type Message =
  | ({ readonly kind: 'status' } & Status)
  | ({ readonly kind: 'outline' } & Outline)
  /** Its pixels follow, panel after panel, unless a newer picture cuts in. */
  | ({ readonly kind: 'picture' } & Picture)
  | { readonly kind: 'pixels' };
