/** Scratch projects on the real disk, and the real command run on them. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { toIni } from './definitions.js';
import { readImage, writeImage } from './images.js';

export const ROOT = fileURLToPath(new URL('../../', import.meta.url));
export const BIN = join(ROOT, 'dist/skyloom.cjs');

// A developer's own farm is no part of a test.
delete process.env.SKYLOOM_REDIS;

/** Generous, as the tests share a few cores. Nothing that passes waits this long. */
const PATIENCE_MS = 60_000;

export async function until(condition, what = condition.toString()) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(15)) {
    const found = await condition();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}`);
}

/** Options that give a command only so much address space. */
export const underUlimit = (gib) => ({
  launcher: ['sh', '-c', `ulimit -c 0; ulimit -v ${gib << 20}; exec "$@"`, 'sh'],
});

/** A running command whose JSON log can be awaited. */
class Running {
  records = [];
  #seen = 0;

  constructor(child) {
    this.child = child;
    this.exited = once(child, 'close').then(([code, signal]) => code ?? signal);
    createInterface(child.stderr).on('line', (line) =>
      this.records.push(line.startsWith('{') ? JSON.parse(line) : { msg: line }),
    );
  }

  /** Waits for the next `event`, and returns the records since the last wait, that one last. */
  async next(event, matches = () => true) {
    const find = () =>
      1 + this.records.findIndex((record, i) => i >= this.#seen && record.event === event && matches(record));
    const end = await until(find, event).catch((error) => {
      throw new Error(`${error.message} after:\n${this.records.map(({ msg }) => msg).join('\n')}`);
    });
    return this.records.slice(this.#seen, (this.#seen = end));
  }

  stop(signal = 'SIGTERM') {
    this.child.kill(signal);
    return this.exited;
  }
}

class Folder {
  #children = [];
  root = realpathSync(mkdtempSync(join(tmpdir(), 'skyloom-test-')));

  path = (...parts) => join(this.root, ...parts);
  read = (name) => readFileSync(this.path(name));
  image = (name) => readImage(this.path(name));

  /** Each value is text, bytes, an image, or the sections of a definition. */
  async write(files) {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      if (typeof content === 'string' || content instanceof Uint8Array) writeFileSync(this.path(name), content);
      else if (content.data instanceof Float32Array) await writeImage(this.path(name), content, content.bitDepth);
      else writeFileSync(this.path(name), toIni(content));
    }
    return this;
  }

  /** Every file but the cache, with `/` between folders. */
  list(folder = '.') {
    const names = readdirSync(this.path(folder), { recursive: true }).map((name) => name.replaceAll('\\', '/'));
    return names
      .filter(
        (name) =>
          !name.includes('.skyloom-cache') && statSync(this.path(folder, name), { throwIfNoEntry: false })?.isFile(),
      )
      .sort();
  }

  snapshot = (folder = '.') =>
    Object.fromEntries(this.list(folder).map((name) => [name, this.read(join(folder, name))]));

  /** `options.launcher` goes before the command, and the rest to `spawn`. */
  spawn(args, { launcher = [], ...options } = {}) {
    const [program, ...rest] = [...launcher, process.execPath, BIN, ...args.map(String)];
    const child = spawn(program, rest, { cwd: this.root, ...options });
    this.#children.push(child);
    return child;
  }

  async run(args, options) {
    const child = this.spawn(args, options);
    const text = async (stream) => Buffer.concat(await stream.toArray()).toString();
    const [[status], stdout, stderr] = await Promise.all([
      once(child, 'close'),
      text(child.stdout),
      text(child.stderr),
    ]);
    return { status, stdout, stderr };
  }

  start = (args, options) => new Running(this.spawn([...args, '--log-format', 'json'], options));

  remove() {
    for (const child of this.#children) child.kill('SIGKILL');
    rmSync(this.root, { recursive: true, force: true, maxRetries: 5 });
  }
}

/**
 * AVA starts all the tests of a file at once. Dozens of builds would starve each other into their time-outs, and each
 * would start threads of its own, so only this many tests have folders at a time.
 */
const TESTS_AT_ONCE = 2;

const turns = new WeakMap();
const queue = [];
let running = 0;

async function takeTurn(t) {
  if (running < TESTS_AT_ONCE) running++;
  else await new Promise((start) => queue.push(start));
  t.teardown(() => (queue.length > 0 ? queue.shift()() : running--));
}

/** A fresh folder that goes when the test ends, with whatever was started in it. */
export async function scratch(t, files = {}) {
  if (!turns.has(t)) turns.set(t, takeTurn(t));
  await turns.get(t);
  const folder = new Folder();
  t.teardown(() => folder.remove());
  return folder.write(files);
}
