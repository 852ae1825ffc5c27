/** A layer type says twice that it is opaque all round: by `covers` to the planner, and by `opaque` to the renderer. */
import test from 'ava';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { oneOutput } from '../support/definitions.js';
import { paint, pixelOf } from '../support/images.js';
import { scratch } from '../support/project.js';
import { builtHere } from '../support/projects.js';
import { cube } from '../support/sky.js';
import { LAYER_SAMPLES } from './layer-samples.js';

/** It is infinite, so it spoils every pixel for which it is painted, even under full alpha. */
const TELLTALE = { type: 'color', color: '3e38,3e38,3e38', exposure: 10 };

/** Keys under which a type that is otherwise opaque lets something through. */
const GAPS = {
  color: { color: '0.2,0.5,0.7,0.9' },
  gradient: { stops: '0:1,1,1; 120:0,0,0,0.9' },
  sphere_map: { top: 40 },
  angular_map: { fov: 300 },
};

const withAlpha = (image) => paint(image.width, image.height, (x, y) => [...pixelOf(image, x, y).slice(0, 3), 0.9]);

for (const type of ['group', ...Object.keys(LAYER_TYPES)]) {
  test(`${type} is said to hide the layers under it just when they are not painted`, async (t) => {
    const { keys, files = {}, inner } = LAYER_SAMPLES[type];
    const cases = { 'the sample': [keys, files] };
    if (GAPS[type]) cases['a gap'] = [{ ...keys, ...GAPS[type] }, files];
    const translucent = Object.entries(files).map(([name, image]) => [name, withAlpha(image)]);
    if (translucent.length > 0) cases['a bitmap with alpha'] = [keys, Object.fromEntries(translucent)];

    for (const [title, [given, bitmaps]] of Object.entries(cases)) {
      const sky = oneOutput(cube(2), { telltale: TELLTALE, layer: { type, ...given } }, inner);
      const { ok, said } = await builtHere(await scratch(t, { ...bitmaps, 'sky.ini': sky }));
      const [isSaid, isPainted] = [/wholly hides \[telltale\]/.test(said), /had no finite colour/.test(said)];
      t.deepEqual([ok, isSaid], [true, !isPainted], `${title}: ${said}`);
      if (title !== 'the sample') t.true(isPainted, title);
    }
  });
}
