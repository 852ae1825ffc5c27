import type { PlanOptions } from '../plan/options.js';
import type { RunOptions } from '../scheduler/options.js';

export interface BuildOptions extends PlanOptions, RunOptions {
  /** Builds even what is up to date. */
  readonly force?: boolean | undefined;
  /** The `redis://` or `rediss://` URL of a farm. Its workers then render, and this process encodes. */
  readonly redis?: string | undefined;
  /** From 0 to 1. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}
