import { direction, toRadians } from '../../dist/geometry/vector.js';
import { launch, Tab } from '../support/browser.js';
import { oneOutput } from '../support/definitions.js';
import { compass, paint, paintView, sphereView } from '../support/images.js';
import { CUBE, near, open, openTab, plain, solid, test, turnsTo } from '../support/page.js';
import { startPreview } from '../support/preview.js';
import { until } from '../support/project.js';

const compassSky = (output) => ({
  'sky.ini': oneOutput(output, { map: { type: 'sphere_map', bitmap: 'compass.png' } }),
  'compass.png': paintView(sphereView(256), compass),
});
const compassAt = ({ yaw, pitch }) => compass(direction(toRadians(yaw), toRadians(pitch)));

const WHOLE_SKIES = {
  'cube faces': { type: 'cube_map', height: 96 },
  'Quake faces': { type: 'q3_cube_map', height: 96 },
  'a vertical cross': { type: 'cube_map', layout: 'vertical_cross', height: 96 },
  'a welded sphere map': { type: 'sphere_map', height: 128 },
  'an open sphere map': { type: 'sphere_map', height: 128, non_closed_horizontally: 1 },
  'an angular map': { type: 'angular_map', height: 256 },
  'an octahedral map': { type: 'octahedral', height: 256 },
  "GZDoom's dome": { type: 'gzdoom_sky' },
};

/** The key that turns there, and the colour of the compass. */
const BEARINGS = { 1: [0.5, 0.5, 1], 2: [1, 0.5, 0.5], 3: [0.5, 0.5, 0], 5: [0.5, 1, 0.5] };

for (const [name, output] of Object.entries(WHOLE_SKIES)) {
  test(`forward, right and up are where they belong in ${name}`, async (t) => {
    const { tab } = await open(t, compassSky(output));
    const ahead = await tab.screen();
    t.true(ahead(0.9, 0.5)[0] > 0.75 && ahead(0.1, 0.5)[0] < 0.25, '+x is on the right');
    t.true(ahead(0.5, 0.1)[1] > 0.75 && ahead(0.5, 0.9)[1] < 0.25, '+y is at the top');

    for (const [key, color] of Object.entries(BEARINGS)) {
      await tab.press(key);
      const screen = await tab.screen();
      // The dome shows a cap overhead, in the mean colour of its top rows.
      const capped = output.type === 'gzdoom_sky' && key === '5';
      near(t, screen(), color, capped ? 0.06 : 0.02, `key ${key}`);
      if (capped) near(t, screen(0.6, 0.4), screen(), 0, 'the cap');
      else near(t, screen(0.7, 0.35), compassAt(await tab.read(0.7, 0.35)), 0.02, `key ${key}, off centre`);
    }

    await tab.press('v');
    const flat = await tab.read(0.55, 0.4);
    near(t, (await tab.screen())(0.55, 0.4), compassAt(flat), 0.03, 'flat');
    near(t, flat.color, compassAt(flat), 0.03, 'the readout');
  });
}

test('a perspective hangs where its camera looks, and nowhere else', async (t) => {
  const { tab } = await open(t, compassSky({ type: 'perspective', width: 160, fov: 80, yaw: 90, pitch: 20, roll: 10 }));
  const middle = await tab.read();
  near(t, [middle.yaw, middle.pitch], [90, 20], 0.5);
  near(t, (await tab.screen())(0.7, 0.4), compassAt(await tab.read(0.7, 0.4)), 0.02);
  await tab.press('4');
  t.deepEqual((await tab.read()).color, []);
});

