/** Reads the options of `convert` and `info` as the command reads its flags. */
import { BadValue, type Field } from '../definition/fields.js';
import { didYouMean } from '../definition/suggest.js';
import { brief } from './arguments.js';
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
