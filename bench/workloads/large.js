/** The largest source that must work. */
import { closeSync, openSync, rmSync, writeSync } from 'node:fs';
import { dirname } from 'node:path';
import { scratch } from '../support/inputs.js';
import { runOnce, skyloom } from '../support/measure.js';
import { atMost, heading, megabytes, timing } from '../support/report.js';

export function large() {
  heading('16384×8192 floats to six 4096 float faces');
  const source = scratch('large', 'source.pfm');
  try {
    const file = openSync(source, 'w');
    writeSync(file, 'PF\n16384 8192\n-1.0\n');
    const ripple = Float32Array.from({ length: 3 * (16384 + 8192) }, (_, i) => 2 + Math.sin(i / 50));
    for (let y = 0; y < 8192; y++) writeSync(file, ripple.subarray(3 * y, 3 * (y + 16384)));
    closeSync(file);
    const result = runOnce(skyloom('convert', source, scratch('large', 'sky.pfm'), '--to', 'cube_map', '--size', 4096));
    timing('Skyloom', result);
    atMost('peak memory', result.megabytes, 4000, megabytes);
  } finally {
    rmSync(dirname(source), { recursive: true });
  }
}
