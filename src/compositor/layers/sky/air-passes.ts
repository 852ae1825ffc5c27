/**
 * The passes that work out the air. Sunlight and diffuse light are tabulated for every pitch of the sun, so all frames
 * share them, and so does the moon. Only a view or a veil is for one pitch.
 */
import type { Address } from '../../address.js';
import { cellAt, passType, type Grid, type Pass, type TileFiller } from '../../pass.js';
import { storeAir, type Medium, type Viewpoint } from './air.js';
import * as size from './codes.js';

/** A table whose cells are its rows. `work` is that of one row. */
const rowsOf = (height: number, cellBytes: number, rowsATile: number, work: number): Grid => ({
  width: 1,
  height,
  cellBytes,
  tile: { width: 1, height: rowsATile },
  work,
});

const eachRow =
  (fill: (out: Address, row: number) => void): TileFiller =>
  (tile, target) => {
    for (let row = tile.y; row < tile.y + tile.height; row++) fill(cellAt(target, 0, row, 0), row);
  };

/** The places and weights of Gauss-Legendre quadrature from 0 to 1, in pairs, by Newton's method. */
function gaussRule(count: number): number[] {
  return Array.from({ length: count }, (_, root) => {
    let x = Math.cos((Math.PI * (root + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let turn = 0; turn < 5; turn++) {
      let [before, value] = [1, x];
      for (let n = 2; n <= count; n++) [before, value] = [value, ((2 * n - 1) * x * value - (n - 1) * before) / n];
      slope = (count * (x * value - before)) / (x * x - 1);
      x -= value / slope;
    }
    return [(1 - x) / 2, 1 / ((1 - x * x) * slope ** 2)];
  }).flat();
}

const sunlight = passType<Omit<Medium, 'ground'>>({
  name: 'air sunlight',
  kind: 'shade',
  grid: () => rowsOf(size.SUNLIGHT_HEIGHTS, size.SUNLIGHT_PITCHES * size.SPECTRUM_BYTES, 8, 5000),
  prepare(medium, { machine, kernels, workspace }) {
    const air = storeAir(machine, workspace.lend(), { ...medium, ground: [0, 0, 0] }, {});
    return eachRow((out, row) => kernels.tabulateSunlight(out, air, row));
  },
});

/** Its inputs are the sunlight and, but for the first order, the order before. */
const order = passType<Medium>({
  name: 'air order',
  kind: 'filter',
  grid: () => rowsOf(size.DIFFUSE_HEIGHTS, size.LEVEL_BYTES, 1, 100_000),
  prepare(medium, { machine, kernels, workspace, results }) {
    const loans = workspace.lend();
    const air = storeAir(machine, loans, medium, { sunlight: results[0] });
    const rule = [...gaussRule(size.RISING_RAYS), ...gaussRule(size.FALLING_RAYS)];
    const rules = loans.floats(rule.length);
    machine.floats(rules, rule.length).set(rule);
    const previous = results[1]?.address ?? (0 as Address);
    return eachRow((out, level) => kernels.scatterAgain(out, air, previous, rules, level));
  },
});

const diffuse = passType<null>({
  name: 'air diffuse',
  kind: 'filter',
  grid: () => rowsOf(size.DIFFUSE_HEIGHTS, size.LEVEL_BYTES, 4, 5000),
  prepare(_, { machine, kernels, workspace, results }) {
    const tables = workspace.lend().floats(results.length);
    machine.ints(tables, results.length).set(results.map(({ address }) => address));
    return eachRow((out, level) => kernels.sumOrders(out, tables, results.length, level));
  },
});

const sight = (name: string, kernel: 'tabulateView' | 'tabulateVeil', rows: number, cells: number) =>
  passType<Viewpoint & { readonly pitchDeg: number }>({
    name,
    kind: 'filter',
    grid: () => rowsOf(rows, cells * size.VIEW_CELL_BYTES, 8, 5000),
    prepare(settings, { machine, kernels, workspace, results }) {
      const air = storeAir(machine, workspace.lend(), settings, { sunlight: results[0], diffuse: results[1] });
      return eachRow((out, row) => kernels[kernel](out, air, settings.pitchDeg, row));
    },
  });

export const view = sight('air view', 'tabulateView', size.VIEW_GROUND_ROWS + size.VIEW_SKY_ROWS, size.VIEW_COLUMNS);
export const veil = sight(
  'air veil',
  'tabulateVeil',
  size.VEIL_GROUND_ROWS + size.VEIL_SKY_ROWS,
  size.VEIL_COLUMNS * (size.VEIL_STEPS + 1),
);

export const AIR_PASSES = [sunlight, order, diffuse, view, veil];

/** Thick haze and bright ground keep light bouncing for longer before its orders fall off evenly. */
const ordersFor = ({ haze, ground }: Medium): number => Math.round(3 + Math.sqrt(haze) + 2 * Math.max(...ground));

/** The tables that do not depend on the sun. */
export function airTables({ haze, ozone, ground }: Medium): { sunlight: Pass; diffuse: Pass } {
  const medium = { haze, ozone, ground };
  const direct = sunlight.of({ haze, ozone });
  const orders: Pass[] = [];
  while (orders.length < ordersFor(medium)) orders.push(order.of(medium, direct, ...orders.slice(-1)));
  return { sunlight: direct, diffuse: diffuse.of(null, ...orders) };
}
