/** Takes `docs/images/editor.jpg`: the editor in Chromium, on a copy of an example. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import sharp from 'sharp';
import { launch, Tab } from '../test/support/browser.js';

const EXAMPLE = 'config/golden_hour/sky.ini';
const WINDOW = { width: 1440, height: 860 };
/** Clouds take a while on a small machine. */
const PATIENCE_MS = 600_000;

const folder = await mkdtemp(join(tmpdir(), 'skyloom-editor-'));
// The faces must be about as large as the window to look sharp in it.
await writeFile(join(folder, 'sky.ini'), (await readFile(EXAMPLE, 'utf8')).replace(/^height=\d+/m, 'height=1024'));
const args = [resolve('dist/skyloom.cjs'), 'preview', '--port', '0', '--log-format', 'json'];
const server = spawn(process.execPath, args, { cwd: folder });
const [ready, closed] = [once(createInterface(server.stderr), 'line'), once(server, 'close')];
const browser = await launch();
try {
  const tab = await Tab.open(browser, JSON.parse((await ready)[0]).url, WINDOW);
  tab.page.setDefaultTimeout(PATIENCE_MS);
  await tab.page.getByLabel(/^Move the sun/).waitFor();
  await tab.press('b', '+', 'ArrowRight', 'ArrowRight', 'ArrowUp', 'ArrowUp', 'ArrowUp', 'ArrowUp');
  await tab.reaches();
  await tab.read(0.5, 0.4);
  await sharp(await tab.page.screenshot())
    .jpeg({ quality: 90, chromaSubsampling: '4:4:4', mozjpeg: true })
    .toFile('docs/images/editor.jpg');
} finally {
  await browser.close();
  server.kill();
  await closed;
  await rm(folder, { recursive: true });
}
