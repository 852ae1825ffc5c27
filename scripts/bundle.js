/** Bundles the command and the worker. One CommonJS file starts in a third of the time that a hundred modules take. */
import { readdir, readFile, writeFile } from 'node:fs/promises';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';
import { crc32 } from 'node:zlib';
import { build } from 'esbuild';

const ENTRY_POINTS = { skyloom: 'src/cli/main.ts', worker: 'src/tiles/worker.ts' };

/** These have native code or worker scripts of their own, or are seldom needed. */
const EXTERNAL = ['sharp', 'koffi', 'piscina', 'chokidar', 'bullmq', 'ioredis', 'valibot'];

export async function noticesFor(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map(async (folder) => {
    const licence = (await readdir(folder)).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.replace(/.*node_modules\//, '')}\n\n${await readFile(`${folder}/${licence}`, 'utf8')}`;
  });
  return (await Promise.all(notices)).join(`\n${'-'.repeat(80)}\n`);
}

/** V8 would compile each function only when it is first called, and leave the rest out of the bytecode. */
function bytecodeOf(code) {
  setFlagsFromString('--no-lazy');
  const script = new Script(code);
  setFlagsFromString('--lazy');
  return script.createCachedData();
}

async function addLauncher(stem) {
  const source = await readFile(`${stem}.bundle.js`);
  const bytecode = bytecodeOf(source.toString());
  const checksum = Buffer.alloc(4);
  checksum.writeUInt32LE(crc32(bytecode, crc32(source)));
  await writeFile(`${stem}.${process.version}-${process.platform}-${process.arch}.bytecode`, [bytecode, checksum]);
  // A carriage return would become part of the #! line.
  const launcher = (await readFile('scripts/launcher.cjs', 'utf8')).replaceAll('\r\n', '\n');
  await writeFile(`${stem}.cjs`, launcher, { mode: 0o755 });
}

export async function bundle(outdir) {
  const { metafile } = await build({
    entryPoints: ENTRY_POINTS,
    outdir,
    outExtension: { '.js': '.bundle.js' },
    bundle: true,
    platform: 'node',
    target: 'node20',
    format: 'cjs',
    // The launcher runs it as a plain script, where there is no `import()`.
    banner: { js: '(function (module, require, __filename, __dirname) {' },
    footer: { js: '})' },
    supported: { 'dynamic-import': false },
    minifyWhitespace: true,
    lineLimit: 200,
    external: EXTERNAL,
    // It only ever goes to createRequire, which takes a path as well.
    define: { 'import.meta.url': '__filename' },
    metafile: true,
  });
  for (const name of Object.keys(ENTRY_POINTS)) await addLauncher(`${outdir}/${name}`);
  await writeFile(`${outdir}/THIRD-PARTY-LICENSES.txt`, await noticesFor(Object.keys(metafile.inputs)));
}
