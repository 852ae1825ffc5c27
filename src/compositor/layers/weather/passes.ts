/** What is worked out ahead for a deck. Only its shadow depends on the light, and only its shafts on the wind. */
import type { Vec3 } from '../../../geometry/vector.js';
import type { Address } from '../../address.js';
import { cellAt, passType, singleCell, type Grid, type PassResult, type TileFiller } from '../../pass.js';
import { LIGHT_SIDE, NOISE_LEVELS, NOISE_SIDE, PATCH, PUFF_FLOATS, SHAPE_SIDE } from './codes.js';
import { SHAFT_BEARINGS, SHAFT_LENGTHS } from './codes.js';
import { layOutHeaps, MOST_PUFFS, type CloudField } from './heaps.js';

/** A cell of these passes is a whole column of a grid. Each of its levels is four corners, of a byte each. */
const LEVEL_BYTES = 4;

export const levelsIn = ({ cellBytes }: Pick<PassResult, 'cellBytes'>): number => cellBytes / LEVEL_BYTES;

function columns(side: number, levels: number): Grid {
  const patch = { width: PATCH, height: PATCH };
  return { width: side, height: side, cellBytes: levels * LEVEL_BYTES, tile: patch, step: patch, work: 4 * levels };
}

/** The kernels fill one patch at a time. */
const byPatches =
  (levels: number, fill: (out: Address, rowStep: number, left: number, top: number) => void): TileFiller =>
  (tile, target) => {
    for (let top = tile.y; top < tile.y + tile.height; top += PATCH) {
      for (let left = tile.x; left < tile.x + tile.width; left += PATCH)
        fill(cellAt(target, left, top, levels * LEVEL_BYTES), target.rowStep, left, top);
    }
  };

export const cloudNoise = passType<{ wispy: boolean }>({
  name: 'cloud noise',
  kind: 'shade',
  grid: () => columns(NOISE_SIDE, NOISE_LEVELS),
  prepare: ({ wispy }, { kernels }) => byPatches(NOISE_LEVELS, (...patch) => kernels.fillNoise(...patch, wispy)),
});

const PUFF_LIST_FLOATS = 1 + MOST_PUFFS * PUFF_FLOATS;

export const cloudPuffs = passType<CloudField>({
  name: 'cloud puffs',
  kind: 'shade',
  grid: () => singleCell(4 * PUFF_LIST_FLOATS),
  prepare:
    (field, { machine }) =>
    (_, { origin }) =>
      layOutHeaps(field, machine.floats(origin, PUFF_LIST_FLOATS)),
});

/** Its input is the puffs. */
export const cloudHeaps = passType<{ levels: number }>({
  name: 'cloud heaps',
  kind: 'shade',
  grid: ({ levels }) => columns(SHAPE_SIDE, levels),
  prepare: ({ levels }, { kernels, results: [puffs] }) =>
    byPatches(levels, (...patch) => kernels.fillHeaps(...patch, levels, puffs!.address)),
});

/** Its input is the table of billows. */
export const cloudSheet = passType<Record<'levels' | 'height' | 'threshold' | 'seed', number>>({
  name: 'cloud sheet',
  kind: 'shade',
  grid: ({ levels }) => columns(SHAPE_SIDE, levels),
  prepare: ({ levels, height, threshold, seed }, { kernels, results: [billows] }) =>
    byPatches(levels, (...patch) => kernels.fillSheet(...patch, levels, billows!.address, height, threshold, seed)),
});

/** The input of this and the next is a deck's shape. */
export const cloudOpenness = passType<null>({
  name: 'cloud openness',
  kind: 'filter',
  grid: (_, [shape]) => columns(LIGHT_SIDE, levelsIn(shape!) / 2),
  prepare: (_, { kernels, results: [shape] }) =>
    byPatches(levelsIn(shape!) / 2, (...patch) => kernels.fillOpenness(...patch, shape!.address, levelsIn(shape!))),
});

export const cloudShadow = passType<{ towards: Vec3 }>({
  name: 'cloud shadow',
  kind: 'filter',
  grid: (_, [shape]) => columns(LIGHT_SIDE, levelsIn(shape!) / 2),
  prepare: ({ towards }, { kernels, results: [shape] }) =>
    byPatches(levelsIn(shape!) / 2, (...patch) =>
      kernels.fillShadow(...patch, shape!.address, levelsIn(shape!), ...towards),
    ),
});

/** Its input is a deck's shadow. `x` and `z` are where the light that reaches the eye leaves the deck, in cells. */
export const cloudShafts = passType<Record<'x' | 'z' | 'extinction', number>>({
  name: 'cloud shafts',
  kind: 'filter',
  grid: () => ({
    width: 1,
    height: SHAFT_BEARINGS + 4,
    cellBytes: 4 * SHAFT_LENGTHS,
    tile: { width: 1, height: 184 },
    step: { width: 1, height: 4 },
    work: SHAFT_LENGTHS,
  }),
  prepare:
    ({ x, z, extinction }, { kernels, results: [shadow] }) =>
    (tile, target) => {
      for (let row = tile.y; row < tile.y + tile.height; row += 4)
        kernels.fillShafts(
          cellAt(target, 0, row, 0),
          target.rowStep,
          row,
          shadow!.address,
          2 * levelsIn(shadow!),
          extinction,
          x,
          z,
        );
    },
});

export const CLOUD_PASSES = [cloudNoise, cloudPuffs, cloudHeaps, cloudSheet, cloudOpenness, cloudShadow, cloudShafts];
