/** Text files that hold an output's measured light. */
import type { Report } from '../../definition/layers.js';
import type { Output } from '../../definition/sky.js';
import type { Vec3 } from '../../geometry/vector.js';
import { sunAt, type Lighting } from '../../passes/lighting/measure.js';
import { lightIn } from '../engines/light.js';

export interface TextFile {
  readonly path: string;
  readonly text: string;
  /** Gives the real text from the output's measured light. See `litFile`. */
  readonly write?: (lighting: Lighting) => string;
}

const GREY: Vec3 = [1, 1, 1];
const PLACEHOLDER: Lighting = { sh: Array<Vec3>(9).fill(GREY), ambient: GREY, peak: 1, sun: sunAt([0, 1, 0], GREY) };

/**
 * A file that is written once the output has been measured. `write` is also tried on a placeholder while planning,
 * and that text goes into the cache's key, so a change in any name that it mentions rebuilds the file.
 */
export const litFile = (path: string, write: (lighting: Lighting) => string): TextFile => ({
  path,
  text: write(PLACEHOLDER),
  write,
});

/** The sums are of floats, so further digits would be noise. Each colour and vector stays on one line. */
const lightingJson = (content: object): string =>
  JSON.stringify(content, (_, value: unknown) => (typeof value === 'number' ? Number(value.toPrecision(7)) : value), 2)
    .replace(/\[\n[-+\d\s.,e]*\]/g, (list) => list.replace(/\s/g, '').replaceAll(',', ', '))
    .concat('\n');

export function lightingFile({ shape, settings: { engine } }: Output, stem: string, report: Report): TextFile {
  const inEngine = engine && lightIn(engine, shape);
  if (engine && !inEngine) {
    report.warn('lighting_file', `It is not known which way ${engine} turns this output, so the file has no "engine".`);
  }
  return litFile(`${stem}.lighting.json`, (lighting) => {
    const { sh, ambient, sun } = lighting;
    return lightingJson({ sh, ambient, sun, engine: inEngine?.(lighting) });
  });
}
