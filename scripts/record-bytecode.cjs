/**
 * Is preloaded into the runs that `bytecode.js` makes. It saves the bytecode of all that a bundle has compiled so far:
 * the command's as it exits, and the worker's after each task, because a thread is ended without notice.
 */
const { readFileSync, writeFileSync } = require('node:fs');
const vm = require('node:vm');
const { isMainThread } = require('node:worker_threads');
const { crc32 } = require('node:zlib');

vm.Script = class extends vm.Script {
  #filename;

  constructor(source, options) {
    super(source, options);
    this.#filename = options.filename;
  }

  /** `launcher.cjs` reads this file. */
  #save() {
    const [bytecode, checksum] = [this.createCachedData(), Buffer.alloc(4)];
    checksum.writeUInt32LE(crc32(bytecode, crc32(readFileSync(this.#filename))));
    const ending = `${process.version}-${process.platform}-${process.arch}.bytecode`;
    writeFileSync(this.#filename.replace(/bundle\.js$/, ending), Buffer.concat([bytecode, checksum]));
  }

  runInThisContext() {
    const runBundle = super.runInThisContext();
    return (module, ...rest) => {
      runBundle(module, ...rest);
      if (isMainThread) return void process.on('exit', () => this.#save());
      const handle = module.exports.default;
      module.exports = (message) => handle(message).finally(() => this.#save());
    };
  }
};
