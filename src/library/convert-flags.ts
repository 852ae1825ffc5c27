/** The table of what `convert` takes. The command's flags and the checks of the library's options both come from it. */
import { choice, flag, integer, number, positive, type Field } from '../definition/fields.js';
import { LIMITS } from '../definition/limits.js';
import { OUTPUT_KEYS } from '../definition/output-keys.js';
import { LENS_KEYS, OUTPUT_TYPE_NAMES, type GivenKeys } from '../definition/output-types.js';
import { formatField } from '../definition/sky.js';
import { CUBE_LAYOUT_NAMES } from '../geometry/cube.js';
import type { Conversion } from '../plan/convert/conversion.js';
import { SOURCE_TYPES } from '../plan/convert/sense.js';
import { VOCABULARY } from '../plan/vocabulary.js';
import { CONVENTION_NAMES } from '../recognition/conventions.js';
import { posesField } from '../recognition/pose.js';
import type { ConvertFlags } from './convert-options.js';

/** A switch has no placeholder. */
type Row = readonly [field: Field<unknown>, placeholder: string, help: string];

const angle = (help: string): Row => [number(0), 'degrees', help];

/** There are too many of these to list in the help. */
const SOURCE_LAYOUT: Field<string> = { ...choice(CONVENTION_NAMES), description: { kind: 'text' } };

/** The keys of an output that are flags too. `name` is the key in camel case. */
const KEY_FLAGS = Object.entries<Field<unknown>>(OUTPUT_KEYS).flatMap(([key, field]) => {
  if (!field.usage) return [];
  const row: Row = [field, field.usage.placeholder, field.usage.help];
  return { key, name: key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()), row };
});

export const CONVERT_FLAGS: Readonly<Record<string, Row>> = {
  format: [formatField(VOCABULARY), 'extension', 'of the files that are written into a folder'],
  to: [choice(OUTPUT_TYPE_NAMES), 'type', 'the projection to write'],
  layout: [choice(CUBE_LAYOUT_NAMES), 'layout', 'of the cube map to write'],
  size: [
    integer(1, 1, LIMITS.imageWidth),
    'pixels',
    'side of a face or a square map, or width of a sphere map or view',
  ],
  from: [choice(SOURCE_TYPES), 'type', 'the projection to read'],
  fromLayout: [SOURCE_LAYOUT, 'layout', 'of the cube map to read'],
  fromFaces: [posesField, 'list', 'which face each picture is, such as "pz, px, nz, nx, py 90, ny"'],
  stereo: [flag, '', 'read the upper panorama of a stereo pair'],
  fromFov: [positive(360, 360), 'degrees', 'field of the fisheye (default: 360) or the view (90) to read'],
  fromLens: [LENS_KEYS.lens, 'lens', 'of the angular map to read'],
  left: angle('longitude at which a partial panorama begins'),
  right: angle('longitude at which it ends'),
  top: angle('latitude of its top'),
  bottom: angle('latitude of its bottom'),
  blendSeam: angle("make a sphere map's ends meet, over this width"),
  verticalAngle: angle('90 reads a sphere map from zenith to horizon'),
  removeSun: [flag, '', 'fill the sun in from the sky around it'],
  yaw: angle('turn the sky, or the camera of a view, to the right'),
  pitch: angle('turn it upwards'),
  roll: angle('turn it clockwise'),
  fov: angle('field of a view (default: 90) or an angular map (360)'),
  lens: [LENS_KEYS.lens, 'lens', 'of the angular map to write'],
  supersampling: [integer(1, 1, LIMITS.supersampling), 'n', 'average n×n samples a pixel'],
  ...Object.fromEntries(KEY_FLAGS.map(({ name, row }) => [name, row])),
};

/** As the table's fields have parsed them. */
export type Flags = Omit<ConvertFlags, 'from' | 'to' | 'layout' | 'bitDepth'> &
  Pick<Conversion, 'from' | 'to' | 'layout'> & { readonly bitDepth?: string };

const switched = (on: boolean | undefined): 1 | undefined => (on ? 1 : undefined);

function keysOf(flags: Flags): GivenKeys {
  const values = new Map<string, string | number | boolean | undefined>(Object.entries(flags));
  return Object.fromEntries(
    KEY_FLAGS.map(({ key, name }) => {
      const value = values.get(name);
      return [key, typeof value === 'boolean' ? switched(value) : value];
    }),
  );
}

export function conversionOf(input: string, output: string, flags: Flags): Conversion {
  const { left, right, top, bottom, lens } = flags;
  const lensKeys = { fov: flags.fromFov, lens: flags.fromLens };
  const mapKeys = { left, right, top, bottom, blend_seam: flags.blendSeam, stereo: switched(flags.stereo) };
  const isSet = (keys: object): boolean => Object.values(keys).some((value) => value !== undefined);
  const from =
    flags.from ??
    (flags.fromFaces ? 'cube_map' : isSet(lensKeys) ? 'angular_map' : isSet(mapKeys) ? 'sphere_map' : undefined);
  const to = flags.to ?? (lens ? 'angular_map' : undefined);
  const { layout, size, yaw, pitch, roll, fov, supersampling } = flags;
  const turn = { yaw, pitch, roll };
  const isView = to === 'perspective';
  return {
    ...{ input, output, from, to, layout, size },
    layerKeys: {
      layout: flags.fromLayout,
      faces: flags.fromFaces,
      vertical_angle: flags.verticalAngle,
      remove_sun: switched(flags.removeSun),
      ...lensKeys,
      ...mapKeys,
      ...(!isView && turn),
    },
    outputKeys: { fov, lens, supersampling, ...keysOf(flags), ...(isView && turn) },
  };
}
