import { createHash } from 'node:crypto';
import { readdir, readFile, writeFile } from 'node:fs/promises';

/** The code that decides an output's bytes. */
const RENDERING =
  /^(geometry|definition|formats|recognition|compositor|passes|tiles|plan|scheduler\/local)\/.*(?<!\.d|-binary)\.ts$/;

/** Writes `src/version.ts`. The renderer's version is a hash of its code, so nobody has to remember to raise it. */
export async function stampVersion() {
  const { version, dependencies, devDependencies } = JSON.parse(await readFile('package.json', 'utf8'));
  const hash = createHash('sha256').update(dependencies.sharp).update(devDependencies['ktx2-encoder']);
  hash.update(devDependencies['astronomy-engine']).update(await readFile('scripts/data/bright-stars.bin'));
  const files = (await readdir('src', { recursive: true })).map((file) => file.replaceAll('\\', '/'));
  for (const file of files.filter((name) => RENDERING.test(name)).sort()) {
    hash.update((await readFile(`src/${file}`, 'utf8')).replaceAll('\r\n', '\n'));
  }
  const lines = [
    '// Written by the build.',
    `export const VERSION = '${version}';`,
    `export const RENDERER_VERSION = '${version}+${hash.digest('hex').slice(0, 12)}';`,
  ];
  await writeFile('src/version.ts', lines.join('\n') + '\n');
}
