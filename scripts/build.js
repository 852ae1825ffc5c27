/** Builds `dist/`: the kernels, then the TypeScript that calls them. */
import { execFileSync } from 'node:child_process';
import { chmod } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { compileKernels } from './compile-kernels.js';
import { stampVersion } from './stamp-version.js';
import { vendorExr } from './vendor-exr.js';

await Promise.all([stampVersion(), compileKernels('dist'), vendorExr('dist')]);
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
await chmod('dist/cli/main.js', 0o755);
