/** The farm against local threads, and what each job costs the parts that all workers share. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { hasRedis, startRedis } from '../../test/support/redis.js';
import { definition } from '../support/inputs.js';
import { median, rebuild, runOnce, RUNS, skyloom } from '../support/measure.js';
import { atLeast, heading, note, percent, seconds, timing } from '../support/report.js';
import { layeredSky } from '../support/skies.js';

/** Large enough that the local build takes 20 s. A faster machine needs more. */
const FACE = Number(process.env.BENCH_FARM_FACE ?? 1792);
const SUPERSAMPLING = 6;
const WORKERS = 2;
const GIGABIT_BYTES = 125e6;

/** Makes a command end by printing the seconds of CPU that all of its threads have used. */
const PRINT_CPU = `data:text/javascript,import { isMainThread } from 'node:worker_threads';
  if (isMainThread) process.on('exit', () => console.log((process.cpuUsage().user + process.cpuUsage().system) / 1e6));`;

/** `ready` resolves once it takes jobs. */
function startWorker(url) {
  const [node, ...args] = skyloom('worker', '--redis', url, '--threads', 1, '--log-format', 'json');
  const child = spawn(node, args, { stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  const ready = new Promise((resolve, reject) => {
    createInterface(child.stderr).on('line', (line) => line.includes('worker.ready') && resolve());
    exited.then(() => reject(new Error('A worker did not start.')));
  });
  return { ready, stop: () => (child.kill(), exited) };
}

async function usageOf({ client }) {
  const info = await client.info();
  const sum = (...names) =>
    names.reduce((all, name) => all + Number(new RegExp(`^${name}:(.*)`, 'm').exec(info)[1]), 0);
  return { cpu: sum('used_cpu_sys', 'used_cpu_user'), bytes: sum('total_net_input_bytes', 'total_net_output_bytes') };
}

/** Workers are new each time, so that they fetch and decode as the local build does. */
async function runOnFarm(redis, file, out) {
  const workers = Array.from({ length: WORKERS }, () => startWorker(redis.url));
  try {
    await Promise.all(workers.map(({ ready }) => ready));
    const flags = ['--redis', redis.url, '--out', out, '--log-format', 'json', '--log-level', 'debug'];
    const [node, ...args] = rebuild(file, ...flags);
    const before = await usageOf(redis);
    const run = runOnce([node, '--import', PRINT_CPU, ...args]);
    const after = await usageOf(redis);
    const jobs = run.stderr.split('\n').filter((line) => line.includes('"job.done"')).length;
    const costs = { coordinator: Number(run.stdout), redis: after.cpu - before.cpu, bytes: after.bytes - before.bytes };
    return { seconds: run.seconds, jobs, ...costs };
  } finally {
    await Promise.all(workers.map(({ stop }) => stop()));
  }
}

const sameFiles = (a, b) =>
  readdirSync(a)
    .filter((name) => name.endsWith('.tga'))
    .every((name) => readFileSync(join(a, name)).equals(readFileSync(join(b, name))));

/** `idle` is a build of one tiny job: what is paid once, however many jobs there are. */
function reportCapacity(run, idle) {
  const each = (name) => Math.max(0, run[name] - idle[name]) / (run.jobs - idle.jobs);
  const jobSeconds = WORKERS * each('seconds');
  const feeds = (cost) => `enough for ${Math.floor(jobSeconds / cost)} one-thread workers`;
  note('jobs', `${run.jobs}, each ${seconds(jobSeconds)} of one thread`);
  note(
    'coordinator CPU a job, encoding included',
    `${(1000 * each('coordinator')).toFixed(2)} ms, ${feeds(each('coordinator'))}`,
  );
  note('Redis CPU a job', `${(1000 * each('redis')).toFixed(2)} ms, ${feeds(each('redis'))}`);
  note(
    'bytes into and out of Redis a job',
    `${each('bytes').toFixed(0)}, at 1 Gbit/s ${feeds(each('bytes') / GIGABIT_BYTES)}`,
  );
}

export async function farm() {
  heading(`Farm: twelve layers, supersampling ${SUPERSAMPLING}, six ${FACE} faces`);
  if (!hasRedis) return note('farm', 'passed over: install redis-server');
  const file = definition('farm', await layeredSky(FACE, SUPERSAMPLING));
  const tiny = definition('farm-tiny', await layeredSky(8, 1));
  const [here, there] = ['local', 'remote'].map((name) => join(dirname(file), name));
  const redis = await startRedis();
  try {
    const laps = [];
    for (let lap = 0; lap < Math.min(RUNS, 3); lap++) {
      const local = runOnce(rebuild(file, '--no-redis', '--threads', WORKERS, '--out', here));
      laps.push({ local: local.seconds, ...(await runOnFarm(redis, file, there)) });
    }
    const run = Object.fromEntries(Object.keys(laps[0]).map((name) => [name, median(laps.map((lap) => lap[name]))]));
    if (!sameFiles(here, there)) throw new Error('The farm wrote other bytes than the local build.');
    timing('two one-thread workers, same bytes', run);
    atLeast('local, two threads', run.local, 20, seconds);
    atLeast('speed against local', run.local / run.seconds, 0.85, percent);
    reportCapacity(run, await runOnFarm(redis, tiny, dirname(tiny)));
  } finally {
    await redis.close();
  }
}
