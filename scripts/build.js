/** Builds `dist/`: the kernels, the library that calls them, the bundled command and the preview's page. */
import { execFileSync } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { bundle } from './bundle.js';
import { bundlePage } from './bundle-page.js';
import { compileKernels } from './compile-kernels.js';
import { stampVersion } from './stamp-version.js';
import { vendorExr } from './vendor-exr.js';

await rm('dist', { recursive: true, force: true });
await Promise.all([stampVersion(), compileKernels('dist'), vendorExr('dist'), bundlePage('dist/page')]);
execFileSync(process.execPath, [createRequire(import.meta.url).resolve('typescript/bin/tsc')], { stdio: 'inherit' });
await bundle('dist');
