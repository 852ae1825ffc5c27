/** Builds an output with all its pixels in memory, and again with as few as can be. */
import { readdirSync, readFileSync, utimesSync } from 'node:fs';
import test from 'ava';
import { bandRowsOf } from '../../dist/formats/encode/band-writer.js';
import { build } from '../../dist/index.js';
import { oneOutput } from '../support/definitions.js';
import { scratch } from '../support/project.js';

const sunOf = (color, pitch) => ({
  type: 'gradient',
  start_color: color,
  start_angle: 2,
  end_angle: 2.2,
  yaw: 44,
  pitch,
});
export const LAYERS = {
  sky: {
    type: 'gradient',
    start_color: '0.1,0.3,0.8',
    end_color: '0.9,0.8,0.6,0.7',
    end_angle: 180,
    yaw: 30,
    pitch: 50,
  },
  sun: sunOf('1,0.9,0.5', 0),
};

/** Each has two bands, which meet within a face of the cross, and within the panorama's bright sun. */
export const CROSS = { type: 'cube_map', layout: 'cross', height: 257 };
export const PANORAMA = { type: 'sphere_map', height: 2 * bandRowsOf(1280) - 160 };
export const CUBE = { type: 'cube_map', height: 32, mipmaps: 1 };
export const TOO_BRIGHT = { ...LAYERS, sun: sunOf('200000,150000,90000', -22) };

const WHOLE = { threads: 1 };
const IN_WINDOWS = { threads: 2, tile: 100, memory: 1000 };

export function testInWindows(title, format, output, layers = LAYERS) {
  test.serial(`${title} is the same whole and in windows`, async (t) => {
    const definition = oneOutput({ ...output, output_image_format: format }, layers);
    const folder = await scratch(t, { 'sky.ini': definition });
    const paths = () =>
      readdirSync(folder.root).flatMap((name) => (name.endsWith(`.${format}`) ? folder.path(name) : []));
    const run = async (options) => {
      const { ok, projects } = await build(folder.path('sky.ini'), options);
      t.true(ok, JSON.stringify(projects[0].problems));
      return { ...projects[0], bytes: Buffer.concat(paths().map((path) => readFileSync(path))) };
    };
    const [whole, inWindows] = [await run(WHOLE), await run({ ...IN_WINDOWS, force: true })];
    t.true(whole.bytes.length > 0 && inWindows.bytes.equals(whole.bytes));
    t.deepEqual(inWindows.problems, whole.problems);
    t.is(/excess is spread/.test(JSON.stringify(whole.problems)), layers === TOO_BRIGHT);

    // A file whose stamp has changed is known by its checksum.
    for (const path of paths()) utimesSync(path, 1, 1);
    t.is((await run(WHOLE)).outputs[0].status, 'skipped');
  });
}
