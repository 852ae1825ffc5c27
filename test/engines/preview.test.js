/** The preview and `watch`, on an output that a preset makes several of. */
import test from 'ava';
import { direction, toRadians } from '../../dist/geometry/vector.js';
import { CHROMIUM, launch, Tab } from '../support/browser.js';
import { compass } from '../support/images.js';
import { startPreview } from '../support/preview.js';
import { scratch } from '../support/project.js';
import { named, plain } from '../support/projects.js';
import { near } from '../support/sky.js';
import { compassProject } from './compass.js';

(CHROMIUM ? test : test.skip)('the preview shows a mirrored cube as its engine will, and lists its maps', async (t) => {
  const { url } = await startPreview(t, compassProject({ engine: 'filament', height: 16, hdr: 0 }));
  const browser = await launch();
  t.teardown(() => browser.close());
  const tab = await Tab.open(browser, url);
  await tab.reaches();
  const { yaw, pitch, color } = await tab.read(0.8, 0.3);
  const expected = compass(direction(toRadians(yaw), toRadians(pitch)));
  t.true(yaw > 10);
  near(t, color.slice(0, 3), expected, 0.05);
  near(t, (await tab.screen())(0.8, 0.3), expected, 0.05);
  t.true((await tab.page.locator('#output option').allTextContents()).includes('day_specular'));
});

test('watch rebuilds a skybox and its maps together', async (t) => {
  const folder = await scratch(t, compassProject({ engine: 'filament', height: 8 }));
  const running = folder.start(['watch', 'sky.ini', '--threads', 1]);
  await running.next('build.done');
  await folder.write({ 'compass.png': plain(200) });
  t.deepEqual(named(await running.next('build.done'), 'output.written'), ['day', 'day_specular']);
});
