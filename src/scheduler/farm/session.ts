/**
 * One scene on the farm. The build walks the graph of passes from the bottom: it has the workers fill each pass that
 * can be spread, keeps the result, and offers it to those who work on the passes above, just as it offers sources.
 */
import { createHash } from 'node:crypto';
import { bytesOf, packedAt, wholeRegion, type Pass, type Tally, type Target } from '../../compositor/pass.js';
import { passFor, type Goal } from '../../passes/goal.js';
import { keyOf, passesBelow, storedInputs } from '../../passes/graph.js';
import { settleAll } from '../../tiles/settle.js';
import type { Part, SceneRequest, Session } from '../executor.js';
import { Findings } from '../findings.js';
import { Leases } from '../local/leases.js';
import { resultOf, type StoredResult } from '../local/result.js';
import type { Resource } from '../local/store.js';
import { canSpread } from './bands.js';
import { JobSender, type FarmContext } from './job-sender.js';
import { packScene } from './job.js';
import type { SharedSource } from './uploader.js';

/** Workers check what they fetch against the hash of its content. */
const contentHashes = new WeakMap<StoredResult, string>();

export class FarmSession implements Session {
  readonly findings = new Findings();
  readonly #farm: FarmContext;
  readonly #request: SceneRequest;
  readonly #sender: JobSender;
  readonly #sources: readonly SharedSource[];

  constructor(farm: FarmContext, request: SceneRequest, fileBytes: Readonly<Record<string, number>>) {
    const { scene, paths, signal } = request;
    this.#farm = farm;
    this.#request = request;
    this.#sender = new JobSender(farm, packScene(farm.build, scene, fileBytes), paths, signal);
    const onError = this.#sender.fail;
    this.#sources = [...paths].map(([hash, path]) => ({ hash, content: { path, bytes: fileBytes[hash]! }, onError }));
    farm.uploader.share(this.#sources);
  }

  render(part: Part, target: Target, onCells?: (count: number) => void): Promise<Tally> {
    return this.#run(part, undefined, target, this.findings, onCells);
  }

  close(): void {
    this.#sender.close();
    this.#unshare(this.#sources);
  }

  /** `place` is that of the part's pass among those below its goal, unless it is the goal's own. */
  async #run(
    part: Part,
    place: number | undefined,
    target: Target,
    findings: Findings,
    onCells?: (count: number) => void,
  ): Promise<Tally> {
    const { local, uploader } = this.#farm;
    const leases = new Leases(local.store, this.#request);
    const offers: SharedSource[] = [];
    try {
      const below = passesBelow(passFor(this.#request.scene, part.goal)).map(keyOf);
      const offer = async (pass: Pass): Promise<{ pass: number; hash: string }> => {
        const inputPlace = below.indexOf(keyOf(pass));
        const stored = await leases.take(this.#stored(part.goal, pass, inputPlace));
        findings.add(stored.findings);
        const content = local.machine.bytes(stored.result.address, bytesOf(stored.result));
        const hash = contentHashes.get(stored) ?? createHash('sha256').update(content).digest('hex');
        contentHashes.set(stored, hash);
        offers.push({ hash, content, onError: this.#sender.fail });
        return { pass: inputPlace, hash };
      };
      const finished = await settleAll(this.#spreadInputs(part.pass).map(offer));
      uploader.share(offers);
      return await this.#sender.send({ part, place, finished, target, findings, onCells });
    } finally {
      this.#unshare(offers);
      leases.release();
    }
  }

  /** A worker does a small pass itself, and is then given what that one reads. */
  #spreadInputs(pass: Pass): Pass[] {
    const inputs = new Map<string, Pass>();
    const seen = new Set<string>();
    const visit = (input: Pass): void => {
      if (seen.has(keyOf(input))) return;
      seen.add(keyOf(input));
      if (canSpread(input.grid, this.#farm.replyBytes)) inputs.set(keyOf(input), input);
      else storedInputs(input).forEach(visit);
    };
    storedInputs(pass).forEach(visit);
    return [...inputs.values()];
  }

  #stored(goal: Goal, pass: Pass, place: number): Resource<StoredResult> {
    return resultOf(this.#farm.local.machine, pass, (result, findings) => {
      const region = wholeRegion(result);
      return this.#run({ goal, pass, region }, place, packedAt(result.address, region, result.cellBytes), findings);
    });
  }

  /** Chunks that cannot be deleted now expire. */
  #unshare(sources: readonly SharedSource[]): void {
    if (sources.length > 0) this.#farm.uploader.unshare(sources).catch(() => undefined);
  }
}
