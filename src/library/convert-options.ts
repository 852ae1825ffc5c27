import type { RunOptions } from '../scheduler/options.js';

/** The flags of `skyloom convert`, in camel case. Angles are in degrees. */
export interface ConvertFlags {
  /** The extension of the files that are written into a folder. Each keeps its own by default. */
  readonly format?: string | undefined;
  /** A preset, such as `three`. The output then needs no extension. */
  readonly engine?: string | undefined;
  /** An output type, such as `cube_map`. */
  readonly to?: string | undefined;
  readonly layout?: string | undefined;
  /** The side of a face or a probe, or the width of a sphere map or a view. */
  readonly size?: number | undefined;
  /** A layer type, such as `sphere_map`. */
  readonly from?: string | undefined;
  readonly fromLayout?: string | undefined;
  readonly fromFaces?: string | undefined;
  readonly stereo?: boolean | undefined;
  readonly fromFov?: number | undefined;
  readonly fromLens?: string | undefined;
  readonly left?: number | undefined;
  readonly right?: number | undefined;
  readonly top?: number | undefined;
  readonly bottom?: number | undefined;
  readonly blendSeam?: number | undefined;
  readonly verticalAngle?: number | undefined;
  readonly yaw?: number | undefined;
  readonly pitch?: number | undefined;
  readonly roll?: number | undefined;
  readonly fov?: number | undefined;
  readonly lens?: string | undefined;
  /** In stops. `auto` meters the sky, and `auto+1` is a stop brighter than that. */
  readonly exposure?: number | `auto${string}` | undefined;
  /** In kelvins. */
  readonly temperature?: number | undefined;
  readonly hue?: number | undefined;
  readonly saturation?: number | undefined;
  readonly contrast?: number | undefined;
  readonly tonemap?: string | undefined;
  /** The path of a `.cube` file. */
  readonly lut?: string | undefined;
  readonly blur?: number | undefined;
  readonly bitDepth?: 8 | 16 | 32 | undefined;
  readonly quality?: number | undefined;
  readonly supersampling?: number | undefined;
  readonly dither?: boolean | undefined;
  readonly mipmaps?: boolean | undefined;
  /** Of a GPU texture, such as `bc7`. */
  readonly compression?: string | undefined;
  readonly zstd?: boolean | undefined;
  /** `ggx` or `irradiance`. */
  readonly prefilter?: string | undefined;
  readonly roughness?: number | undefined;
  readonly roughnessMap?: string | undefined;
  readonly levels?: number | undefined;
  readonly lightingFile?: boolean | undefined;
  readonly removeSun?: boolean | undefined;
  readonly engineFiles?: boolean | undefined;
}

export interface ConvertOptions extends ConvertFlags, RunOptions {
  /** From 0 to 1. */
  readonly onProgress?: ((fraction: number) => void) | undefined;
}
