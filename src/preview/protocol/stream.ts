/**
 * How a tab gets its pictures. It posts a `PreviewRequest`, and the response is a stream of messages that lasts until
 * the tab asks for something else. The server therefore remembers nothing of a tab that has gone.
 */
import type { Vec3 } from '../../geometry/vector.js';
import type { Rect, Size, View } from '../../geometry/view.js';
import type { Diagnostic } from '../../report/events.js';
import type { EditorState } from './commands.js';
import type { Outline } from './outline.js';

export const STREAM_PATH = '/stream';
export const PIXEL_PATH = '/pixel';
export const CATALOG_PATH = '/keys.json';

/** A packet is the lengths of its JSON and of its payload, as two little-endian 32-bit words, and then those two. */
export const PACKET_HEAD_BYTES = 8;

/** Pixels are premultiplied RGBA in half floats, top row first. */
export const PIXEL_BYTES = 8;

export interface PreviewRequest {
  /** The first output stands in for one that is not there. */
  readonly output?: string | undefined;
  /** From 0, for an output with `frames`. */
  readonly frame?: number | undefined;
  /** From 0, for an output that is a prefiltered chain. */
  readonly level?: number | undefined;
  /** Layer ids. */
  readonly hidden: readonly string[];
  readonly solo?: string | undefined;
  /** The largest texture that the browser takes. */
  readonly maxSide: number;
  /** Whether to send the maps that light the balls. */
  readonly balls?: boolean | undefined;
}

/** Asks for one pixel of the full picture in 32-bit floats. The answer is its straight RGBA, or `null`. */
export interface PixelRequest extends PreviewRequest {
  readonly direction: Vec3;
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
  /** The largest value that the file holds, if it holds floats and has one. */
  readonly ceiling?: number | undefined;
  /** The numbers are linear light, and have yet to be encoded for a screen. */
  readonly linear: boolean;
  /** The colours written in the definition are taken as linear light. */
  readonly blendsLinear: boolean;
  readonly alpha: boolean;
  readonly mirrored: boolean;
}

/** A panorama of what a ball of one finish reflects. Its pixels are the packet's payload. */
export interface BallMap extends Size, Pick<Picture, 'linear'> {
  readonly finish: 'mirror' | 'rough' | 'matt';
}

export interface Status {
  readonly file: string;
  readonly rendering: boolean;
  readonly problems: readonly Diagnostic[];
  /** The tab has shown the secret. */
  readonly editable: boolean;
  readonly editor: EditorState;
}

export type Message =
  | ({ readonly kind: 'status' } & Status)
  | ({ readonly kind: 'outline' } & Outline)
  /** Its pixels follow, panel after panel, unless a newer picture cuts in. */
  | ({ readonly kind: 'picture' } & Picture)
  | { readonly kind: 'pixels' }
  | ({ readonly kind: 'ball' } & BallMap);
