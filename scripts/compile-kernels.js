import { mkdir, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

const OPTIONS = `-O3 --runtime stub --noAssert --debug --use abort= --enable simd,threads
  --disableWarning 112 --disableWarning 201 --outFile kernels.wasm --bindings raw`;
const SHARED_MEMORY = '--importMemory --noExportMemory --sharedMemory --initialMemory 64 --maximumMemory 65536';

/**
 * V8 does not inline WebAssembly, and AssemblyScript's `@inline` is not TypeScript, so the linter and the formatter
 * would refuse it. Binaryen is told to inline every function that has no loop instead.
 */
function inlineHelpers(binary) {
  const module = binaryen.readBinary(binary);
  const { Atomics, BulkMemory, BulkMemoryOpt, MutableGlobals, NontrappingFPToInt, SIMD128, SignExt } =
    binaryen.Features;
  module.setFeatures(Atomics | BulkMemory | BulkMemoryOpt | MutableGlobals | NontrappingFPToInt | SIMD128 | SignExt);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setDebugInfo(true); // Function names, for profiles.
  binaryen.setFlexibleInlineMaxSize(4000);
  binaryen.setOneCallerInlineMaxSize(0);
  binaryen.setAllowInliningFunctionsWithLoops(false);
  module.optimize();
  module.optimize();
  return module.emitBinary();
}

/** Compiles `folder/kernels`, and writes the types of its exports into `folder`. */
async function compile(folder, memoryOptions) {
  const files = new Map();
  const { error } = await asc.main([`${folder}/kernels/index.ts`, ...`${OPTIONS} ${memoryOptions}`.split(/\s+/)], {
    stderr: process.stderr,
    writeFile: (name, contents) => void files.set(name, contents),
  });
  if (error) throw error;
  await writeFile(`${folder}/kernel-exports.d.ts`, files.get('kernels.d.ts'));
  return inlineHelpers(files.get('kernels.wasm'));
}

/** A codec reads no files, so its few kilobytes of kernels go into a module. Its memory is its own. */
async function embed(folder) {
  const base64 = Buffer.from(await compile(folder, '--initialMemory 2')).toString('base64');
  await writeFile(`${folder}/kernel-binary.ts`, `// Written by the build.\nexport const BINARY = '${base64}';\n`);
}

export async function compileKernels(outdir) {
  await mkdir(outdir, { recursive: true });
  await writeFile(`${outdir}/kernels.wasm`, await compile('src/compositor', SHARED_MEMORY));
  await embed('src/formats/jpeg');
  await embed('src/formats/radiance');
}
