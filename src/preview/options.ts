import type { PlanOptions } from '../plan/options.js';
import type { RunOptions } from '../scheduler/options.js';

export interface PreviewOptions extends Pick<PlanOptions, 'set' | 'confine'>, RunOptions {
  /** 0 takes any that is free. */
  readonly port?: number | undefined;
  /** Ends the preview. */
  readonly signal: AbortSignal;
}
