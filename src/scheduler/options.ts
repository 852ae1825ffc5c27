import type { Emit } from './events.js';

export interface PlanOptions {
  /** Builds these outputs alone. */
  readonly only?: readonly string[] | undefined;
  /** Takes the place of every `output_path`. */
  readonly out?: string | undefined;
  /** Each `section.key=value`, in place of the definition's own. */
  readonly set?: readonly string[] | undefined;
  /** Refuses to read or write outside this folder. */
  readonly confine?: string | undefined;
}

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

export interface BuildOptions extends PlanOptions, RunOptions {
  /** Builds even what is up to date. */
  readonly force?: boolean | undefined;
  /** The `redis://` or `rediss://` URL of a farm. Its workers then render, and this process encodes. */
  readonly redis?: string | undefined;
  /** From 0 to 1. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}
