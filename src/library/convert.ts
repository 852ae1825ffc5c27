import { misuseOf } from '../plan/convert/targets.js';
import type { BuildResult } from '../report/events.js';
import { brief, isPaths, validateOptions } from './arguments.js';
import { runConversions } from './conversions.js';
import type { ConvertOptions } from './convert-options.js';
import { flagsOf } from './option-flags.js';

/**
 * Turns an image into the file `output`, or any number of them into the folder `output`, which ends in `/` or exists.
 * Each input is a project in the result, and one that fails does not stop the rest.
 * The promise rejects only when an argument is wrong or it is aborted.
 */
export async function convert(
  input: string | readonly string[],
  output: string,
  options: ConvertOptions = {},
): Promise<BuildResult> {
  if (!isPaths(input)) throw new TypeError(`The input must be a string or a list of them, not ${brief(input)}.`);
  validateOptions(options);
  if (typeof output !== 'string' || output === '')
    throw new TypeError(`The output must be a path, not ${brief(output)}.`);
  const [inputs, flags] = [[input].flat(), flagsOf(options)];
  if (inputs.length === 0) throw new TypeError('The list of inputs is empty.');
  const misuse = misuseOf(inputs, output, flags.format);
  if (misuse !== undefined) throw new TypeError(misuse);
  const { threads, tile, memory, signal, onEvent, onProgress } = options;
  return runConversions(inputs, output, flags, { threads, tile, memory, signal, onEvent, onProgress });
}
