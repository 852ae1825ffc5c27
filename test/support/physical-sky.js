/** Takes many pictures of `sky` layers in one build, so that they share their tables. */
import { build } from '../../dist/index.js';
import { OUTPUT_TYPES } from '../../dist/definition/output-types.js';
import { defaultsOf } from '../../dist/definition/section-reader.js';
import { scratch } from './project.js';

export const BARE = { sun_size: 0, moon: 0, stars: 0 };

export const camera = (yaw, pitch, fov, side) => ({ type: 'perspective', width: side, height: side, fov, yaw, pitch });

/** One narrow pixel. */
export const spot = (yaw, pitch) => camera(yaw, pitch, 0.01, 1);

export const luminance = (rgb) => 0.2126 * rgb[0] + 0.7152 * rgb[1] + 0.0722 * rgb[2];

/** An image with its view for each `[output, layer, decks]` of `shots`. Any warning fails the test. */
export async function shoot(t, shots) {
  const sections = { project: { output: shots.map((_, i) => `out${i}`).join() } };
  shots.forEach(([output, layer, decks = []], i) => {
    sections[`out${i}`] = { ...output, output_image_format: 'pfm', layers: `sky${i}` };
    sections[`sky${i}`] = { type: 'sky', ...layer, clouds: decks.map((_, j) => `deck${i}_${j}`).join() };
    decks.forEach((deck, j) => (sections[`deck${i}_${j}`] = deck));
  });
  const folder = await scratch(t, { 'sky.ini': sections });
  const { projects } = await build(folder.path('sky.ini'), { threads: 1 });
  t.deepEqual(projects[0].problems, []);
  return Promise.all(
    shots.map(async ([output], i) => {
      const { keys, shape } = OUTPUT_TYPES[output.type];
      return { ...(await folder.image(`out${i}.pfm`)), view: shape({ ...defaultsOf(keys), ...output }).view };
    }),
  );
}
