/**
 * The first step of every measurement and prefilter: the survey, summed over fixed patches. The survey itself is
 * streamed and never stored. `kernels/lighting/patches.ts` says what a patch holds.
 */
import { offset } from '../../compositor/address.js';
import { cellAt, passType, type Pass } from '../../compositor/pass.js';
import type { Finish } from '../../compositor/scene.js';
import { invert } from '../../geometry/vector.js';
import type { LinkedStack } from '../stack.js';
import { shadeStack } from '../shade.js';
import type { Survey } from './survey.js';

export const PATCH_FLOATS = 8;
const PATCH_BYTES = 4 * PATCH_FLOATS;

/** The most texels that are streamed at a time: those of one tile of the shade pass. */
const PIECE = { width: 256, height: 64 };

export interface PatchSettings extends Survey {
  /** A power of two, and at most the survey's rows. There are twice as many columns. */
  readonly patchRows: number;
  /** The layers were blended as sRGB values, which are decoded to light. */
  readonly fromSrgb: boolean;
}

type Division = Pick<PatchSettings, 'rows' | 'patchRows'>;

/** The first row or column of texels in a row or column of patches. */
const firstTexel = ({ rows, patchRows }: Division, patch: number): number => Math.floor((patch * rows) / patchRows);

/** Of one column of texels, between two rows. */
const stripSolidAngle = (rows: number, top: number, bottom: number): number =>
  ((Math.cos((Math.PI * top) / rows) - Math.cos((Math.PI * bottom) / rows)) * Math.PI) / rows;

/** Of each patch, row by row. */
export function patchSolidAngles(division: Division): Float64Array {
  const { rows, patchRows } = division;
  const angles = new Float64Array(2 * patchRows ** 2);
  for (let y = 0, at = 0; y < patchRows; y++) {
    const strip = stripSolidAngle(rows, firstTexel(division, y), firstTexel(division, y + 1));
    for (let x = 0; x < 2 * patchRows; x++)
      angles[at++] = strip * (firstTexel(division, x + 1) - firstTexel(division, x));
  }
  return angles;
}

function patchesInAPiece({ rows, patchRows }: Division) {
  const side = Math.ceil(rows / patchRows);
  return { width: Math.floor(PIECE.width / side), height: Math.floor(PIECE.height / side) };
}

export const patches = passType<PatchSettings>({
  name: 'patches',
  kind: 'reduce',
  streams: true,

  grid: (settings) => ({
    width: 2 * settings.patchRows,
    height: settings.patchRows,
    cellBytes: PATCH_BYTES,
    tile: patchesInAPiece(settings),
    work: 2 * (settings.rows / settings.patchRows) ** 2,
  }),

  prepare(settings, { machine, kernels, workspace, stream }) {
    const { rows, fromSrgb } = settings;
    const piece = patchesInAPiece(settings);
    const { floats, matrix } = workspace.lend();
    const orientation = matrix(settings.orientation);
    const [columns, latitudes, ends] = [floats(4 * PIECE.width), floats(4 * PIECE.height), floats(PIECE.width)];
    const columnTable = machine.floats(columns, 4 * PIECE.width).fill(1);
    const rowTable = machine.floats(latitudes, 4 * PIECE.height);
    const endTable = machine.ints(ends, PIECE.width);

    function tabulate(left: number, top: number, width: number, height: number): void {
      for (let i = 0; i < width; i++) {
        const longitude = ((left + i + 0.5) / rows - 1) * Math.PI;
        columnTable[4 * i] = Math.sin(longitude);
        columnTable[4 * i + 2] = Math.cos(longitude);
      }
      for (let i = 0; i < height; i++) {
        const latitude = (0.5 - (top + i + 0.5) / rows) * Math.PI;
        const solidAngle = stripSolidAngle(rows, top + i, top + i + 1);
        rowTable[4 * i] = rowTable[4 * i + 2] = Math.cos(latitude) * solidAngle;
        rowTable[4 * i + 1] = Math.sin(latitude) * solidAngle;
        rowTable[4 * i + 3] = solidAngle;
      }
    }

    return (tile, target) => {
      for (let y = tile.y; y < tile.y + tile.height; y += piece.height) {
        for (let x = tile.x; x < tile.x + tile.width; x += piece.width) {
          const across = Math.min(piece.width, tile.x + tile.width - x);
          const down = Math.min(piece.height, tile.y + tile.height - y);
          const left = firstTexel(settings, x);
          const top = firstTexel(settings, y);
          const width = firstTexel(settings, x + across) - left;
          const height = firstTexel(settings, y + down) - top;
          const { address, cellBytes } = stream({ x: left, y: top, width, height });
          const rowBytes = width * cellBytes;
          tabulate(left, top, width, height);
          for (let i = 0; i < across; i++) endTable[i] = firstTexel(settings, x + i + 1) - left;
          for (let row = y; row < y + down; row++) {
            const first = firstTexel(settings, row) - top;
            const count = firstTexel(settings, row + 1) - top - first;
            const out = cellAt(target, x, row, PATCH_BYTES);
            const texels = offset(address, first * rowBytes);
            const own = offset(latitudes, 16 * first);
            kernels.sumPatches(out, across, ends, texels, rowBytes, count, columns, own, orientation, fromSrgb);
          }
        }
      }
    };
  },
});

/** `finish` must leave premultiplied floats. */
export function patchesOf(stack: LinkedStack, settings: PatchSettings, finish: Finish): Pass<PatchSettings> {
  const view = { projection: 'sphere', width: 2 * settings.rows, height: settings.rows } as const;
  return patches.of(settings, shadeStack({ ...stack, world: invert(settings.orientation) }, view, 1, finish));
}
