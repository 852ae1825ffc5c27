/** Expands wildcards in paths. A Unix shell has done so already, but cmd.exe and PowerShell pass them on as they are. */
import { readdirSync } from 'node:fs';
import { join, parse, sep } from 'node:path';
import { statOrNothing } from '../disk/paths.js';
import { explain, shown } from '../report/explain.js';

const IS_WINDOWS = sep === '\\';
const WILDCARD = /[*?]/;

function toRegExp(pattern: string): RegExp {
  const source = pattern
    .replace(/[$()+.[\\\]^{|}]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  // As in a shell, a wildcard does not match the dot that starts a hidden name.
  return new RegExp(`^${pattern.startsWith('.') ? '' : '(?!\\.)'}${source}$`, IS_WINDOWS ? 'isu' : 'su');
}

/** A folder that is missing has no entries. One that cannot be listed is an error, as it may hide matches. */
function entriesOf(folder: string): { name: string; isDirectory(): boolean }[] {
  if (!statOrNothing(folder)?.isDirectory()) return [];
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new Error(`Cannot list ${shown(folder)}: ${explain(error)}`, { cause: error });
  }
}

function match(base: string, [pattern, ...rest]: readonly string[]): string[] {
  if (pattern === undefined) return statOrNothing(base) ? [base] : [];
  if (!WILDCARD.test(pattern)) return match(join(base, pattern), rest);
  const regExp = toRegExp(pattern);
  const entries = entriesOf(base).filter(({ name }) => regExp.test(name));
  if (pattern !== '**' || rest.length === 0) return entries.flatMap(({ name }) => match(join(base, name), rest));
  // Links are not followed here, so there can be no circle.
  const folders = entries.filter((entry) => entry.isDirectory() && entry.name !== 'node_modules');
  return [...match(base, rest), ...folders.flatMap(({ name }) => match(join(base, name), [pattern, ...rest]))];
}

/**
 * `*` is any run of characters in a name, `?` is one character, and `**` is any number of folders.
 * A path that exists is taken literally. One that matches nothing is kept, so that it is reported as missing.
 */
export function expandWildcards(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    const { root } = parse(path);
    const relative = path.slice(root.length);
    if (!WILDCARD.test(relative) || statOrNothing(path)) return [path];
    const matches = match(root || '.', relative.split(IS_WINDOWS ? /[\\/]/ : '/'));
    return matches.length > 0 ? [...new Set(matches)].sort() : [path];
  });
}