test('drag, wheel and keys move the camera, and a save or another output does not', async (t) => {
  const sky = (color) => ({
    'sky.ini': {
      ...plain(color)['sky.ini'],
      project: { output: 'out,map' },
      map: { type: 'sphere_map', height: 16, layers: 'paint' },
    },
  });
  const { tab, folder } = await open(t, sky('1,0,0'));
  const { mouse } = tab.page;
  const grabbed = await tab.read(0.8, 0.5);
  await mouse.down();
  await mouse.move(...(await tab.place(0.5, 0.5)), { steps: 2 });
  await mouse.up();
  near(t, [(await tab.read()).yaw], [grabbed.yaw], 0.1, 'the sky follows the pointer:');
  t.true(await tab.page.isHidden('#toast'), 'a drag copies nothing');
  await mouse.wheel(0, -400);
  await until(async () => (await tab.text('#camera')).includes('fov 62°'));
  await tab.press('ArrowUp');
  t.true((await tab.read()).pitch > 2);

  const { yaw, pitch } = await tab.read(0.2, 0.3);
  await folder.write(sky('0,0,1'));
  await turnsTo(tab, [0, 0, 1]);
  t.like(await tab.read(0.2, 0.3), { yaw, pitch });
  await tab.choose('map');
  t.is(await tab.text('#size'), '32×16');
  t.like(await tab.read(0.2, 0.3), { yaw, pitch });
});

test('hide and solo change one tab alone, and outlast a save', async (t) => {
  const add = (color) => solid(color, { mode: 'addition' });
  const sky = (layers) => ({
    'sky.ini': oneOutput(
      { ...CUBE, layers },
      { red: solid('1,0,0'), both: { type: 'group', layers: 'green,blue', mode: 'addition' } },
      { green: add('0,1,0'), blue: add('0,0,1'), dim: solid('0.25,0,0') },
    ),
  });
  const { tab, url, folder } = await open(t, sky('red,both'));
  const other = await openTab(t, url);
  const after = async (title) => {
    await tab.page.getByTitle(title).click();
    await tab.reaches();
    return (await tab.read()).color;
  };
  t.deepEqual(await tab.page.locator('#layers ul .name').allTextContents(), ['blue', 'green']);
  t.deepEqual(await after('Show green'), [1, 0, 1]);
  t.deepEqual(await after('Show blue'), [1, 0, 0]);
  t.deepEqual(await after('Show red'), [0, 0, 0]);
  t.deepEqual(await after('Solo green'), [0, 1, 0]);
  t.deepEqual(await after('Solo green'), [0, 0, 0]);
  t.deepEqual(await after('Show blue'), [0, 0, 1]);
  t.deepEqual((await other.read()).color, [1, 1, 1]);

  await folder.write(sky('dim,red,both'));
  await turnsTo(tab, [0.25, 0, 1]);
  await tab.page.getByText('Show all').click();
  await turnsTo(tab, [1, 1, 1]);
});

for (const flip of [0, 1]) {
  test(`a click copies the angles that put a layer under the cursor, with flip=${flip}`, async (t) => {
    const output = { height: 128, flip };
    const { tab, folder } = await open(t, plain('0,0,0', output));
    await tab.page.mouse.click(...(await tab.place(0.8, 0.3)));
    await tab.page.waitForSelector('#toast');
    const copied = await tab.page.evaluate('navigator.clipboard.readText()');
    const { yaw, pitch } = await tab.read(0.8, 0.3);
    t.is(copied.replaceAll('\r', ''), `yaw=${yaw}\npitch=${pitch}\n`);

    const spot = { type: 'gradient', start_color: '1,1,1', start_angle: 2, end_angle: 2, yaw, pitch };
    await folder.write({ 'sky.ini': oneOutput({ ...CUBE, ...output }, { spot }) });
    await until(async () => (await tab.read(0.8, 0.3)).color[0] === 1);
    t.deepEqual((await tab.read(0.75, 0.3)).color, [0, 0, 0]);
  });
}

