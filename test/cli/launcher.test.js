import { cpSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { Script } from 'node:vm';
import test from 'ava';
import { ROOT, scratch } from '../support/project.js';
import { PROJECT } from '../support/projects.js';

const DIST = join(ROOT, 'dist');
const BYTECODES = readdirSync(DIST).filter((name) => name.endsWith('.bytecode'));

test('V8 takes the bytecode of both bundles', (t) => {
  t.is(BYTECODES.length, 2);
  for (const name of BYTECODES) {
    const code = readFileSync(join(DIST, name.replace(/\..*/, '.bundle.js')), 'utf8');
    t.false(new Script(code, { cachedData: readFileSync(join(DIST, name)) }).cachedDataRejected, name);
  }
});

test('the command works where its bytecode is missing, or is not V8’s', async (t) => {
  const folder = await scratch(t, PROJECT);
  for (const name of ['dist', 'package.json']) cpSync(join(ROOT, name), folder.path('copy', name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), folder.path('copy/node_modules'), 'junction');
  rmSync(folder.path('copy/dist', BYTECODES[0]));
  writeFileSync(folder.path('copy/dist', BYTECODES[1]), Buffer.alloc(4096, 1));
  execFileSync(process.execPath, ['copy/dist/skyloom.cjs', 'build', 'sky.ini', '--out', 'out', '--log-level', 'warn'], {
    cwd: folder.root,
  });
  t.true(folder.list('out').length > 0);
});
