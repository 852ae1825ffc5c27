/**
 * Makes the bytecode that `launcher.cjs` starts from, by running the command on small examples and keeping what V8
 * compiled for them. Bytecode for every function would be over twice the size, and reading it costs each start more
 * than compiling the odd function that is missing.
 */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const SMALL = ['dusk.height=64', 'dusk_map.height=64'].flatMap((key) => ['--set', key]);
const BUILD = [
  'build',
  resolve('config/classic/sky.ini'),
  '--only',
  'dusk',
  '--only',
  'dusk_map',
  '--out',
  '.',
  ...SMALL,
];

/** Each run starts from the bytecode of those before it, and adds its own. The second finds nothing to do. */
const RUNS = [
  BUILD,
  BUILD,
  ['convert', 'dusk_map.png', 'sky.jpg'],
  ['convert', 'sky.jpg', 'sky.hdr'],
  ['convert', 'sky.hdr', 'sky.exr'],
  ['convert', 'sky.exr', 'sky.png', '--to', 'cube_map'],
];

export function recordBytecode(outdir) {
  const command = ['--require', resolve('scripts/record-bytecode.cjs'), resolve(outdir, 'skyloom.cjs')];
  const cwd = mkdtempSync(join(tmpdir(), 'skyloom-bytecode-'));
  const options = { cwd, env: { ...process.env, SKYLOOM_REDIS: undefined }, stdio: 'inherit' };
  try {
    for (const run of RUNS)
      execFileSync(process.execPath, [...command, ...run, '--threads', '1', '--log-level', 'error'], options);
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