test('HDR is shown through sRGB at the chosen exposure, and read out as it is', async (t) => {
  const { tab } = await open(t, {
    'sky.ini': oneOutput({ ...CUBE, hdr: 1 }, { map: { type: 'sphere_map', bitmap: 'bright.pfm' } }),
    'bright.pfm': paint(8, 4, () => [8, 2, 0.5]),
  });
  near(t, (await tab.screen())(), [1, 1, 0.735], 0.01);
  await tab.page.fill('#exposure', '-3.5');
  await tab.press('[');
  t.is(await tab.text('#stops'), '-4.00 EV');
  near(t, (await tab.screen())(), [0.735, 0.389, 0.194], 0.01);
  t.deepEqual((await tab.read()).color, [8, 2, 0.5]);
});

test('alpha lies over a checker, and the guides over both', async (t) => {
  const { tab } = await open(t, plain('1,0,0,0.5', { alpha: 1 }));
  t.deepEqual((await tab.read()).color, [1, 0, 0, 0.5]);
  const before = await tab.screen();
  const steps = Array.from({ length: 41 }, (_, i) => i / 800);
  t.is(new Set(steps.map((u) => String(before(0.4 + u, 0.3)))).size, 2);
  await tab.press('h', 'g');
  const after = await tab.screen();
  t.true(
    steps.some((v) => after(0.3, 0.475 + v)[1] > 0.5),
    'the horizon',
  );
  // The edge of the front face is at tan 45° / tan 50° of the way out.
  t.true(
    steps.some((u) => after(0.895 + u, 0.45)[2] > 0.7),
    'the edge of a face',
  );
  t.deepEqual(await tab.page.locator('#labels span').allTextContents(), ['forward · out_pz']);
});

test('problems appear with their line over the last good picture, and go when mended', async (t) => {
  const { tab, folder, url, running } = await open(t, plain('0,1,0'));
  await folder.write(plain('greenish'));
  await running.next('problem');
  await tab.reaches('failed');
  t.regex(await tab.text('#problems li'), /^sky\.ini:9: .*greenish/);
  t.deepEqual((await tab.screen())(0.5, 0.2), [0, 1, 0]);
  t.deepEqual((await (await openTab(t, url, 'failed')).read(0.5, 0.2)).color, [0, 1, 0]);

  await folder.write(plain('0,0,1'));
  await turnsTo(tab, [0, 0, 1]);
  t.true(await tab.page.isHidden('#problems'));
});

test('a definition that starts out broken is shown once it is mended', async (t) => {
  const { tab, folder } = await open(t, plain('greenish'), 'failed');
  t.is(await tab.text('#verdict'), 'This sky cannot be rendered.');
  await folder.write(plain('0,1,0'));
  await turnsTo(tab, [0, 1, 0]);
});

test('names from the definition are only ever text', async (t) => {
  const name = '<img src=x onerror=alert(1)>';
  const { tab } = await open(t, { 'sky.ini': oneOutput(CUBE, { [name]: solid('1,1,1', { '<i>key': 1 }) }) });
  t.is(await tab.text('#layers .name'), name);
  t.regex(await tab.text('#problems'), /<i>key/);
  t.is(await tab.page.locator('aside img, aside i, main i').count(), 0);
});

test('the page says when the server has gone, and carries on when it is back', async (t) => {
  const { tab, url, running } = await open(t, plain('1,0,0'));
  t.is(await running.stop(), 143);
  await tab.reaches('offline');
  t.regex(await tab.text('#notice'), /server has gone/);
  await startPreview(t, plain('0,1,0'), '--port', new URL(url).port);
  await turnsTo(tab, [0, 1, 0]);
  t.true(await tab.page.isHidden('#notice'));
});

test('a browser without WebGL is told so', async (t) => {
  const { url } = await startPreview(t, plain('1,0,0'));
  const bare = await launch('--disable-3d-apis');
  t.teardown(() => bare.close());
  const tab = await Tab.open(bare, url);
  await tab.reaches('offline');
  t.regex(await tab.text('#notice'), /needs WebGL 2/);
});
