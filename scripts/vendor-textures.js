/**
 * Puts Basis Universal and Zstandard into `dist/vendor`, each as WebAssembly, a loader and its licences. A loader
 * exports a function that makes a fresh, silent instance. Their packages offer only one shared instance, which could
 * neither be replaced after a trap nor give its memory back.
 */
import { copyFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { transform } from 'esbuild';

const BASIS = 'node_modules/ktx2-encoder';
const ZSTANDARD = 'node_modules/@bokuweb/zstd-wasm';

const ZSTANDARD_LICENCE = 'scripts/licences/zstandard.txt';

const LIBRARIES = {
  basis: {
    stem: `${BASIS}/dist/basis/basis_encoder`,
    // Its glue is a factory already. Under Node it only looks for files, which the loader does for it.
    factory: (glue) =>
      `${replaced(replaced(glue, 'export default BASIS;', ''), /ENVIRONMENT_IS_NODE=[^;]+/, 'ENVIRONMENT_IS_NODE=false')}
      const start = BASIS;`,
    licences: [
      `${BASIS}/THIRD_PARTY_NOTICES.md`,
      `${BASIS}/LICENSE`,
      'scripts/licences/apache-2.0.txt',
      ZSTANDARD_LICENCE,
    ],
  },
  zstandard: {
    stem: `${ZSTANDARD}/dist/esm/zstd`,
    factory: (glue) => `const start = (options) => new Promise((resolve) => {
      var Module = options;
      ${replaced(glue, 'export { Module };', '')}
      Module.onRuntimeInitialized = () => resolve(Module);
      Module.init();
    });`,
    licences: ['scripts/licences/zstd-wasm.txt', ZSTANDARD_LICENCE],
  },
};

/** Fails the build if another version of a package no longer has the text. */
function replaced(text, part, replacement) {
  const result = text.replace(part, replacement);
  if (result === text) throw new Error(`A texture library's glue has changed: it has no ${part}`);
  return result;
}

const loaderOf = (name) => `
  let compiled;
  module.exports = () => start({
    print() {},
    printErr() {},
    instantiateWasm(imports, receive) {
      compiled ??= new WebAssembly.Module(require('node:fs').readFileSync(__dirname + '/${name}.wasm'));
      receive(new WebAssembly.Instance(compiled, imports), compiled);
    },
  });`;

export async function vendorTextures(outdir) {
  await mkdir(outdir, { recursive: true });
  for (const [name, { stem, factory, licences }] of Object.entries(LIBRARIES)) {
    const source = factory(await readFile(`${stem}.js`, 'utf8')) + loaderOf(name);
    const { code } = await transform(source, { minify: true, define: { 'import.meta.url': '""' } });
    const notices = await Promise.all(licences.map((file) => readFile(file, 'utf8')));
    await writeFile(join(outdir, `${name}.cjs`), `"use strict";${code}`);
    await writeFile(join(outdir, `${name}.LICENSE.txt`), notices.join(`\n${'-'.repeat(80)}\n`));
    await copyFile(`${stem}.wasm`, join(outdir, `${name}.wasm`));
  }
}
