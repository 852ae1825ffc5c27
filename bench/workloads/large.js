/** Sources that test the limits of memory. */
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { once, scratch, writeExr } from '../support/inputs.js';
import { runOnce, skyloom } from '../support/measure.js';
import { peer } from '../support/peers.js';
import { atMost, heading, megabytes, timing } from '../support/report.js';

const ripple = (pixels) => Float32Array.from({ length: 3 * pixels }, (_, i) => 2 + Math.sin(i / 50));

const floats = () =>
  once('ripple-16384.pfm', (path) => {
    const [file, rows] = [openSync(path, 'w'), ripple(16384 + 8192)];
    writeSync(file, 'PF\n16384 8192\n-1.0\n');
    for (let y = 0; y < 8192; y++) writeSync(file, rows.subarray(3 * y, 3 * (y + 16384)));
    closeSync(file);
  });

/** The library that writes it comes with the OpenCV peer. */
const halves = () =>
  peer('OpenCV') &&
  once('ripple-24576.exr', (path) =>
    writeExr(path, ripple(24576 * 64), { width: 24576, height: 12288, type: 'half', compression: 'zip' }),
  );

const ROWS = {
  floats: { title: '16384×8192 floats', input: floats, size: 4096, mostMegabytes: 4000 },
  halves: { title: '24576×12288 half OpenEXR', input: halves, size: 1024, mostMegabytes: 2000 },
};

export async function large(rows) {
  for (const { title, input, size, mostMegabytes } of rows.map((row) => ROWS[row])) {
    heading(`${title} to six ${size} float faces`);
    const [source, target] = [await input(), scratch('large', 'sky.pfm')];
    if (!source) continue;
    try {
      const result = runOnce(skyloom('convert', source, target, '--to', 'cube_map', '--size', size));
      timing('Skyloom', result);
      atMost('peak memory', result.megabytes, mostMegabytes, megabytes);
    } finally {
      rmSync(dirname(target), { recursive: true });
    }
  }
}

large.rows = Object.keys(ROWS);
