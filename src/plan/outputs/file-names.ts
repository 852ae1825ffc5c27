/** Points out names of output files and folders that are not what their author meant, or that Windows cannot hold. */
import { parse } from 'node:path';
import { quote, type Line, type Problems } from '../../definition/problem.js';
import type { Entry } from '../../definition/syntax.js';

/** A device's name stays one whatever extension follows it. */
const DEVICE = /^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\.|$)/i;
const FORBIDDEN_CHARACTER = /[<>:"|?*]|[^ -\u{10ffff}]/u;

function objectionTo(name: string): string | undefined {
  if (name === '.' || name === '..') return undefined;
  if (DEVICE.test(name)) return 'that is the name of a device';
  if (/[. ]$/.test(name)) return 'a name cannot end in a dot or a space';
  return FORBIDDEN_CHARACTER.test(name) ? 'a name cannot hold < > : " | ? * or a control character' : undefined;
}

/** An error on Windows. Elsewhere it is a warning, since the files may be meant for it. Says whether all is well. */
export function reviewForWindows(path: string, line: Line | undefined, problems: Problems): boolean {
  const severity = process.platform === 'win32' ? 'error' : 'warning';
  for (const name of path.split(/[\\/]/)) {
    const objection = objectionTo(name);
    if (objection === undefined) continue;
    problems.add({ severity, line, message: `Windows cannot write ${quote(name)}: ${objection}.` });
    return false;
  }
  return true;
}

/** What other languages take for a comment. A name such as "Level #2" is not taken for one. */
const FOREIGN_COMMENT = /\s(#(?!\d)|\/\/)/;

export function reviewOutputPath({ value, line }: Entry, problems: Problems): void {
  if (FOREIGN_COMMENT.test(value))
    problems.warn(line, `All of ${quote(value)} is the folder's name. A comment after a value starts with " ;".`);
  reviewForWindows(value.slice(parse(value).root.length), line, problems);
}

/** A folder from the command line is meant for this machine alone, so only Windows objects to it. */
export function reviewGivenFolder(folder: string, problems: Problems): void {
  if (process.platform === 'win32') reviewForWindows(folder.slice(parse(folder).root.length), undefined, problems);
}
