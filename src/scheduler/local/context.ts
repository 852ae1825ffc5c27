import type { Machine } from '../../compositor/machine.js';
import type { Emit } from '../../report/events.js';
import type { Pool } from './pool.js';
import type { Store } from './store.js';

/** What this process renders with. */
export interface LocalContext {
  readonly machine: Machine;
  readonly pool: Pool;
  readonly store: Store;
  /** The side of a tile in cells, if the user has chosen one. */
  readonly tile: number | undefined;
  readonly emit: Emit;
}
