/** What a preset says of its engine. `table.ts` has one for each. */
import type { Report } from '../../definition/layers.js';
import type { GivenKeys, Shape } from '../../definition/output-types.js';
import type { Harmonics } from '../../formats/image.js';
import type { CubeLayout } from '../../geometry/cube.js';
import type { Orientation, Vec3 } from '../../geometry/vector.js';
import type { View } from '../../geometry/view.js';
import type { Encoding } from '../outputs/encoding.js';

/** How a sky lies in its files: a projection, a cube layout, or `cube` for six faces in one texture. */
export type Form = View['projection'] | CubeLayout | 'cube';

/** Extensions, by form. The first that can hold an output's colours is the default. */
export type Formats = Partial<Record<Form, readonly string[]>>;

/** A directional light, in an engine's axes and units. */
export interface EngineSun {
  /** The unit vector towards the sun. */
  readonly direction: Vec3;
  /** Its largest channel is 1. */
  readonly color: Vec3;
  readonly intensity: number;
}

/** What a snippet has to work with. Names are of files that lie beside it, and may hold any printable character. */
export interface SnippetSky {
  readonly name: string;
  readonly form: Form;
  /** In the layout's order. */
  readonly files: readonly string[];
  readonly specular: string | undefined;
  readonly diffuse: string | undefined;
  /** The one that `remove_sun` took out. */
  readonly sun: EngineSun | undefined;
}

export interface Snippet {
  /** Its file is `NAME.ENGINE.EXTENSION`. */
  readonly extension: string;
  /** The engine gives a meaning to punctuation in a name, or has no way to escape it. */
  readonly needsPlainName?: boolean;
  lines(sky: SnippetSky): readonly string[];
}

export interface Preset {
  readonly title: string;
  /** Defaults. Those that do not suit the user's own keys are left out. */
  readonly keys: GivenKeys & { readonly type: 'cube_map' | 'sphere_map' };
  /** What the engine loads and the snippet can name. */
  readonly loads: Formats;
  /** What it loads by other means than the snippet. */
  readonly alsoLoads?: Formats;
  /** The side of a face by default, and the most that `convert` picks by itself. */
  readonly sides?: readonly [usual: number, most: number];
  /** How the engine spreads roughness over mip levels, and the side of the last level that it wants. */
  readonly chain?: { readonly map: 'linear' | 'filament' | 'babylon'; readonly lastSide: number };
  /** The prefiltered cubes that are written beside the skybox. */
  readonly companions?: readonly ('specular' | 'diffuse')[];
  /** The engine's X, Y and Z in Skyloom's axes, when it shows a cube map and when it shows any other image. */
  readonly axes: { readonly cube?: Orientation; readonly image?: Orientation };
  /** Irradiance → the colour times the intensity of the engine's directional light. They are the same by default. */
  readonly sunlight?: (irradiance: number) => number;
  /** The harmonics of radiance → the engine's own coefficients. They are the same by default. */
  readonly harmonics?: (radiance: Harmonics) => Harmonics;
  readonly snippet?: Snippet;
  /** The engine also needs the layout's own script from `engine-files.ts`. */
  readonly usesScript?: boolean;
  /** Warns of what the engine refuses, in a form and a format that it otherwise loads. */
  review?(output: { name: string; form: Form; shape: Shape; encoding: Encoding }, report: Report): void;
}

export function formOf(shape: Shape, isContainer: boolean): Form {
  if (shape.kind === 'image') return shape.view.projection;
  return isContainer && shape.layout === 'faces' ? 'cube' : shape.layout;
}

export const formatsOf = ({ loads, alsoLoads }: Preset, form: Form): string[] => [
  ...(loads[form] ?? []),
  ...(alsoLoads?.[form] ?? []),
];

/** As one texture or as separate files. */
export const formatsForShape = (preset: Preset, shape: Shape): string[] => [
  ...new Set([true, false].flatMap((isContainer) => formatsOf(preset, formOf(shape, isContainer)))),
];
