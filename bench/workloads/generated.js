/** The generated layers and the blur, against a photograph of the same size. */
import { oneOutput } from '../../test/support/definitions.js';
import { definition, photograph } from '../support/inputs.js';
import { race, rebuild } from '../support/measure.js';
import { atMost, heading, timing } from '../support/report.js';
import { cube, mapOf } from '../support/skies.js';

const LAYERS = {
  daylight: [{ type: 'daylight', sun_size: 1 }, 2],
  atmosphere: [{ type: 'atmosphere', sun_pitch: 3, sun_size: 1 }, 2],
  'a clear sky': [{ type: 'sky' }, 4],
  'a clear night, by the clock': [{ type: 'sky', time: '2025-01-10T22:00Z', latitude: 40, longitude: 0 }, 4],
  'a sky in thick haze': [{ type: 'sky', haze: 30 }, 4],
  'a sky with cumulus at a coverage of 0.4': [{ type: 'sky', clouds: 'heaps' }, 15],
  fog: [{ type: 'fog' }, 2],
  stars: [{ type: 'stars' }, 2],
  'clouds on the sphere': [{ type: 'clouds' }, 2],
  'clouds on a plane': [{ type: 'clouds', projection: 'plane' }, 2],
  '100,000 stars': [{ type: 'stars', count: 100_000 }, 3],
};

const DECKS = { heaps: { type: 'cumulus', coverage: 0.4 } };

const sky = (name, layer, keys) =>
  rebuild(definition(`generated/${name}`, oneOutput(cube(1024, keys), { layer }, layer.clouds && DECKS)));

export async function generated() {
  heading('Generated layers at six 1024 faces, against a 4096×2048 JPEG');
  const photo = mapOf(await photograph(4096));
  const results = race({
    photograph: sky('photograph', photo),
    ...Object.fromEntries(Object.entries(LAYERS).map(([name, [layer]]) => [name, sky(name, layer)])),
    narrow: sky('narrow', photo, { blur: 2 }),
    wide: sky('wide', photo, { blur: 40 }),
  });
  timing('the photograph', results.photograph);
  for (const [name, [, limit]] of Object.entries(LAYERS))
    atMost(name, results[name].seconds / results.photograph.seconds, limit);
  timing('the photograph, blurred by 2°', results.narrow);
  atMost('a blur of 40° against it', results.wide.seconds / results.narrow.seconds, 1.05);
}
