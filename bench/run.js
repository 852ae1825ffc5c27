/** `npm run bench [WORKLOAD...]`. It exits with 1 if a target is missed. docs/performance.md has the method. */
import { availableParallelism, cpus } from 'node:os';
import { missedTargets } from './support/report.js';
import * as batch from './workloads/batch.js';
import * as compression from './workloads/compression.js';
import * as convert from './workloads/convert.js';
import { farm } from './workloads/farm.js';
import { frames } from './workloads/frames.js';
import { generated } from './workloads/generated.js';
import { large } from './workloads/large.js';
import * as layers from './workloads/layers.js';
import * as lighting from './workloads/lighting.js';
import { preview } from './workloads/preview.js';
import { quality } from './workloads/quality.js';

const WORKLOADS = {
  ...convert,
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

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WORKLOADS);
const unknown = names.find((name) => !Object.hasOwn(WORKLOADS, name));
if (unknown) {
  console.error(`There is no workload "${unknown}". There are: ${Object.keys(WORKLOADS).join(', ')}.`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of names) await WORKLOADS[name]();
console.log(`\n${missedTargets()} targets missed`);
process.exitCode = missedTargets() > 0 ? 1 : 0;
