/** Times whole processes, in alternation so that a slow minute falls on all of them alike. */
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { scratch } from './inputs.js';

const PACKAGE = new URL('../../package.json', import.meta.url);
const BIN = fileURLToPath(new URL(JSON.parse(readFileSync(PACKAGE, 'utf8')).bin.skyloom, PACKAGE));
const GNU_TIME = '/usr/bin/time';
const hasGnuTime = process.platform === 'linux' && existsSync(GNU_TIME);

// A developer's own farm is no part of a measurement.
delete process.env.SKYLOOM_REDIS;

/** How often a contender is run, unless its workload knows better. A number that the user chooses outranks both. */
export let RUNS = 7;
let chosenRuns;
export const setRuns = (count) => (RUNS = chosenRuns = count);

/** A contender that has used this long is not run again. */
const PATIENCE_S = 60;

export const skyloom = (...args) => [process.execPath, BIN, ...args.map(String)];
export const rebuild = (path, ...flags) => skyloom('build', path, '--force', ...flags);

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Peak memory and CPU time need GNU time, and are NaN without it. */
export function runOnce(command) {
  const [program, ...args] = hasGnuTime ? [GNU_TIME, '-f', '%M %U %S', '-o', scratch('peak'), ...command] : command;
  const startedAt = Date.now();
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync(program, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${error?.message ?? stderr.slice(-500)}`);
  const [kibibytes, user, system] = hasGnuTime ? readFileSync(scratch('peak'), 'utf8').split(' ').map(Number) : [];
  return { seconds, cpuSeconds: user + system, megabytes: (kibibytes * 1024) / 1e6, stdout, stderr, startedAt };
}

/** `{ name: command }` → `{ name: { seconds, cpuSeconds, megabytes } }`: the median times and the highest peak. Absent commands are left out. */
export function race(commands, runs = RUNS) {
  const entrants = Object.entries(commands).filter(([, command]) => command);
  const laps = new Map(entrants.map(([name]) => [name, []]));
  for (let round = 0; round < (chosenRuns ?? runs); round++) {
    for (const [name, command] of entrants) {
      const used = laps.get(name).reduce((sum, { seconds }) => sum + seconds, 0);
      if (used < PATIENCE_S) laps.get(name).push(runOnce(command));
    }
  }
  const sumUp = (all) => ({
    seconds: median(all.map(({ seconds }) => seconds)),
    cpuSeconds: median(all.map(({ cpuSeconds }) => cpuSeconds)),
    megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
  });
  return Object.fromEntries([...laps].map(([name, all]) => [name, sumUp(all)]));
}

/** Where the time of a build with one source goes, in seconds, read from its debug log. */
export function stagesOf(command, runs = RUNS) {
  const laps = Array.from({ length: runs }, () => {
    const { stderr, startedAt, seconds } = runOnce([...command, '--log-format', 'json', '--log-level', 'debug']);
    const records = stderr.trim().split('\n').map(JSON.parse);
    const decoded = records.find(({ event }) => event === 'source.decoded');
    const encoded = records.findLast(({ event }) => event === 'file.encoded');
    const marks = [
      startedAt,
      decoded.time - decoded.ms,
      decoded.time,
      encoded.time - encoded.ms,
      startedAt + seconds * 1000,
    ];
    return marks.slice(1).map((mark, i) => (mark - marks[i]) / 1000);
  });
  const [start, decode, render, finish] = [0, 1, 2, 3].map((i) => median(laps.map((lap) => lap[i])));
  return { start, decode, render, finish };
}
