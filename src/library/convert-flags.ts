/** The table of what `convert` takes. The command's flags and the checks of the library's options both come from it. */
import { choice, flag, integer, number, positive, type Field } from '../definition/fields.js';
import { LIMITS } from '../definition/limits.js';
import { LENS_KEYS, OUTPUT_TYPE_NAMES } from '../definition/output-types.js';
import { COMPRESSION_CHOICES, formatField, TONEMAPS } from '../definition/sky.js';
import { CUBE_LAYOUT_NAMES } from '../geometry/cube.js';
import type { Conversion } from '../plan/conversion.js';
import { SOURCE_TYPES } from '../plan/sense.js';
import { VOCABULARY } from '../plan/vocabulary.js';
import { CONVENTION_NAMES } from '../recognition/conventions.js';
import { posesField } from '../recognition/pose.js';
import type { ConvertFlags } from './convert-options.js';

/** A switch has no placeholder. */
type Row = readonly [field: Field<unknown>, placeholder: string, help: string];

const angle = (help: string): Row => [number(0), 'degrees', help];

/** There are too many of these to list in the help. */
const SOURCE_LAYOUT: Field<string> = { ...choice(CONVENTION_NAMES), description: { kind: 'text' } };

export const CONVERT_FLAGS: Readonly<Record<keyof ConvertFlags, Row>> = {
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
  yaw: angle('turn the sky, or the camera of a view, to the right'),
  pitch: angle('turn it upwards'),
  roll: angle('turn it clockwise'),
  fov: angle('field of a view (default: 90) or an angular map (360)'),
  lens: [LENS_KEYS.lens, 'lens', 'of the angular map to write'],
  exposure: [number(0), 'stops', 'brighten or darken'],
  tonemap: [choice(TONEMAPS), 'curve', 'compress highlights'],
  blur: angle('Gaussian blur on the sphere'),
  bitDepth: [choice(['8', '16', '32']), 'bits', 'per channel'],
  quality: [integer(1, 1, 100), '1-100', 'of JPEG, WebP, AVIF and ETC1S'],
  supersampling: [integer(1, 1, LIMITS.supersampling), 'n', 'average n×n samples a pixel'],
  dither: [flag, '', 'hide banding in slow gradients'],
  mipmaps: [flag, '', 'in DDS, KTX2, KTX and VTF'],
  compression: [choice(COMPRESSION_CHOICES), 'kind', 'of a GPU texture'],
  zstd: [flag, '', 'pack a KTX2 file with Zstandard'],
  engineFiles: [flag, '', 'also write the shader, VMT, GLDEFS or properties file'],
};

/** As the table's fields have parsed them. */
export type Flags = Omit<ConvertFlags, 'from' | 'to' | 'layout' | 'bitDepth'> &
  Pick<Conversion, 'from' | 'to' | 'layout'> & { readonly bitDepth?: string };

const switched = (on: boolean | undefined): 1 | undefined => (on ? 1 : undefined);

export function conversionOf(input: string, output: string, flags: Flags): Conversion {
  const { left, right, top, bottom, lens } = flags;
  const lensKeys = { fov: flags.fromFov, lens: flags.fromLens };
  const mapKeys = { left, right, top, bottom, blend_seam: flags.blendSeam, stereo: switched(flags.stereo) };
  const isSet = (keys: object): boolean => Object.values(keys).some((value) => value !== undefined);
  const from =
    flags.from ??
    (flags.fromFaces ? 'cube_map' : isSet(lensKeys) ? 'angular_map' : isSet(mapKeys) ? 'sphere_map' : undefined);
  const to = flags.to ?? (lens ? 'angular_map' : undefined);
  const { layout, size, yaw, pitch, roll, fov, exposure, tonemap, blur, quality, supersampling } = flags;
  const turn = { yaw, pitch, roll };
  const isView = to === 'perspective';
  const switches = {
    dither: switched(flags.dither),
    mipmaps: switched(flags.mipmaps),
    zstd: switched(flags.zstd),
    engine_files: switched(flags.engineFiles),
  };
  return {
    ...{ input, output, from, to, layout, size },
    layerKeys: {
      layout: flags.fromLayout,
      faces: flags.fromFaces,
      vertical_angle: flags.verticalAngle,
      ...lensKeys,
      ...mapKeys,
      ...(!isView && turn),
    },
    outputKeys: {
      fov,
      lens,
      exposure,
      tonemap,
      blur,
      quality,
      supersampling,
      bit_depth: flags.bitDepth,
      compression: flags.compression,
      ...switches,
      ...(isView && turn),
    },
  };
}
