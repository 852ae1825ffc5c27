/** Checks the arguments of the library's functions. */
import { inspect } from 'node:util';
import type { BuildOptions } from '../batch/options.js';

interface Rule {
  readonly expected: string;
  accepts(value: unknown): boolean;
}

/** More threads than any machine has cores. Starting a million would hang the host program. */
const MAX_THREADS = 1024;

/** A wrong value as it stands in a message. It may be a whole image. */
export const brief = (value: unknown): string =>
  inspect(value, { depth: 0, maxArrayLength: 4, maxStringLength: 100, breakLength: Infinity });

const isText = (value: unknown): boolean => typeof value === 'string';
const isTextList = (value: unknown): boolean => Array.isArray(value) && value.every(isText);

export const isPaths = (value: unknown): value is string | readonly string[] => isText(value) || isTextList(value);

const TEXT: Rule = { expected: 'a string', accepts: isText };
const TEXT_LIST: Rule = { expected: 'an array of strings', accepts: isTextList };
const CALLBACK: Rule = { expected: 'a function', accepts: (value) => typeof value === 'function' };

const wholeNumber = (max = Infinity): Rule => ({
  expected: `a whole number from 1${max === Infinity ? '' : ` to ${max}`}`,
  accepts: (value) => typeof value === 'number' && Number.isInteger(value) && value >= 1 && value <= max,
});

const RULES: Readonly<Record<keyof BuildOptions | 'output', Rule>> = {
  only: TEXT_LIST,
  set: TEXT_LIST,
  out: TEXT,
  output: TEXT,
  confine: TEXT,
  redis: TEXT,
  threads: wholeNumber(MAX_THREADS),
  tile: wholeNumber(),
  memory: wholeNumber(),
  force: { expected: 'true or false', accepts: (value) => typeof value === 'boolean' || value === 0 || value === 1 },
  signal: { expected: 'an AbortSignal', accepts: (value) => typeof value === 'object' && 'aborted' in value! },
  onEvent: CALLBACK,
  onProgress: CALLBACK,
};

/**
 * Checks what a caller without types may get wrong. An option that is undefined or null counts as left out.
 * @throws TypeError, or RangeError for a number, with the name of the argument or option.
 */
export function validateOptions(options: unknown): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options))
    throw new TypeError('The options must be an object.');
  for (const [name, rule] of Object.entries(RULES)) {
    const value = (options as Record<string, unknown>)[name];
    if (value === undefined || value === null || rule.accepts(value)) continue;
    // Whatever was given for a Redis URL may hold a password.
    const given = name === 'redis' ? '' : `, not ${brief(value)}`;
    const isOutOfRange = typeof value === 'number' && rule.accepts(1);
    throw new (isOutOfRange ? RangeError : TypeError)(`The option "${name}" must be ${rule.expected}${given}.`);
  }
}
