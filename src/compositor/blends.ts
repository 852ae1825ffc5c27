import type { BlendMode } from '../definition/layers.js';
import { Blend } from './codes.js';

/** The kernels' code for each blend mode. */
export const BLENDS: Readonly<Record<BlendMode, Blend>> = {
  normal: Blend.Normal,
  multiply: Blend.Multiply,
  divide: Blend.Divide,
  screen: Blend.Screen,
  overlay: Blend.Overlay,
  dodge: Blend.Dodge,
  burn: Blend.Burn,
  hard_light: Blend.HardLight,
  soft_light: Blend.SoftLight,
  grain_extract: Blend.GrainExtract,
  grain_merge: Blend.GrainMerge,
  difference: Blend.Difference,
  addition: Blend.Addition,
  substract: Blend.Subtract,
  darken_only: Blend.DarkenOnly,
  lighten_only: Blend.LightenOnly,
  hue: Blend.Hue,
  saturation: Blend.Saturation,
  color: Blend.Color,
  value: Blend.Value,
};
