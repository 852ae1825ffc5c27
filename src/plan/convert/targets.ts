/** Where each input of a `convert` goes. */
import { basename, extname, join, resolve, sep } from 'node:path';
import { quote } from '../../definition/problem.js';
import { foldName } from '../../definition/syntax.js';
import { formatByExtension } from '../../formats/table.js';
import { statOrNothing } from '../../disk/paths.js';
import { shown } from '../../report/explain.js';
import { append } from '../multimap.js';

export type ConversionTarget = { readonly input: string } & (
  { readonly output: string } | { readonly refusal: string }
);

const isFolder = (output: string): boolean =>
  output.endsWith('/') || output.endsWith(sep) || (statOrNothing(output)?.isDirectory() ?? false);

/** Why these arguments make no sense together, if they do not. */
export function misuseOf(inputs: readonly string[], output: string, format: string | undefined): string | undefined {
  if (isFolder(output)) return undefined;
  // `convert *.png` must not take the last picture for the output.
  if (inputs.length > 1)
    return `Several inputs go into a folder, but ${quote(output)} is none. End a new one with "/".`;
  if (format === undefined || format === extname(output).slice(1).toLowerCase()) return undefined;
  return `A format is for a folder, but ${quote(output)} is a file, whose extension sets it. End a folder with "/".`;
}

function targetIn(folder: string, input: string, format: string | undefined): ConversionTarget {
  const name = basename(resolve(input));
  // The name of a cube map or its folder may have a dot that starts no extension.
  const isFile = statOrNothing(input)?.isFile() ?? formatByExtension(extname(name)) !== undefined;
  const own = isFile ? extname(name) : '';
  if (format === undefined && !formatByExtension(own)?.write) {
    return { input, refusal: 'Skyloom cannot tell a format to write from this name. Give one, such as --format png.' };
  }
  return { input, output: join(folder, basename(name, own) + (format === undefined ? own : `.${format}`)) };
}

/** Inputs that would get one name are all refused, so that none is silently the winner. */
export function targetsOf(inputs: readonly string[], output: string, format: string | undefined): ConversionTarget[] {
  if (!isFolder(output)) {
    const isBare = format !== undefined && !formatByExtension(extname(output));
    return [{ input: inputs[0]!, output: isBare ? `${output}.${format}` : output }];
  }
  const distinct = [...new Set(inputs.map((input) => resolve(input)))];
  const targets = distinct.map((input) => targetIn(output, input, format));
  const claimants = new Map<string, string[]>();
  for (const target of targets) if ('output' in target) append(claimants, foldName(target.output), target.input);
  return targets.map((target) => {
    if (!('output' in target)) return target;
    const { input } = target;
    const rival = claimants.get(foldName(target.output))!.find((other) => other !== input);
    if (rival === undefined) return target;
    return { input, refusal: `This and ${shown(rival)} would both be written as ${shown(resolve(target.output))}.` };
  });
}
