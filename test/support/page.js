/** Tests of the editor's page. Those of one file share a browser, and are skipped without one. */
import ava from 'ava';
import { CHROMIUM, launch, Tab } from './browser.js';
import { oneOutput } from './definitions.js';
import { startPreview } from './preview.js';
import { until } from './project.js';

export const test = CHROMIUM ? ava.serial : ava.serial.skip;

let browser;
if (CHROMIUM) {
  ava.before(async () => (browser = await launch()));
  ava.after.always(() => browser?.close());
}

export async function openTab(t, url, state = 'ready') {
  const tab = await Tab.open(browser, url);
  t.teardown(async () => {
    await tab.page.context().close();
    if (tab.errors.length > 0) throw new Error(tab.errors.join('\n'));
  });
  await tab.reaches(state);
  return tab;
}

export async function open(t, files, state) {
  const preview = await startPreview(t, files);
  return { ...preview, tab: await openTab(t, preview.url, state) };
}

export function near(t, actual, expected, tolerance, what = '') {
  const close = expected.every((value, i) => Math.abs(actual[i] - value) <= tolerance);
  t.true(close, `${what} ${actual} is not ${expected}`);
}

export const CUBE = { type: 'cube_map', height: 32 };
export const solid = (color, keys) => ({ type: 'color', color, ...keys });
export const plain = (color, output) => ({ 'sky.ini': oneOutput({ ...CUBE, ...output }, { paint: solid(color) }) });
export const turnsTo = (tab, color) => until(async () => String((await tab.read()).color) === String(color));
