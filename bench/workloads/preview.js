/** The preview: from a save until the last pixel of the first picture has arrived. Drawing it is the browser's time. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { oneOutput } from '../../test/support/definitions.js';
import { listen } from '../../test/support/preview.js';
import { definition } from '../support/inputs.js';
import { median, RUNS, skyloom } from '../support/measure.js';
import { atMost, heading, note, seconds } from '../support/report.js';
import { cube, layeredSky } from '../support/skies.js';

async function urlOf(child) {
  for await (const line of createInterface(child.stderr)) {
    const { event, url } = JSON.parse(line);
    if (event === 'preview.ready') return url;
  }
  throw new Error('The preview did not start.');
}

/** `sectionsAt(run)` is the definition after that many saves. */
async function timeSaves(sectionsAt) {
  const save = (run) => definition('preview', sectionsAt(run));
  const [program, ...args] = skyloom('preview', save(0), '--port', 0, '--log-format', 'json');
  const child = spawn(program, args);
  const closed = once(child, 'exit');
  try {
    const stream = await listen(await urlOf(child));
    await stream.next('picture', ({ quality }) => quality === 'full');
    const [drafts, fulls] = [[], []];
    for (let run = 1; run <= RUNS; run++) {
      const start = performance.now();
      save(run);
      for (const laps of [drafts, fulls]) {
        await stream.next('picture');
        laps.push((performance.now() - start) / 1000);
      }
    }
    atMost('to the draft', median(drafts), 0.3, seconds);
    note('to the full picture', seconds(median(fulls)));
  } finally {
    child.kill();
    await closed;
  }
}

export async function preview() {
  heading('A save in the preview: twelve layers, supersampling 2, six 1024 faces');
  const sky = await layeredSky(1024, 2);
  await timeSaves((yaw) => ({ ...sky, sun: { ...sky.sun, yaw } }));
  heading('Moving the sun of a clear sky in the preview');
  await timeSaves((run) => oneOutput(cube(1024, { exposure: 'auto' }), { air: { type: 'sky', sun_pitch: 10 - run } }));
  heading('Moving the sun behind cumulus in the preview');
  const heaps = { type: 'cumulus', coverage: 0.4 };
  await timeSaves((run) =>
    oneOutput(cube(1024), { air: { type: 'sky', sun_pitch: 10 - run, clouds: 'heaps' } }, { heaps }),
  );
}
