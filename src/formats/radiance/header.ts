/** What the lines of a Radiance header say about colour. */
import { arePrimariesValid, nameOfPrimaries, PRIMARIES, type Primaries } from '../color/primaries.js';
import type { ImageTags } from '../image.js';

/** The numbers on each line that sets the variable. An indented line belongs to an earlier picture. */
function numbersOf(header: string, variable: string): number[][] {
  const lines = header.split('\n').filter((line) => line.startsWith(`${variable}=`));
  return lines.map((line) =>
    line
      .slice(variable.length + 1)
      .trim()
      .split(/\s+/)
      .map(Number),
  );
}

/**
 * Writers fill this line with zeros, or with Radiance's defaults, whatever their pixels are. Those defaults are PAL's
 * primaries under another white. So only primaries that differ from both PAL's and sRGB's are believed.
 */
export function statedPrimaries(header: string): Primaries | undefined {
  const numbers = numbersOf(header, 'PRIMARIES').at(-1);
  if (numbers?.length !== 8) return undefined;
  const point = (at: number) => [numbers[at]!, numbers[at + 1]!] as const;
  const primaries = { red: point(0), green: point(2), blue: point(4), white: point(6) };
  const gamut = nameOfPrimaries({ ...primaries, white: PRIMARIES.sRGB.white });
  return gamut === 'sRGB' || gamut === 'BT.601 PAL' || !arePrimariesValid(primaries) ? undefined : primaries;
}

/** Radiance itself divides by the exposure. Engines and editors take the pixels as they are, and so does Skyloom. */
export function exposureTags(header: string): ImageTags {
  const exposure = numbersOf(header, 'EXPOSURE').reduce((product, [factor = 1]) => product * factor, 1);
  if (!(exposure > 0) || Math.abs(exposure - 1) < 0.01) return {};
  return {
    warnings: [`its EXPOSURE of ${Number(exposure.toPrecision(3))} is ignored, and the pixels are taken as stored`],
  };
}
