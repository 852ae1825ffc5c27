import { BadValue, type Field } from '../definition/fields.js';
import { didYouMean } from '../definition/suggest.js';
import { misuseOf } from '../plan/convert/targets.js';
import type { BuildResult } from '../report/events.js';
import { brief, isPaths, validateOptions } from './arguments.js';
import { runConversions } from './conversions.js';
import { CONVERT_FLAGS, type Flags } from './convert-flags.js';
import type { ConvertOptions } from './convert-options.js';

const RUN_OPTIONS = ['threads', 'tile', 'memory', 'signal', 'onEvent', 'onProgress'];

function parseOption(name: string, field: Field<unknown>, value: unknown): unknown {
  try {
    if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
      return field.parse(String(value));
    }
    throw new BadValue(`${brief(value)} is no string, number or boolean.`);
  } catch (error) {
    throw error instanceof BadValue ? new TypeError(`The option "${name}" is wrong: ${error.message}`) : error;
  }
}

/** `names` are the flags that the caller takes. */
export function flagsOf(options: ConvertOptions, names: readonly string[] = Object.keys(CONVERT_FLAGS)): Flags {
  const rows = new Map(Object.entries(CONVERT_FLAGS).filter(([name]) => names.includes(name)));
  const flags: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options) as [string, unknown][]) {
    if (value === undefined || value === null || RUN_OPTIONS.includes(name)) continue;
    const [field] = rows.get(name) ?? [];
    if (!field)
      throw new TypeError(`The option "${name}" is not known.${didYouMean(name, [...rows.keys(), ...RUN_OPTIONS])}`);
    flags[name] = parseOption(name, field, value);
  }
  return flags;
}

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
