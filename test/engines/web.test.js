/** What the presets write, in real three.js and Babylon.js, with the snippets that the manual shows. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { srgbToLinear } from '../../dist/definition/srgb.js';
import { CHROMIUM, launch } from '../support/browser.js';
import { ROOT, scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { BALLS, exactBalls, relativeError, sunnySky } from './balls.js';
import { openEngine } from './browser.js';
import { compassProject, VIEWS, worstAngle } from './compass.js';

const inBrowser = CHROMIUM ? test.serial : test.serial.skip;
const MANUAL = readFileSync(join(ROOT, 'docs/engines.md'), 'utf8');
const BALL_SIDE = 48;

/** How each turns its values on screen back into light, and the error that its blocks or its bytes allow. */
const ENGINES = {
  three: { toLight: srgbToLinear, degrees: 4 },
  babylon: { toLight: (value) => value ** 2.2, degrees: 2 },
};

const toSrgb = (light) => (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
const withoutNumbers = (code) => code.replace(/-?\d+\.\d+/g, '#');
const inFolder = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, content]) => [`${folder}/${name}`, content]));

let browser, exact;
test.before(async () => {
  if (CHROMIUM) [browser, exact] = [await launch(), exactBalls(sunnySky(), BALL_SIDE)];
});
test.after.always(() => browser?.close());

for (const [engine, { toLight, degrees }] of Object.entries(ENGINES)) {
  inBrowser(`${engine} shows the sky the right way round, and lights three balls as the exact sum does`, async (t) => {
    const folder = await scratch(t, {
      ...inFolder('compass', compassProject({ engine, height: 64 })),
      ...inFolder('faces', compassProject({ engine, height: 32, output_image_format: 'png' })),
      'sunny/sunny.pfm': sunnySky(),
      'sunny/sky.ini': {
        project: { output: 'day' },
        day: { engine, height: 128, layers: 'photo' },
        photo: { type: 'sphere_map', bitmap: 'sunny.pfm', remove_sun: 1 },
      },
    });
    t.like(await builtHere(folder), { ok: true, said: '' });
    const written = (name) => folder.read(`${name}/day.${engine}.js`).toString();
    const [, shown] = new RegExp(`<!-- snippet: ${engine} -->\n\`\`\`js\n([^\`]*)`).exec(MANUAL);
    const sunless = shown.slice(0, shown.indexOf('\nconst sun '));
    t.is(written('compass'), sunless);
    t.is(withoutNumbers(written('sunny')), withoutNumbers(shown));

    const { shoot, complaints } = await openEngine(browser, engine, folder.root);
    const sky = { side: 24, method: 'drawSky', calls: VIEWS };
    const cube = worstAngle(
      await shoot({ ...sky, folder: 'compass', snippet: sunless }, (value) => toSrgb(toLight(value))),
    );
    t.true(cube < degrees, `the cube is off by ${cube}°`);

    const calls = Object.values(BALLS).map((roughness) => [roughness]);
    const balls = await shoot(
      { folder: 'sunny', snippet: written('sunny'), side: BALL_SIDE, method: 'drawBall', calls },
      toLight,
    );
    const errors = Object.keys(BALLS).map((name, index) => [name, relativeError(balls[index], exact[index])]);
    t.log(`${cube.toFixed(1)}°`, ...errors.map(([name, error]) => `${name} ${(100 * error).toFixed(1)}%`));
    for (const [name, error] of errors) t.true(error < 0.1, `the ${name} ball is off by ${error}`);

    const faces = worstAngle(await shoot({ ...sky, folder: 'faces', snippet: written('faces') }, (value) => value));
    t.true(faces < 2, `the six faces are off by ${faces}°`);
    t.deepEqual(complaints, []);
  });
}
