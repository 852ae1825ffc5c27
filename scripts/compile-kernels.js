/** Compiles each `kernels` folder from AssemblyScript to WebAssembly, unless its sources are as they were last time. */
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { kernelTypes } from './kernel-types.js';

const CACHE = 'node_modules/.cache/skyloom-kernels';

const OPTIONS = `-O3 --runtime stub --noAssert --debug --use abort= --enable simd,threads
  --disableWarning 112 --disableWarning 201 --outFile kernels.wasm --bindings raw`;
const SHARED_MEMORY = '--importMemory --noExportMemory --sharedMemory --initialMemory 64 --maximumMemory 65536';

/**
 * V8 does not inline WebAssembly, and AssemblyScript's `@inline` is not TypeScript, so the linter and the formatter
 * would refuse it. Binaryen is told to inline every function that has no loop instead.
 */
async function inlineHelpers(binary) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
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

/** Returns the module in base 64, the types of its exports, and the files that went into it. */
async function compileAfresh(folder, memoryOptions) {
  const { default: asc } = await import('assemblyscript/asc');
  const [outputs, inputs] = [new Map(), ['scripts/compile-kernels.js', 'node_modules/assemblyscript/package.json']];
  const { error } = await asc.main([`${folder}/kernels/index.ts`, ...`${OPTIONS} ${memoryOptions}`.split(/\s+/)], {
    stderr: process.stderr,
    async readFile(name, base) {
      const text = await readFile(join(base, name), 'utf8').catch(() => null);
      if (text !== null) inputs.push(join(base, name));
      return text;
    },
    writeFile: (name, contents) => void outputs.set(name, contents),
  });
  if (error) throw error;
  const base64 = Buffer.from(await inlineHelpers(outputs.get('kernels.wasm'))).toString('base64');
  return { base64, types: outputs.get('kernels.d.ts'), inputs, hash: await hashFiles(inputs) };
}

async function hashFiles(files) {
  const hash = createHash('sha256');
  for (const file of files) hash.update(await readFile(file).catch(() => 'missing'));
  return hash.digest('hex');
}

/** Compiles `folder/kernels`, writes the types of its exports into `folder`, and returns the module in base 64. */
async function compile(folder, memoryOptions) {
  const cacheFile = join(CACHE, `${folder.replace(/\W/g, '-')}.json`);
  let compiled = await readFile(cacheFile, 'utf8')
    .then(JSON.parse)
    .catch(() => undefined);
  if (!compiled || compiled.hash !== (await hashFiles(compiled.inputs))) {
    compiled = await compileAfresh(folder, memoryOptions);
    await writeFile(cacheFile, JSON.stringify(compiled));
  }
  await writeFile(`${folder}/kernel-exports.d.ts`, compiled.types);
  return compiled.base64;
}

/** A codec reads no files, so its few kilobytes of kernels go into a module. Its memory is its own. */
async function embed(folder) {
  const base64 = await compile(folder, '--initialMemory 2');
  const source = `// Written by the build.
import type { instantiate } from './kernel-exports.js';

export type Kernels = Awaited<ReturnType<typeof instantiate>>;

let compiled: WebAssembly.Module | undefined;

/** An instance of the kernels, with a fresh memory. */
export function newKernels(): Kernels {
  compiled ??= new WebAssembly.Module(Buffer.from('${base64}', 'base64'));
  return new WebAssembly.Instance(compiled).exports as unknown as Kernels;
}
`;
  await writeFile(`${folder}/kernel-binary.ts`, source);
}

export async function compileKernels(outdir) {
  await mkdir(outdir, { recursive: true });
  await mkdir(CACHE, { recursive: true });
  await writeFile(`${outdir}/kernels.wasm`, await compile('src/compositor', SHARED_MEMORY), 'base64');
  await writeFile('src/compositor/kernel-exports.d.ts', await kernelTypes('src/compositor'));
  for (const file of await readdir('src/formats', { recursive: true })) {
    if (/kernels.index\.ts$/.test(file)) await embed(`src/formats/${dirname(dirname(file)).replaceAll('\\', '/')}`);
  }
}
