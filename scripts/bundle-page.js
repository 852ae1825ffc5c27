/** Bundles the preview's page, with the geometry that it shares with the renderer. */
import { build } from 'esbuild';

export async function bundlePage(outdir) {
  await build({
    entryPoints: ['index.html', 'icon.svg', 'style.css', 'main.ts'].map((name) => `src/preview/page/${name}`),
    outdir,
    bundle: true,
    format: 'esm',
    target: 'es2022',
    loader: { '.html': 'copy', '.svg': 'copy', '.glsl': 'text' },
  });
}
