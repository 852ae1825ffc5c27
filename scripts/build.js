/**
 * Builds `dist/`: the kernels, the library that calls them, the bundled command and the preview's page.
 * With `--quick` it neither checks nor writes types, which takes most of the time.
 */
import { execFileSync } from 'node:child_process';
import { readdir, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { build } from 'esbuild';
import { bundle } from './bundle.js';
import { bundlePage } from './bundle-page.js';
import { recordBytecode } from './bytecode.js';
import { compileKernels } from './compile-kernels.js';
import { stampVersion } from './stamp-version.js';
import { vendorSky } from './vendor-sky.js';
import { vendorTextures } from './vendor-textures.js';

function compileLibrary() {
  execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
}

async function stripTypes() {
  const files = (await readdir('src', { recursive: true })).map((file) => `src/${file.replaceAll('\\', '/')}`);
  const entryPoints = files.filter((file) => /(?<!\.d)\.ts$/.test(file) && !/\/(kernels|page)\//.test(file));
  await build({ entryPoints, outdir: 'dist', outbase: 'src', target: 'es2023' });
}

await rm('dist', { recursive: true, force: true });
await Promise.all([
  stampVersion(),
  compileKernels('dist'),
  vendorTextures('dist/vendor'),
  vendorSky('dist/vendor'),
  bundlePage('dist/page'),
]);
if (process.argv.includes('--quick')) await stripTypes();
else compileLibrary();
await bundle('dist');
recordBytecode('dist');
