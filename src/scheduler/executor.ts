/** Where tiles are rendered. Nothing below the scheduler knows which executor is in use. */
import type { Scene } from '../compositor/scene.js';
import type { Target } from '../compositor/shader.js';
import type { Rect, View } from '../geometry/view.js';
import type { Fingerprint } from '../disk/fingerprint.js';

/** A piece of work: a rectangle of one view. */
export interface Part {
  readonly view: View;
  /** On each axis of a pixel. */
  readonly samples: number;
  readonly region: Rect;
}

/** What only showed once a layer's source was decoded. The layer is known by its type and that source's hash. */
export type SourceWarning = { readonly type: string; readonly source: string } & (
  { readonly message: string } | { readonly nonFinite: number }
);

/** A scene that is ready to be rendered. */
export interface Session {
  /** Complete once something has been rendered. */
  readonly warnings?: readonly SourceWarning[];
  /**
   * Fills the part's pixels in this process's shared memory, and returns how many had no finite colour.
   * It has stopped writing by the time it settles, even when it fails or is aborted.
   */
  render(part: Part, target: Target, onPixels: (count: number) => void): Promise<number>;
  close(): Promise<void> | void;
}

/** The path of each source, by its content hash. */
export interface SourcePaths extends ReadonlyMap<string, string> {
  /** By path. Absent for files that nothing else writes, such as a worker's own copies. */
  readonly fingerprints?: ReadonlyMap<string, Fingerprint>;
}

/** The width of a farm, whose workers come and go. An output that waits for them costs little but its canvases. */
export const FARM_WIDTH = 128;

export interface Executor {
  /** How many outputs it takes to keep it busy. */
  readonly width: number;
  /** About how much of this process's memory a session will take. */
  footprint(scene: Scene): number;
  /** This and `Session.render` throw a `SourceError` for a source that cannot be decoded. */
  open(scene: Scene, paths: SourcePaths, signal: AbortSignal): Promise<Session>;
  close(): Promise<void>;
}
