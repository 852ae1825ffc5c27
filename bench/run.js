/**
 * `npm run bench -- [--runs N] [--without PEER]... [WORKLOAD[:ROW,...]]...`. It exits with 1 if a target is missed.
 * docs/performance.md has the method.
 */
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { setRuns } from './support/measure.js';
import { leaveOut, PEER_NAMES } from './support/peers.js';
import { missedTargets } from './support/report.js';
import * as batch from './workloads/batch.js';
import * as compression from './workloads/compression.js';
import * as convert from './workloads/convert.js';
import { farm } from './workloads/farm.js';
import { formats } from './workloads/formats.js';
import { frames } from './workloads/frames.js';
import { generated } from './workloads/generated.js';
import { large } from './workloads/large.js';
import * as layers from './workloads/layers.js';
import * as lighting from './workloads/lighting.js';
import { preview } from './workloads/preview.js';
import { quality } from './workloads/quality.js';

const WORKLOADS = {
  ...convert,
  formats,
  ...layers,
  ...compression,
  ...lighting,
  generated,
  frames,
  large,
  ...batch,
  preview,
  farm,
  quality,
};

function misuse(message) {
  console.error(message);
  process.exit(2);
}

function oneOf(names, kind, name) {
  if (!names.includes(name)) misuse(`There is no ${kind} "${name}". There are: ${names.join(', ') || 'none'}.`);
  return name;
}

function readArguments() {
  const options = {
    runs: { type: 'string', default: process.env.BENCH_RUNS },
    without: { type: 'string', multiple: true },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return misuse(error.message);
  }
}

const { values, positionals } = readArguments();
if (values.runs !== undefined) {
  if (!/^[1-9]\d*$/.test(values.runs)) misuse(`"${values.runs}" is no number of runs.`);
  setRuns(Number(values.runs));
}
for (const name of values.without ?? []) leaveOut(oneOf(PEER_NAMES, 'peer', name));

/** A workload that has rows lists them in its `rows`, and is given those to run. */
const chosen = (positionals.length > 0 ? positionals : Object.keys(WORKLOADS)).map((argument) => {
  const [name, rows] = argument.split(':');
  const workload = WORKLOADS[oneOf(Object.keys(WORKLOADS), 'workload', name)];
  return [
    workload,
    rows?.split(',').map((row) => oneOf(workload.rows ?? [], `row of ${name} called`, row)) ?? workload.rows,
  ];
});

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const [workload, rows] of chosen) await workload(rows);
console.log(`\n${missedTargets()} targets missed`);
process.exitCode = missedTargets() > 0 ? 1 : 0;
