/** What `convert --engine` takes from a preset before it has a definition to read. */
import type { EngineName } from '../../definition/engines.js';
import { OUTPUT_TYPES, type GivenKeys, type OutputTypeName } from '../../definition/output-types.js';
import { defaultsOf } from '../../definition/section-reader.js';
import type { CubeLayout } from '../../geometry/cube.js';
import { clamp } from '../../geometry/vector.js';
import { formatFor } from './defaults.js';
import type { Preset } from './preset.js';
import { PRESETS, sidesOf } from './table.js';

export interface Wishes {
  readonly to?: OutputTypeName | undefined;
  readonly layout?: CubeLayout | undefined;
  readonly outputKeys: GivenKeys;
}

export const presetOf = ({ outputKeys: { engine } }: Wishes): Preset | undefined =>
  engine === undefined ? undefined : PRESETS[engine as EngineName];

/** The extension that an output gets if its name has none. */
export function presetFormat(wishes: Wishes): string | undefined {
  const preset = presetOf(wishes);
  if (!preset) return undefined;
  const { keys } = preset;
  const type = OUTPUT_TYPES[wishes.to ?? (wishes.layout ? 'cube_map' : keys.type)];
  const values = {
    ...defaultsOf(type.keys),
    non_closed_horizontally: true,
    layout: wishes.layout ?? keys.layout ?? 'faces',
  };
  const shape = type.shape(values, { error: () => undefined, warn: () => undefined });
  const { bit_depth } = wishes.outputKeys;
  return formatFor(preset, shape, bit_depth === '32' || (keys.hdr === 1 && bit_depth !== '8'));
}

/** Compressed blocks are 4×4, and a chain needs a few levels. */
const LEAST_SIDE = 16;

/** The resolution of a cube whose side is the power of two nearest to the source's, as far as the engine goes. */
export const presetEquator = (preset: Preset, resolution: number): number =>
  4 * clamp(2 ** Math.round(Math.log2(resolution / 4)), LEAST_SIDE, sidesOf(preset)[1]);
