/** Bundles the command and the worker. One CommonJS file starts in a third of the time that a hundred modules take. */
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

/** These have native code or worker scripts of their own, or are seldom needed. */
const EXTERNAL = ['sharp', 'koffi', 'piscina', 'chokidar', 'bullmq', 'ioredis', 'valibot'];

const keepExrLoaderApart = {
  name: 'exr-loader',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/loader\.js$/ }, () => ({ path: './formats/exr/loader.js', external: true })),
};

async function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map(async (folder) => {
    const licence = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/.*node_modules\//, '')}\n\n${await readFile(`${folder}/${licence}`, 'utf8')}`;
  });
  return (await Promise.all(notices)).join(`\n${'-'.repeat(80)}\n`);
}

export async function bundle(outdir) {
  const { metafile } = await build({
    entryPoints: { skyloom: 'src/cli/main.ts', worker: 'src/tiles/worker.ts' },
    outdir,
    outExtension: { '.js': '.cjs' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    minifyWhitespace: true,
    lineLimit: 200,
    external: EXTERNAL,
    plugins: [keepExrLoaderApart],
    // It only ever goes to createRequire, which takes a path as well.
    define: { 'import.meta.url': '__filename' },
    metafile: true,
  });
  await writeFile(`${outdir}/THIRD-PARTY-LICENSES.txt`, await noticesFor(Object.keys(metafile.inputs)));
}
