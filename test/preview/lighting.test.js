import test from 'ava';
import { fromHalf } from '../../dist/formats/half-bits.js';
import { oneOutput } from '../support/definitions.js';
import { listen, startPreview } from '../support/preview.js';
import { cube, near } from '../support/sky.js';

test('each level of a prefiltered chain can be chosen, and is shown at its size and roughness', async (t) => {
  const halves = { type: 'gradient', stops: '89.99:#fff; 90.01:#000' };
  const sky = oneOutput(cube(4, { hdr: 1, prefilter: 'ggx', levels: 3 }), { halves });
  const { url } = await startPreview(t, { 'sky.ini': sky });
  const stream = await listen(url, { level: 2 });
  t.like(await stream.next('outline'), { outputs: ['out'], roughnesses: [0, 0.5, 1] });
  const picture = await stream.next('picture');
  t.deepEqual(picture.trueSize, { width: 1, height: 1 });
  // One face looks at the white half, one away from it, and four along its edge.
  const reds = [0, 1, 2, 3, 4, 5].map((face) => fromHalf(picture.halves[4 * face]));
  near(
    t,
    reds.sort((a, b) => a - b),
    [0, 0.5, 0.5, 0.5, 0.5, 1],
    0.005,
  );
});
