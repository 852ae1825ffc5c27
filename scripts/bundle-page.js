/** Bundles the editor's page, with the geometry that it shares with the renderer, and the manual's words for each key. */
import { writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { noticesFor } from './bundle.js';
import { documentedKeys } from './key-reference.js';

export async function bundlePage(outdir) {
  const { metafile } = await build({
    entryPoints: ['index.html', 'icon.svg', 'style.css', 'main.tsx'].map((name) => `src/preview/page/${name}`),
    outdir,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.html': 'copy', '.svg': 'copy', '.glsl': 'text' },
    metafile: true,
  });
  await writeFile(`${outdir}/meanings.json`, JSON.stringify(documentedKeys()));
  await writeFile(`${outdir}/THIRD-PARTY-LICENSES.txt`, await noticesFor(Object.keys(metafile.inputs)));
}
