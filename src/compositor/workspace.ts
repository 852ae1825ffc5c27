/** The memory in which one thread shades: the block's rays and colours, and what its layers ask for. */
import { LIMITS } from '../definition/limits.js';
import type { Orientation } from '../geometry/vector.js';
import { offset, type Address, type Colors, type Matrix, type Pointer, type Rays } from './address.js';
import { COLOR_BYTES, PAGE_BYTES, PLANE_BYTES } from './codes.js';
import { PERMANENT, type Machine } from './machine.js';

/** How many planes each kind takes. The kernels' aliases of the same names say what is in them. */
const PLANE_COUNTS = { Plane: 1, Vectors: 3, SunAngles: 3, Colors: 4, CloudPoints: 6, Rays: 9, Places: 19 };

type PlaneKind = keyof typeof PLANE_COUNTS;

/** Room for a texture's `Places`, and as much again. */
const PLANES_A_LAYER = 40;

/** The sum of a pixel's samples, one sample, a layer at each depth of groups, and the fill of the last one's sun. */
const STACKED_COLORS = LIMITS.groupDepth + 4;

/** One page, less the few bytes that the heap adds. It holds the matrices of some hundreds of layers. */
const CHUNK_BYTES = PAGE_BYTES - 64;

/** The most that a pass may ask of its streamed input at a time: 256 × 256 pixels of four floats. */
export const STREAM_BYTES = 2 ** 20;

/** What a layer or a projection is lent while it is being prepared. */
export interface Loans {
  /** Planes of its own. Other layers use the same memory, so they hold nothing from one `paint` to the next. */
  readonly planes: <Kind extends PlaneKind>(kind: Kind) => Pointer<Kind>;
  /** A few floats that no other layer touches. */
  readonly floats: (count: number) => Address;
  /** A copy of `rows` that the kernels can read. */
  readonly matrix: (rows: Orientation) => Matrix;
}

export class Workspace {
  readonly rays: Rays;
  /** The first of a stack; see `nextColors`. */
  readonly colors: Colors;
  readonly #machine: Machine;
  readonly #layerPlanes: number;
  readonly #chunks: Address[] = [];
  #streamBuffer: Address | undefined;
  #chunk = 0;
  #used = 0;

  constructor(machine: Machine) {
    machine.kernels.attachThread(PERMANENT);
    const planeBytes = (PLANE_COUNTS.Rays + PLANES_A_LAYER) * PLANE_BYTES;
    const start: number = machine.allocate(PERMANENT, planeBytes + STACKED_COLORS * COLOR_BYTES);
    this.#machine = machine;
    this.rays = start as Rays;
    this.#layerPlanes = start + PLANE_COUNTS.Rays * PLANE_BYTES;
    this.colors = (start + planeBytes) as Colors;
  }

  /** Takes back all that was lent, so a workspace serves one pass at a time. */
  reset(): void {
    this.#chunk = this.#used = 0;
  }

  streamBuffer(bytes: number): Address {
    if (bytes > STREAM_BYTES) throw new RangeError(`${bytes} bytes are too many to stream at once`);
    return (this.#streamBuffer ??= this.#machine.allocate(PERMANENT, STREAM_BYTES));
  }

  lend(): Loans {
    let taken = 0;
    return {
      planes: <Kind extends PlaneKind>(kind: Kind) => {
        const first = taken;
        taken += PLANE_COUNTS[kind];
        if (taken > PLANES_A_LAYER) throw new RangeError(`a layer may have ${PLANES_A_LAYER} planes, not ${taken}`);
        return (this.#layerPlanes + first * PLANE_BYTES) as Pointer<Kind>;
      },
      floats: (count) => this.#floats(count),
      matrix: (rows) => this.#machine.storeMatrix(this.#floats(9), rows),
    };
  }

  #floats(count: number): Address {
    const bytes = 4 * count;
    if (bytes > CHUNK_BYTES) throw new RangeError(`${count} floats are too many to lend`);
    if (this.#used + bytes > CHUNK_BYTES) [this.#chunk, this.#used] = [this.#chunk + 1, 0];
    const chunk = (this.#chunks[this.#chunk] ??= this.#machine.allocate(PERMANENT, CHUNK_BYTES));
    this.#used += bytes;
    return offset(chunk, this.#used - bytes);
  }
}
