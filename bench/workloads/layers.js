/** Compositing: against the plain twin, across threads, and as the work grows. */
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { oneOutput } from '../../test/support/definitions.js';
import { pixelOf, random } from '../../test/support/images.js';
import { openTwin } from '../../test/twin/twin.js';
import { definition, photograph, sprite } from '../support/inputs.js';
import { race, rebuild, stagesOf } from '../support/measure.js';
import { readFaces } from '../support/peers.js';
import { atLeast, atMost, decibels, heading, note, percent, seconds, times, timing } from '../support/report.js';
import { cube, layeredSky, mapOf, twelveLayers } from '../support/skies.js';

/** The twin would take minutes, so it renders one row in this many, and its time is multiplied up. */
const TWIN_STRIDE = 16;

async function timeTwin(file, ours) {
  const { views, twin } = openTwin(file);
  const pixel = await twin();
  const rows = [];
  const start = performance.now();
  for (const [face, view] of views.entries()) {
    for (let y = TWIN_STRIDE / 2; y < view.height; y += TWIN_STRIDE) {
      rows.push({ face, y, colors: Array.from({ length: view.width }, (_, x) => pixel(view, x, y)) });
    }
  }
  const elapsed = ((performance.now() - start) / 1000) * TWIN_STRIDE;
  const errors = rows.flatMap(({ face, y, colors }) =>
    colors.map((color, x) => (Math.min(Math.max(color[1], 0), 1) - pixelOf(ours[face], x, y)[1]) ** 2),
  );
  return { seconds: elapsed, likeness: -10 * Math.log10(errors.reduce((a, b) => a + b) / errors.length) };
}

/** Two cores that share a cache or a power limit are slower together, whatever runs on them. This shows by how much. */
function twiceAtOnce(command, folder) {
  return ['sh', '-c', '"$@" --out "$0/a" & "$@" --out "$0/b" && wait $!', folder, ...command];
}

export async function twelve() {
  heading('Twelve layers, supersampling 4, six 1024 faces');
  const file = definition('twelve', await layeredSky(1024, 4));
  const oneThread = rebuild(file, '--threads', 1);
  const hasTwoCores = availableParallelism() > 1;
  const { one, two, pair } = race({
    one: oneThread,
    two: hasTwoCores && rebuild(file, '--threads', 2),
    pair: hasTwoCores && process.platform !== 'win32' && twiceAtOnce(oneThread, dirname(file)),
  });
  const twin = await timeTwin(file, await readFaces((face) => join(dirname(file), `out_${face}.tga`)));
  timing('plain twin', twin);
  timing('one thread', one);
  atLeast('one thread against the twin', twin.seconds / one.seconds, 8);
  atLeast('the same picture as the twin', twin.likeness, 45, decibels);
  if (!two) return;
  timing('two threads', two);
  note('two threads against one', times(one.seconds / two.seconds));
  if (pair) {
    note('two separate one-thread builds against one', times((2 * one.seconds) / pair.seconds));
    atLeast('two threads against that control', pair.seconds / 2 / two.seconds, 0.95, percent);
  }

  // Amdahl's law, with all that lies outside the tiles counted as serial.
  const { start, decode, render, finish } = stagesOf(oneThread, 1);
  const serial = (start + decode + finish) / (start + decode + render + finish);
  note('serial share', `${percent(serial)}, which allows ${times(1 / (serial + (1 - serial) / 64))} on 64 cores`);
}

export async function sprites() {
  heading('200 sprites of 2° to 6° over an 8192×4096 photograph, six 2048 faces');
  const photo = mapOf(await photograph(8192));
  const [bitmap, next] = [await sprite(128), random(5)];
  const scattered = Array.from({ length: 200 }, (_, i) => {
    const pitch = (Math.asin(2 * next() - 1) * 180) / Math.PI;
    return [
      `sprite${i}`,
      { type: 'sprite', bitmap, angle: 2 + 4 * next(), yaw: 360 * next(), pitch, roll: 360 * next() },
    ];
  });
  const { alone, covered } = race({
    alone: rebuild(definition('alone', oneOutput(cube(2048), { photo }))),
    covered: rebuild(definition('sprites', oneOutput(cube(2048), { photo, ...Object.fromEntries(scattered) }))),
  });
  timing('the photograph alone', alone);
  timing('with sprites', covered);
  atMost('time against the photograph', covered.seconds / alone.seconds, 1.5);
}

export async function tiny() {
  heading('A 64-pixel sky');
  const ramp = { type: 'gradient', start_color: '0.2,0.4,0.9', end_color: '1,1,1', end_angle: 90, pitch: 90 };
  const results = race(
    {
      'empty Node': [process.execPath, '-e', ''],
      'a gradient': rebuild(definition('tiny', oneOutput(cube(64), { ramp }))),
      'a JPEG': rebuild(definition('tiny-photo', oneOutput(cube(64), { photo: mapOf(await photograph(256)) }))),
    },
    21,
  );
  for (const [name, result] of Object.entries(results)) timing(name, result);
  for (const name of ['a gradient', 'a JPEG']) {
    atMost(`${name}, beyond empty Node`, results[name].seconds - results['empty Node'].seconds, 0.25, seconds);
  }
}

export async function scaling() {
  heading('Ten times the pixels, or the layers');
  const { photo, ...rest } = await twelveLayers();
  // Each copy of the photograph is translucent, so that it hides nothing.
  const layers = { photo: { ...photo, opacity: 0.9 }, ...rest };
  const sky = (name, size, copies) => {
    const order = Array(copies).fill(Object.keys(layers)).join(',');
    return rebuild(definition(name, oneOutput(cube(size, { layers: order }), layers)));
  };
  const results = race(
    {
      'twelve layers, 1024': sky('base', 1024, 1),
      '3238 faces': sky('wide', 3238, 1),
      '120 layers': sky('deep', 1024, 10),
    },
    3,
  );
  const [base, ...grown] = Object.values(results);
  for (const [name, result] of Object.entries(results)) timing(name, result);
  atMost('time for ten times the pixels', grown[0].seconds / base.seconds, 11);
  atMost('time for ten times the layers', grown[1].seconds / base.seconds, 11);
}
