#!/usr/bin/env node
/**
 * The build copies this to each entry point. It runs the bundle of its own name, from the bytecode that the build made
 * if that was for this very Node. Compiling the bundles takes a quarter of the time of a small build.
 * Keep its syntax old, so that an old Node gets as far as the message about its version.
 */
const [major, minor] = process.versions.node.split('.').map(Number);
// These are the versions in `engines`: the ones that can `require` an ES module.
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  console.error(
    `skyloom: Node ${process.versions.node} is not supported. Install Node 22.12 or later, or Node 20 from 20.19.`,
  );
  process.exit(1);
}

const { readFileSync } = require('node:fs');
const { Script } = require('node:vm');
const { crc32 } = require('node:zlib');

/**
 * V8 only checks that bytecode was made from a source of the same length, and crashes on damaged bytes.
 * So the file ends with a checksum of the source and the bytecode together.
 */
function readBytecode(source) {
  try {
    const file = readFileSync(
      __filename.replace(/cjs$/, `${process.version}-${process.platform}-${process.arch}.bytecode`),
    );
    const bytecode = file.subarray(0, -4);
    return crc32(bytecode, crc32(source)) === file.readUInt32LE(bytecode.length) ? bytecode : undefined;
  } catch {
    return undefined;
  }
}

const filename = __filename.replace(/\.cjs$/, '.bundle.js');
const source = readFileSync(filename);
const script = new Script(source.toString(), { filename, cachedData: readBytecode(source) });
script.runInThisContext()(module, require, __filename, __dirname);
