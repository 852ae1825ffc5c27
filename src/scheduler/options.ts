import type { Emit } from '../report/events.js';

export interface RunOptions {
  /** One for each core by default. */
  readonly threads?: number | undefined;
  /** The side of a tile in pixels. */
  readonly tile?: number | undefined;
  /** In bytes. Work waits rather than take more. */
  readonly memory?: number | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly onEvent?: Emit | undefined;
}
