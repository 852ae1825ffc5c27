/**
 * A panel as triangles, each corner with its place in the image and the direction that the renderer gave that place.
 * The shaders therefore know no projection: from inside a corner is drawn at its direction, and flat at its place.
 */
import { DOME_TEXTURE, domeFor } from '../../../geometry/dome.js';
import { angleBetween, dot, normalize, scale, type Vec3 } from '../../../geometry/vector.js';
import { directionAt, projectionOf, type View } from '../../../geometry/view.js';

/** u and v, from 0 to 1 across the image, and then x, y and z. */
type Corner = readonly [u: number, v: number, ...direction: Vec3];
export const CORNER_FLOATS = 5;

export interface Mesh {
  readonly corners: Float32Array;
  readonly indices: Uint32Array;
}

/** A chord of 1/256 of a turn strays from its arc by a tenth of a pixel of an 8192 map. */
const CELLS_A_TURN = 256;

const DOME = domeFor(DOME_TEXTURE.height);
/** As shares of the texture's height: one band of the dome, and all of them. */
export const DOME_BAND = DOME.rowsPerBand / DOME_TEXTURE.height;
export const DOME_END = DOME_BAND * (DOME.rings.length - 1);

/** Takes two numbers from 0 to 1, across and down the lattice. */
type CornerAt = (s: number, t: number) => Corner;

/** Each cell is cut along its rising diagonal, unless `falls` says otherwise of its middle. */
function lattice(columns: number, rows: number, cornerAt: CornerAt, falls?: (s: number, t: number) => boolean): Mesh {
  const corners = new Float32Array((columns + 1) * (rows + 1) * CORNER_FLOATS);
  const indices = new Uint32Array(columns * rows * 6);
  for (let row = 0, corner = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++, corner++) {
      corners.set(cornerAt(column / columns, row / rows), corner * CORNER_FLOATS);
      if (row === rows || column === columns) continue;
      const below = corner + columns + 1;
      const triangles = falls?.((column + 0.5) / columns, (row + 0.5) / rows)
        ? [corner, corner + 1, below + 1, corner, below + 1, below]
        : [corner, corner + 1, below, below, corner + 1, below + 1];
      indices.set(triangles, (row * columns + column) * 6);
    }
  }
  return { corners, indices };
}

export function meshOf(view: View, inside: boolean): Mesh {
  const at = (u: number, v: number): Vec3 => directionAt(view, u * view.width, v * view.height);
  const corner = (u: number, v: number): Corner => [u, v, ...at(u, v)];
  const curved = (cornerAt: CornerAt): Mesh => lattice(CELLS_A_TURN, CELLS_A_TURN / 2, cornerAt);

  const { outline } = projectionOf(view);
  if (!inside && outline !== 'flat') return curved(corner);
  switch (outline) {
    // With its corners on the plane itself, one cell is exact.
    case 'flat':
      return lattice(1, 1, (u, v) => [u, v, ...scale(at(u, v), 1 / dot(at(u, v), at(0.5, 0.5)))]);
    // A cell that a crease runs through must be cut along it, and that is the diagonal that bends less.
    case 'whole': {
      const half = 0.5 / CELLS_A_TURN;
      const bend = (u: number, v: number, slope: number): number => {
        const [from, to] = [at(u - half, v - slope * half), at(u + half, v + slope * half)];
        return angleBetween(at(u, v), normalize([from[0] + to[0], from[1] + to[1], from[2] + to[2]]));
      };
      return lattice(CELLS_A_TURN, CELLS_A_TURN, corner, (u, v) => bend(u, v, 1) < bend(u, v, -1));
    }
    case 'cylinder':
      return curved(corner);
    // The seam runs through the middle of the first and last columns.
    case 'welded':
      return curved((s, t) => corner((0.5 + s * Math.max(1, view.width - 1)) / view.width, t));
    // The picture is read from just inside the rim, so that filtering never brings in the empty corners.
    case 'round':
      return curved((s, t) => {
        const along = (radius: number) =>
          [0.5 + radius * Math.cos(2 * Math.PI * s), 0.5 + radius * Math.sin(2 * Math.PI * s)] as const;
        return [...along(Math.min(t / 2, Math.max(0, 0.5 - 1.5 / view.width))), ...at(...along(t / 2))];
      });
    // One more row at each end closes the dome with its caps.
    case 'capped': {
      const rows = CELLS_A_TURN / 2;
      return lattice(CELLS_A_TURN, rows + 2, (s, t) => {
        if (t === 0) return [s, 0, 0, 1, 0];
        if (t === 1) return [s, DOME_END, 0, -1, 0];
        return corner(s, (DOME_END * (t * (rows + 2) - 1)) / rows);
      });
    }
  }
}
