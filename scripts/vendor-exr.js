/** Bundles three.js's EXRLoader, so that users need not install all of three.js for it. */
import { readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const LOADER = 'three/examples/jsm/loaders/EXRLoader.js';

/** The notices of TinyEXR and OpenEXR are plain line comments, which esbuild would drop. */
async function licences() {
  const loader = new URL(import.meta.resolve(LOADER));
  const three = await readFile(new URL('../../../LICENSE', loader), 'utf8');
  const source = await readFile(loader, 'utf8');
  const notices = source.slice(0, source.indexOf('class EXRLoader')).match(/^\/\/.*/gm);
  return [`/*! three.js\n\n${three}*/`, ...notices].join('\n');
}

export async function vendorExr(outdir) {
  await build({
    stdin: {
      contents: `export { EXRLoader } from '${LOADER}'; export { FloatType } from 'three';`,
      resolveDir: dirname(fileURLToPath(import.meta.url)),
    },
    outfile: join(outdir, 'formats/exr/loader.js'),
    bundle: true,
    minify: true,
    format: 'esm',
    banner: { js: await licences() },
  });
}
