/** A page of `pages/` in Chromium. Its requests are answered from the disk, and none reaches a network. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { ROOT } from '../support/project.js';

const ORIGIN = 'http://127.0.0.1';
const IMPORTS = { three: '/three/build/three.module.js', 'three/addons/': '/three/examples/jsm/' };
const HTML = `<!doctype html><link rel="icon" href="data:,"><script type="importmap">${JSON.stringify({ imports: IMPORTS })}</script>`;

/** Babylon.js is thousands of modules, which would each be a request. */
async function bundle(engine) {
  const entryPoints = [join(ROOT, `test/engines/pages/${engine}.js`)];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', external: ['three'], write: false });
  return outputFiles[0].text;
}

/** Runs in the page. Pastes the snippet into a new scene, and returns RGBA bytes for each call of a method. */
async function paste({ folder, snippet, side, method, calls }) {
  const { document, history } = globalThis;
  const { canvas, newScene } = await import('/page.js');
  const scene = newScene(side);
  history.replaceState(null, '', `/sky/${folder}/`);
  await import(URL.createObjectURL(new Blob([snippet], { type: 'text/javascript' })));
  const copy = Object.assign(document.createElement('canvas'), { width: side, height: side });
  const context = copy.getContext('2d', { willReadFrequently: true });
  const shots = [];
  for (const call of calls) {
    await scene[method](...call);
    context.drawImage(canvas, 0, 0);
    shots.push(context.getImageData(0, 0, side, side).data.join());
  }
  return shots;
}

/** `root` is served as `/sky/`. `complaints` gathers what the engine throws, logs as an error or cannot fetch. */
export async function openEngine(browser, engine, root) {
  const [page, script] = await Promise.all([browser.newPage(), bundle(engine)]);
  const complaints = [];
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on(
    'console',
    (line) => (line.type() === 'error' || /GL_INVALID/.test(line.text())) && complaints.push(line.text()),
  );
  await page.route(/^https?:/, (route) => {
    const url = new URL(route.request().url());
    const [, top, ...rest] = decodeURIComponent(url.pathname).split('/');
    const path = join(top === 'three' ? join(ROOT, 'node_modules/three') : root, ...rest);
    if (url.origin !== ORIGIN || !existsSync(path)) return route.abort();
    if (top === '') return route.fulfill({ contentType: 'text/html', body: HTML });
    return route.fulfill(top === 'page.js' ? { contentType: 'text/javascript', body: script } : { path });
  });
  await page.goto(ORIGIN);

  /** `decode` is given each value on screen, from 0 to 1. */
  const shoot = async (request, decode) =>
    (await page.evaluate(paste, request)).map((bytes) => {
      const data = Float32Array.from(bytes.split(','), (byte) => decode(byte / 255));
      return { width: request.side, height: request.side, channels: 4, data };
    });
  return { shoot, complaints };
}
