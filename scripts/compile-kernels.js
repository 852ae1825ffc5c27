import { mkdir, writeFile } from 'node:fs/promises';
import asc from 'assemblyscript/asc';
import binaryen from 'assemblyscript/binaryen';

const OPTIONS = `-O3 --runtime stub --noAssert --debug --use abort= --enable simd,threads
  --importMemory --noExportMemory --sharedMemory --initialMemory 64 --maximumMemory 65536
  --disableWarning 112 --disableWarning 201 --outFile kernels.wasm --bindings raw`;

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

/** Writes `kernels.wasm` to `outdir`, and the types of its exports beside the source. */
export async function compileKernels(outdir) {
  const files = new Map();
  const { error } = await asc.main(['src/compositor/kernels/index.ts', ...OPTIONS.split(/\s+/)], {
    stderr: process.stderr,
    writeFile: (name, contents) => void files.set(name, contents),
  });
  if (error) throw error;
  await mkdir(outdir, { recursive: true });
  await writeFile(`${outdir}/kernels.wasm`, inlineHelpers(files.get('kernels.wasm')));
  await writeFile('src/compositor/kernel-exports.d.ts', files.get('kernels.d.ts'));
}
