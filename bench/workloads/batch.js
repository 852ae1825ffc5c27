/** Many projects, and the daemon. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import sharp from 'sharp';
import { oneOutput, toIni } from '../../test/support/definitions.js';
import { definition, photograph, scratch } from '../support/inputs.js';
import { median, race, rebuild, runOnce, skyloom } from '../support/measure.js';
import { atMost, heading, megabytes, note, seconds, timing } from '../support/report.js';
import { cube, mapOf } from '../support/skies.js';

const smallSky = (yaw) =>
  oneOutput(cube(64), {
    photo: mapOf('photo.jpg'),
    glow: { type: 'gradient', start_color: '1,0.8,0.4', end_angle: 40, yaw, mode: 'screen' },
  });

/** Each has its own copy of a photograph, made different by bytes after its end. */
async function projects(name, count) {
  const photo = await photograph(256);
  for (let i = 0; i < count; i++) {
    definition(`${name}/${i}`, smallSky(i));
    const path = scratch(name, `${i}`, 'photo.jpg');
    if (!existsSync(path)) writeFileSync(path, Buffer.concat([readFileSync(photo), Buffer.from(`${i}`)]));
  }
  return scratch(name);
}

export async function unchanged() {
  heading('200 unchanged projects');
  const command = skyloom('build', await projects('unchanged', 200));
  runOnce(command);
  const { version, confirm } = race({ version: skyloom('--version'), confirm: command }, 21);
  timing('skyloom --version', version);
  timing('confirming them', confirm);
  atMost('time against --version', confirm.seconds / version.seconds, 3);
}

export async function thousand() {
  heading('100 and 1,000 projects, each a 256×128 JPEG and a glow to six 64 faces');
  const { few, many } = race(
    { few: rebuild(await projects('hundred', 100)), many: rebuild(await projects('thousand', 1000)) },
    3,
  );
  timing('100', few);
  timing('1,000', many);
  atMost('time for ten times the projects', many.seconds / few.seconds, 11);
  atMost('memory for ten times the projects', many.megabytes / few.megabytes, 1.5);
}

/** Definitions whose cube maps and outputs all lie beside them, in one folder or in a folder each. */
async function crowd(name, count, together) {
  const strip = await sharp({ create: { width: 48, height: 8, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
  for (let i = 0; i < count; i++) {
    const folder = join(scratch(name), together ? '' : `${i}`);
    const sky = {
      project: { output: `sky${i}` },
      [`sky${i}`]: { ...cube(8), layers: 'photo' },
      photo: { type: 'cube_map', bitmap: `photo${i}.png` },
    };
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, `${i}.ini`), toIni(sky));
    writeFileSync(join(folder, `photo${i}.png`), strip);
  }
  return scratch(name);
}

export async function crowded() {
  heading('2,000 small projects in one folder, and in a folder each');
  const [one, each] = [await crowd('together', 2000, true), await crowd('apart', 2000, false)];
  const { together, apart } = race({ together: rebuild(one), apart: rebuild(each) }, 3);
  timing('in one folder', together);
  timing('in a folder each', apart);
  atMost('time in one folder against separate ones', together.seconds / apart.seconds, 1.3);
}

/** Side by side, so that 1,000 rebuilds do not wait out 1,000 quiet periods. */
const WATCHED = 10;

function usageOf(pid) {
  const kilobytes = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1];
  return { megabytes: (kilobytes * 1024) / 1e6, files: readdirSync(`/proc/${pid}/fd`).length };
}

export async function watch() {
  heading('The daemon: saves, and 1,000 rebuilds from changing 2048×1024 JPEGs');
  const folder = await projects('watched', WATCHED);
  const [node, ...args] = skyloom('watch', folder, '--log-format', 'json');
  const child = spawn(node, args);
  const lines = createInterface(child.stderr)[Symbol.asyncIterator]();
  async function next(event, count = 1) {
    while (count > 0) if (JSON.parse((await lines.next()).value).event === event) count--;
  }
  try {
    await next('watch.ready');
    const delays = [];
    for (let save = 0; save < 21; save++) {
      const start = performance.now();
      definition('watched/0', smallSky(100 + save));
      await next('output.written');
      delays.push((performance.now() - start) / 1000);
    }
    atMost('from a save to its files', median(delays), 0.3, seconds);
    if (process.platform !== 'linux') return note('memory and open files', 'passed over: they are read from /proc');

    const photo = readFileSync(await photograph(2048));
    const usage = [];
    for (let round = 0; round < 1000 / WATCHED; round++) {
      for (let i = 0; i < WATCHED; i++)
        writeFileSync(join(folder, `${i}`, 'photo.jpg'), Buffer.concat([photo, Buffer.from(`${Date.now()} ${i}`)]));
      await next('output.written', WATCHED);
      usage.push(usageOf(child.pid));
    }
    const [early, late] = [usage.slice(10, 30), usage.slice(-20)];
    const typical = (span, name) => median(span.map((sample) => sample[name]));
    note(
      'memory near rebuild 200, and near 900',
      `${megabytes(typical(early, 'megabytes'))}, ${megabytes(typical(late, 'megabytes'))}`,
    );
    atMost('growth of memory', typical(late, 'megabytes') / typical(early, 'megabytes'), 1.1);
    atMost('growth of open files', typical(late, 'files') / typical(early, 'files'), 1.1);
  } finally {
    child.kill();
    await once(child, 'exit');
  }
}
