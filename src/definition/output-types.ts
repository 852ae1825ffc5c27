/** The table of output types. Each turns its keys into a shape: which views there are, and how large. */
import { CUBE_AXES, CUBE_AXES_NAMES, CUBE_LAYOUT_NAMES, type CubeLayout } from '../geometry/cube.js';
import { DOME_TEXTURE } from '../geometry/dome.js';
import { diameterRad, LENSES, type Optics } from '../geometry/lens.js';
import { scale, toRadians, turned, type Orientation } from '../geometry/vector.js';
import type { View } from '../geometry/view.js';
import { choice, flag, integer, number, optional, positive, type Fields, type Values } from './fields.js';
import type { Report } from './layers.js';
import { LIMITS } from './limits.js';

export type Shape =
  | { readonly kind: 'image'; readonly view: View }
  | { readonly kind: 'cube'; readonly size: number; readonly layout: CubeLayout; readonly axes?: Orientation };

/** Keys as a command gives them, before they are read. */
export type GivenKeys = Readonly<Record<string, string | number | undefined>>;

/** What `convert` knows of the size that it should write. */
export interface Sizing {
  /** The value of `--size`. */
  readonly size: number | undefined;
  /** The source's resolution, in pixels around the horizon. */
  readonly equator: number;
  /** The output's other keys. */
  readonly keys: GivenKeys;
}

interface OutputType<F extends Fields = Fields> {
  readonly keys: F;
  shape(values: Values<F>, report: Report): Shape;
  /** The keys that give it the size asked for, or else the source's resolution. */
  sizeKeys(sizing: Sizing): GivenKeys;
}

const outputType = <F extends Fields>(type: OutputType<F>): OutputType => type;

const width = optional(integer(1, 1, LIMITS.imageWidth));
const height = optional(integer(1, 1, LIMITS.imageHeight));
const side = optional(integer(1, 1, LIMITS.faceSize));

/** Of an angular map, whether it is read or written. */
export const LENS_KEYS = { fov: number(360, 1, 360), lens: choice(LENSES) };

/** Of a perspective view, whether it is read or written. */
export const CAMERA_KEYS = { fov: positive(90, 179) };

function squareSide(values: Values<{ height: typeof side; width: typeof side }>, report: Report): number | undefined {
  if (values.height !== undefined && values.width !== undefined && values.height !== values.width) {
    report.warn('width', 'This output is square, so its height counts and its width is ignored.');
  }
  return values.height ?? values.width;
}

/** For a square whose side has so many pixels for each one around the horizon. */
const squareKeys = ({ size, equator }: Sizing, share: number): GivenKeys => ({
  height: size ?? Math.max(1, Math.round(equator * share)),
});

export const OUTPUT_TYPES = {
  sphere_map: outputType({
    keys: { height, sphere_width: width, width, non_closed_horizontally: flag },
    shape(values) {
      const columns = values.sphere_width ?? values.width ?? 2 * (values.height ?? 1024);
      const rows = values.height ?? Math.max(1, Math.floor(columns / 2));
      const projection = values.non_closed_horizontally ? 'sphere' : 'welded';
      return { kind: 'image', view: { projection, width: columns, height: rows } };
    },
    sizeKeys: ({ size, equator }) => ({ width: size ?? equator, non_closed_horizontally: 1 }),
  }),

  q3_cube_map: outputType({
    keys: { height: side, width: side },
    shape: (values, report) => ({ kind: 'cube', size: squareSide(values, report) ?? 512, layout: 'quake' }),
    sizeKeys: (sizing) => squareKeys(sizing, 1 / 4),
  }),

  cube_map: outputType({
    keys: { height: side, width: side, layout: choice(CUBE_LAYOUT_NAMES), axes: choice(CUBE_AXES_NAMES) },
    shape: (values, report) => ({
      kind: 'cube',
      size: squareSide(values, report) ?? 512,
      layout: values.layout,
      ...(values.axes !== 'standard' && { axes: CUBE_AXES[values.axes] }),
    }),
    sizeKeys: (sizing) => squareKeys(sizing, 1 / 4),
  }),

  gzdoom_sky: outputType({
    keys: {},
    shape: () => ({ kind: 'image', view: { projection: 'dome', ...DOME_TEXTURE } }),
    sizeKeys: () => ({}),
  }),

  angular_map: outputType({
    keys: { height: side, width: side, ...LENS_KEYS },
    shape(values, report) {
      const size = squareSide(values, report) ?? 1024;
      return {
        kind: 'image',
        view: { projection: 'disc', width: size, height: size, lens: values.lens, fovDeg: values.fov },
      };
    },
    sizeKeys(sizing) {
      const { lens = LENS_KEYS.lens.fallback, fov = LENS_KEYS.fov.fallback } = sizing.keys;
      return squareKeys(sizing, diameterRad({ lens, fovDeg: fov } as Optics) / (2 * Math.PI));
    },
  }),

  octahedral: outputType({
    keys: { height: side, width: side },
    shape(values, report) {
      const size = squareSide(values, report) ?? 1024;
      return { kind: 'image', view: { projection: 'octahedral', width: size, height: size } };
    },
    sizeKeys: (sizing) => squareKeys(sizing, 1 / 2),
  }),

  perspective: outputType({
    keys: { width: side, height: side, ...CAMERA_KEYS, yaw: number(0), pitch: number(0), roll: number(0) },
    shape(values) {
      const columns = values.width ?? Math.round(((values.height ?? 720) * 16) / 9);
      const rows = values.height ?? Math.max(1, Math.round((columns * 9) / 16));
      const [right, up, centre] = turned(values.yaw, values.pitch, values.roll);
      const reach = Math.tan(toRadians(values.fov) / 2);
      const face = { centre, right: scale(right, reach), down: scale(up, (-reach * rows) / columns) };
      return { kind: 'image', view: { projection: 'plane', width: columns, height: rows, face } };
    },
    sizeKeys: ({ size }) => ({ width: size }),
  }),
} satisfies Record<string, OutputType>;

export type OutputTypeName = keyof typeof OUTPUT_TYPES;
export const OUTPUT_TYPE_NAMES = Object.keys(OUTPUT_TYPES) as OutputTypeName[];

/** The width in pixels that a sprite's `size` is measured against. */
export const equatorPixels = (shape: Shape): number => (shape.kind === 'cube' ? 2 * shape.size : shape.view.width);
