/** Runs a graph of passes on this machine's threads. */
import { rawFinish } from '../../compositor/develop.js';
import { bytesOf, emptyTally, packedAt, wholeRegion } from '../../compositor/pass.js';
import type { Pass, PassResult, Tally, Target, TextureRequest } from '../../compositor/pass.js';
import type { Scene } from '../../compositor/scene.js';
import { workingBytes, type Mapping, type Texture } from '../../compositor/texture.js';
import { keyOf, streamedInput } from '../../passes/graph.js';
import { PASS_TYPES } from '../../passes/table.js';
import { settleAll } from '../../tiles/settle.js';
import type { BoundPass } from '../../tiles/tile-work.js';
import type { Executor, Part, SceneRequest, Session } from '../executor.js';
import { Findings } from '../findings.js';
import type { LocalContext } from './context.js';
import { dispatch } from './dispatch.js';
import { Leases } from './leases.js';
import { resultOf, type StoredResult } from './result.js';
import { bitmapOf, confirmStamps } from './sources.js';
import type { Resource } from './store.js';

const MAP_LAYOUT = rawFinish({ alpha: true, debug: false }).layout;

/** What a pass reads while it runs, and what was found in making that. */
interface Inputs {
  readonly leases: Leases;
  readonly findings: Findings;
}

class LocalSession implements Session {
  readonly findings = new Findings();
  readonly #local: LocalContext;
  readonly #request: SceneRequest;
  /** What one face reads is kept for the next. */
  readonly #leases: Leases;

  constructor(local: LocalContext, request: SceneRequest) {
    this.#local = local;
    this.#request = request;
    this.#leases = new Leases(local.store, request);
  }

  async render({ pass, region }: Part, target: Target, onCells?: (count: number) => void): Promise<Tally> {
    const bound = await this.#bind(pass, { leases: this.#leases, findings: this.findings });
    return dispatch(this.#local, bound, region, target, this.#request.signal, onCells);
  }

  close(): void {
    this.#leases.release();
  }

  async #bind(pass: Pass, inputs: Inputs): Promise<BoundPass> {
    const { type, settings, grid } = pass;
    const first = streamedInput(pass);
    const streamed = first && this.#bind(first, inputs);
    const results = pass.inputs.slice(first ? 1 : 0).map((input) => this.#result(input, inputs));
    const textures = (PASS_TYPES[type]!.textures?.(settings) ?? []).map((request) =>
      this.#textures(pass, request, inputs),
    );
    await settleAll<unknown>([Promise.resolve(streamed), ...results, ...textures]);
    return {
      type,
      settings,
      grid,
      streamed: await streamed,
      results: await Promise.all(results),
      textures: await Promise.all(textures),
    };
  }

  async #result(pass: Pass, { leases, findings }: Inputs): Promise<PassResult> {
    const stored = await leases.take(this.#stored(pass));
    findings.add(stored.findings);
    return stored.result;
  }

  /** The inputs of a stored pass are only needed while it runs, and not at all if the store already has it. */
  #stored(pass: Pass): Resource<StoredResult> {
    const { machine, store } = this.#local;
    return resultOf(machine, pass, async (result, findings) => {
      const fetch = this.#request.finished?.get(keyOf(pass));
      if (fetch) return fetch(machine.bytes(result.address, bytesOf(result))).then(emptyTally);
      const leases = new Leases(store, this.#request);
      try {
        const [bound, region] = [await this.#bind(pass, { leases, findings }), wholeRegion(result)];
        const target = packedAt(result.address, region, result.cellBytes);
        return await dispatch(this.#local, bound, region, target, this.#request.signal);
      } finally {
        leases.release();
      }
    });
  }

  async #textures(pass: Pass, request: TextureRequest, { leases, findings }: Inputs): Promise<readonly Texture[]> {
    if ('input' in request) return leases.take(this.#mapTextures(pass.inputs[request.input]!, request.mapping));
    const bitmap = await leases.take(bitmapOf(this.#local, request, this.#request));
    findings.add(bitmap.findings);
    return bitmap.textures;
  }

  #mapTextures(pass: Pass, mapping: Mapping): Resource<Texture[]> {
    return {
      key: JSON.stringify([keyOf(pass), mapping]),
      // It keeps the map itself alive, and adds the usual share of a pyramid.
      bytes: 1.5 * bytesOf(pass.grid),
      from: [],
      make: async (owner, hold) => {
        const leases = new Leases(this.#local.store, this.#request);
        hold(leases);
        const { address, width, height } = (await leases.take(this.#stored(pass))).result;
        const info = { ...MAP_LAYOUT, width, height, sample: 'f32', faces: 1 } as const;
        return this.#local.pool.runHere('texture', { owner, rasters: [{ address, info }], mapping, linear: false });
      },
    };
  }
}

export class LocalExecutor implements Executor {
  readonly width: number;
  readonly #local: LocalContext;

  constructor(local: LocalContext) {
    this.#local = local;
    // One output decodes and another is written while the threads render.
    this.width = local.pool.threads + 2;
    local.pool.start();
  }

  sourceBytes({ sources, linear }: Scene): number {
    return Object.values(sources).reduce((sum, { info }) => sum + workingBytes(info, linear), 0);
  }

  open(request: SceneRequest): Promise<Session> {
    confirmStamps(request.paths);
    return Promise.resolve(new LocalSession(this.#local, request));
  }

  /** The pool belongs to the renderer, which also encodes on it. */
  close(): Promise<void> {
    return Promise.resolve();
  }
}
