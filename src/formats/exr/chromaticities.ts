/** What a file's `chromaticities` and `adoptedNeutral` mean for its pixels. */
import {
  arePrimariesValid,
  luminanceWeights,
  nameOfPrimaries,
  PRIMARIES,
  toWorkingPrimaries,
  type Matrix,
  type Triple,
} from '../color/primaries.js';
import type { Colour } from './colour.js';
import type { PartHeader } from './header.js';

export interface ColourSpace {
  /** How much red, green and blue add to luminance, in a file of luminance and chroma. */
  readonly weights: Triple;
  /** To the working primaries, unless the file has those. */
  readonly matrix?: Matrix | undefined;
  readonly name?: string | undefined;
  readonly warning?: string | undefined;
}

/** A file that says nothing has the primaries of BT.709, which are sRGB's. These are that standard's weights. */
const DEFAULT: ColourSpace = { weights: [0.2126, 0.7152, 0.0722] };

export function colourSpaceOf({ chromaticities, adoptedNeutral }: PartHeader, { model }: Colour): ColourSpace {
  // Grey is neutral under any primaries.
  if (model === 'grey' || !(chromaticities ?? adoptedNeutral)) return DEFAULT;
  const primaries = chromaticities ?? PRIMARIES.sRGB;
  const weights = luminanceWeights(primaries);
  // Green is what is left of luminance, so it must have some weight.
  if (!arePrimariesValid(primaries) || (model === 'chroma' && !(Math.abs(weights[1]) > 0))) {
    return { ...DEFAULT, warning: "its chromaticities describe no colour space, so it is read with sRGB's" };
  }
  const isNeutralValid = arePrimariesValid(primaries, adoptedNeutral);
  const warning = isNeutralValid ? undefined : 'its adoptedNeutral is no colour, so it is ignored';
  const matrix = toWorkingPrimaries(primaries, isNeutralValid ? adoptedNeutral : undefined);
  if (!matrix) return { ...DEFAULT, warning };
  const name = nameOfPrimaries(primaries) ?? 'its own primaries';
  return { weights, matrix, name: name === 'sRGB' ? 'sRGB with another white' : name, warning };
}
