/**
 * The keys that every output has. A row here is parsed, hashed and suggested, and `withFlag` makes it a flag of
 * `convert`. Its table says who reads it. The first two are copied into the scene, and checked by a farm's workers.
 */
import { ENGINE } from './engines.js';
import { EXPOSURE } from './exposure.js';
import { choice, flag, integer, number, optional, withFlag } from './fields.js';
import { GRADE_KEYS } from './grade.js';

/** These decide the graph of passes, in `passes/goal.ts`. Each is a property of `Scene`. */
export const SCENE_KEYS = {
  blur: withFlag(number(0, 0, 180), 'degrees', 'Gaussian blur on the sphere'),
};

/** These act on each pixel alone, in `compositor/develop.ts`. Each is a property of `Finish`. */
export const FINISH_KEYS = {
  exposure: withFlag(EXPOSURE, 'stops', 'brighten or darken; or auto, auto+1, auto-1'),
  ...GRADE_KEYS,
  dither: withFlag(flag, '', 'hide banding in slow gradients'),
};

/** `none` undoes a compression that an output would inherit. */
const COMPRESSION_CHOICES = ['none', 'bc1', 'bc3', 'bc6h', 'bc7', 'uastc', 'etc1s'] as const;

/** The planner reads these from `Output.settings`. */
const PLAN_KEYS = {
  engine: ENGINE,
  alpha: flag,
  hdr: flag,
  flip: flag,
  bit_depth: withFlag(optional(choice(['8', '16', '32'])), 'bits', 'per channel'),
  quality: withFlag(optional(integer(1, 1, 100)), '1-100', 'of JPEG, WebP, AVIF and ETC1S'),
  mipmaps: withFlag(flag, '', 'in DDS, KTX2, KTX and VTF'),
  compression: withFlag(optional(choice(COMPRESSION_CHOICES)), 'kind', 'of a GPU texture'),
  zstd: withFlag(flag, '', 'pack a KTX2 file with Zstandard'),
  prefilter: withFlag(choice(['none', 'ggx', 'irradiance']), 'kind', 'make a map to light a scene with'),
  roughness: withFlag(optional(number(0, 0, 1)), '0-1', 'of one GGX image; without it, a chain of levels'),
  roughness_map: withFlag(optional(choice(['linear', 'filament', 'babylon'])), 'map', 'of the levels of a GGX chain'),
  levels: withFlag(optional(integer(2, 2, 17)), 'n', 'in a GGX chain'),
  lighting_file: withFlag(flag, '', 'also write the harmonics and the sun as JSON'),
  engine_files: withFlag(flag, '', 'also write the shader, VMT, GLDEFS or properties file'),
};

export const OUTPUT_KEYS = { ...SCENE_KEYS, ...FINISH_KEYS, ...PLAN_KEYS };
