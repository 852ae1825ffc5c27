/**
 * A panel as triangles, each corner with its place in the image and the direction that the renderer gave that place.
 * The shaders therefore know no projection: from inside a corner is drawn at its direction, and flat at its place.
 */
import { DOME_TEXTURE, domeFor } from '../../geometry/dome.js';
import { dot, scale, type Vec3 } from '../../geometry/vector.js';
import { directionAt, type View } from '../../geometry/view.js';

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

/** `cornerAt` takes two numbers from 0 to 1. */
function lattice(columns: number, rows: number, cornerAt: (s: number, t: number) => Corner): Mesh {
  const corners = new Float32Array((columns + 1) * (rows + 1) * CORNER_FLOATS);
  const indices = new Uint32Array(columns * rows * 6);
  for (let row = 0, corner = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++, corner++) {
      corners.set(cornerAt(column / columns, row / rows), corner * CORNER_FLOATS);
      if (row === rows || column === columns) continue;
      const below = corner + columns + 1;
      indices.set([corner, corner + 1, below, below, corner + 1, below + 1], (row * columns + column) * 6);
    }
  }
  return { corners, indices };
}

export function meshOf(view: View, inside: boolean): Mesh {
  const at = (u: number, v: number): Vec3 => directionAt(view, u * view.width, v * view.height);
  const corner = (u: number, v: number): Corner => [u, v, ...at(u, v)];
  const curved = (cornerAt: typeof corner): Mesh => lattice(CELLS_A_TURN, CELLS_A_TURN / 2, cornerAt);

  // With its corners on the plane itself, one cell is exact.
  if (view.projection === 'plane')
    return lattice(1, 1, (u, v) => [u, v, ...scale(at(u, v), 1 / dot(at(u, v), view.face.centre))]);
  if (!inside) return curved(corner);
  switch (view.projection) {
    case 'sphere':
      return curved(corner);
    // The seam runs through the middle of the first and last columns.
    case 'welded':
      return curved((s, t) => corner((0.5 + s * Math.max(1, view.width - 1)) / view.width, t));
    case 'disc':
      return curved((s, t) =>
        corner(0.5 + (t / 2) * Math.cos(2 * Math.PI * s), 0.5 + (t / 2) * Math.sin(2 * Math.PI * s)),
      );
    // One more row at each end closes the dome with its caps.
    case 'dome': {
      const rows = CELLS_A_TURN / 2;
      return lattice(CELLS_A_TURN, rows + 2, (s, t) => {
        if (t === 0) return [s, 0, 0, 1, 0];
        if (t === 1) return [s, DOME_END, 0, -1, 0];
        return corner(s, (DOME_END * (t * (rows + 2) - 1)) / rows);
      });
    }
  }
}
