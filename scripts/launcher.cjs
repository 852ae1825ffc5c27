#!/usr/bin/env node
/**
 * The build copies this to each entry point. It runs the bundle of its own name, from the bytecode that the build made
 * if that was for this very Node. Compiling the bundles takes a quarter of the time of a small build.
 */
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const filename = __filename.replace(/\.cjs$/, '.bundle.js');
const bytecode = __filename.replace(/cjs$/, `${process.version}-${process.platform}-${process.arch}.bytecode`);
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
new Script(readFileSync(filename, 'utf8'), { filename, cachedData }).runInThisContext()(
  module,
  require,
  __filename,
  __dirname,
);
