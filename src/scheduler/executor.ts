/** Where tiles are rendered. Nothing below the scheduler knows which executor is in use. */
import { wholeRegion, type Pass, type Tally, type Target } from '../compositor/pass.js';
import type { Scene } from '../compositor/scene.js';
import type { Fingerprint } from '../disk/fingerprint.js';
import type { Rect } from '../geometry/view.js';
import { passFor, type Goal } from '../passes/goal.js';
import type { Findings } from './findings.js';

/** A piece of work: a rectangle of the pass that answers a goal, or of a pass that this one depends on. */
export interface Part {
  readonly goal: Goal;
  readonly pass: Pass;
  readonly region: Rect;
}

export function partFor(scene: Scene, goal: Goal): Part {
  const pass = passFor(scene, goal);
  return { goal, pass, region: wholeRegion(pass.grid) };
}

/** The path of each source, by its content hash. */
export interface SourcePaths extends ReadonlyMap<string, string> {
  /** By path. Absent for files that nothing else writes, such as a worker's own copies. */
  readonly fingerprints?: ReadonlyMap<string, Fingerprint>;
}

/** Copies the result of a pass that was finished elsewhere into `bytes`. */
export type Fetch = (bytes: Uint8Array) => Promise<void>;

export interface SceneRequest {
  readonly scene: Scene;
  readonly paths: SourcePaths;
  readonly signal: AbortSignal;
  /** On a farm's worker, the results that its build already has, by the keys of their passes. */
  readonly finished?: ReadonlyMap<string, Fetch>;
}

/** A scene that is ready to be rendered. */
export interface Session {
  /** It grows as parts are rendered. */
  readonly findings: Findings;
  /**
   * Fills the part's cells in this process's shared memory, after the passes that they depend on.
   * It has stopped writing by the time it settles, even when it fails or is aborted.
   * @throws SourceError for a source that cannot be decoded.
   */
  render(part: Part, target: Target, onCells?: (count: number) => void): Promise<Tally>;
  close(): void;
}

/** The width of a farm, whose workers come and go. An output that waits for them costs little but its canvases. */
export const FARM_WIDTH = 128;

export interface Executor {
  /** How many outputs it takes to keep it busy. */
  readonly width: number;
  /** About how much of this process's memory the sources of a scene will take. */
  sourceBytes(scene: Scene): number;
  open(request: SceneRequest): Promise<Session>;
  close(): Promise<void>;
}
