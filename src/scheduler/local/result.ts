/** The result of a pass as a resource of the store, so that it is worked out once for all who need it. */
import type { Machine } from '../../compositor/machine.js';
import { bytesOf, type Pass, type PassResult, type Tally } from '../../compositor/pass.js';
import { keyOf } from '../../passes/graph.js';
import { Findings, type Finding } from '../findings.js';
import type { Resource } from './store.js';

export interface StoredResult {
  readonly result: PassResult;
  /** Its own, and those of all that went into it. */
  readonly findings: readonly Finding[];
}

export function resultOf(
  machine: Machine,
  pass: Pass,
  fill: (result: PassResult, findings: Findings) => Promise<Tally>,
): Resource<StoredResult> {
  const { width, height, cellBytes } = pass.grid;
  const [key, bytes] = [keyOf(pass), bytesOf(pass.grid)];
  return {
    key,
    bytes,
    from: [],
    async make(owner) {
      const result = { address: machine.allocate(owner, bytes), width, height, cellBytes };
      const findings = new Findings();
      const { nonFinite } = await fill(result, findings);
      if (nonFinite > 0) findings.add([{ pass: key, nonFinite }]);
      return { result, findings: findings.list() };
    },
  };
}
