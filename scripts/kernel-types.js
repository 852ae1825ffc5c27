/**
 * Writes TypeScript types for the compositor's kernels from their signatures. AssemblyScript's own would make every
 * parameter a number. Here an enum stays that enum, and any other named type is an address with that name as its brand.
 */
import { readFile } from 'node:fs/promises';
import { posix } from 'node:path';

const NUMBER = /^([iu](8|16|32|size)|f32|f64)$/;

/** `folder` holds `codes.ts` and `kernels/`. */
export async function kernelTypes(folder) {
  const read = (file) => readFile(`${folder}/${file}.ts`, 'utf8');
  const enums = new Set([...(await read('codes')).matchAll(/^export enum (\w+)/gm)].map(([, name]) => name));
  const typeOf = (name) => {
    if (NUMBER.test(name)) return 'number';
    if (name === 'bool') return 'boolean';
    if (name === 'void') return name;
    return enums.has(name) ? `codes.${name}` : `Pointer<'${name}'>`;
  };

  /** An index names its kernels, or takes in the index of a folder below it with `export *`. */
  async function membersOf(index) {
    const members = [];
    for (const [, names, file] of (await read(index)).matchAll(/^export (?:\{([^}]*)\}|\*) from '(.*)';/gm)) {
      const path = posix.join(posix.dirname(index), file);
      if (!names) members.push(...(await membersOf(path)));
      for (const name of names?.match(/\w+/g) ?? []) {
        const signature = new RegExp(String.raw`(/\*\*(?:(?!\*/)[^])*\*/\s*)?export function ${name}(\([^)]*\): \w+)`);
        const [, comment = '', typed] = signature.exec(await read(path));
        members.push(`${comment}${name}${typed.replace(/: (\w+)/g, (_, type) => `: ${typeOf(type)}`)};`);
      }
    }
    return members;
  }

  const members = await membersOf('kernels/index');
  return `// Written by the build.
import type { Pointer } from './address.js';
import type * as codes from './codes.js';

export interface Kernels {
${members.join('\n')}
}
`;
}
