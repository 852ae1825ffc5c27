/** Bundles the command and the worker. One CommonJS file starts in a third of the time that a hundred modules take. */
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';

const ENTRY_POINTS = { skyloom: 'src/cli/main.ts', worker: 'src/tiles/worker.ts' };

/** These have native code, or are seldom needed. */
const EXTERNAL = ['sharp', 'koffi', '@napi-rs/nice', 'chokidar', 'bullmq', 'ioredis', 'valibot'];

export async function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map(async (folder) => {
    const licence = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/.*node_modules\//, '')}\n\n${await readFile(`${folder}/${licence}`, 'utf8')}`;
  });
  return (await Promise.all(notices)).join(`\n${'-'.repeat(80)}\n`);
}

/** Piscina starts each thread on the file `worker.js` beside itself. In the bundle, that is `thread.cjs`. */
const piscinaThread = {
  name: 'piscina-thread',
  setup(bundler) {
    bundler.onLoad({ filter: /piscina.dist.index\.js$/ }, async ({ path }) => {
      const parts = (await readFile(path, 'utf8')).split("(__dirname, 'worker.js')");
      if (parts.length !== 2) throw new Error('Piscina has changed how it finds the script of its threads.');
      return { contents: parts.join("(__dirname, 'thread.cjs')") };
    });
  },
};

async function addLauncher(stem) {
  // A carriage return would become part of the #! line.
  const launcher = (await readFile('scripts/launcher.cjs', 'utf8')).replaceAll('\r\n', '\n');
  await writeFile(`${stem}.cjs`, launcher, { mode: 0o755 });
}

const FOR_NODE = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  minifyWhitespace: true,
  lineLimit: 200,
};

export async function bundle(outdir) {
  await build({
    ...FOR_NODE,
    entryPoints: ['node_modules/piscina/dist/worker.js'],
    outfile: `${outdir}/thread.cjs`,
    external: EXTERNAL,
  });
  const { metafile } = await build({
    ...FOR_NODE,
    entryPoints: ENTRY_POINTS,
    outdir,
    outExtension: { '.js': '.bundle.js' },
    // The launcher runs it as a plain script, where there is no `import()`.
    banner: { js: '(function (module, require, __filename, __dirname) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    external: EXTERNAL,
    // Piscina's ES module is only a wrapper, which would load the CommonJS one at run time.
    alias: { piscina: './node_modules/piscina/dist/main.js' },
    plugins: [piscinaThread],
    // It only ever goes to createRequire, which takes a path as well.
    define: { 'import.meta.url': '__filename' },
    metafile: true,
  });
  for (const name of Object.keys(ENTRY_POINTS)) await addLauncher(`${outdir}/${name}`);
  await writeFile(`${outdir}/THIRD-PARTY-LICENSES.txt`, await noticesFor(Object.keys(metafile.inputs)));
}
