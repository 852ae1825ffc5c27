/** A scene drives WebAssembly that checks no bounds. So a worker only takes a job that a definition could have made. */
import { isDeepStrictEqual } from 'node:util';
import * as v from 'valibot';
import type { LayerType } from '../../compositor/layer-type.js';
import { LAYER_TYPES } from '../../compositor/layers/table.js';
import type { Pass } from '../../compositor/pass.js';
import type { Scene, SceneLayer } from '../../compositor/scene.js';
import type { Fields, Values } from '../../definition/fields.js';
import { LAYER_KEYS, type Report, type Settings } from '../../definition/layers.js';
import { LIMITS } from '../../definition/limits.js';
import { quote } from '../../definition/problem.js';
import { LUT_EXTENSION } from '../../formats/cube-lut.js';
import { FORMATS } from '../../formats/table.js';
import { faultOfView } from '../../geometry/view.js';
import { passFor } from '../../passes/goal.js';
import { keyOf, passesBelow } from '../../passes/graph.js';
import { isRegionOf } from '../../tiles/grid.js';
import type { Part } from '../executor.js';
import { explain } from '../../report/explain.js';
import { reviewBitmap } from '../../plan/scene.js';
import { bytesIn, MOST_JOB_BYTES } from './bands.js';
import { JobSchema, unpack, versionClash, Versions, type Job } from './job.js';

/** Says what is wrong with a job. Trying it again would not help. */
export class Refusal extends Error {}

/** Its sources' headers are still only claims. The source cache holds them against the files. */
export interface ValidJob extends Pick<Job, 'build' | 'fileBytes'> {
  readonly scene: Scene;
  readonly parts: readonly Part[];
  /** The hash of each result that the build offers, by the key of its pass. */
  readonly finished: ReadonlyMap<string, string>;
}

function refuse(reason: string): never {
  throw new Refusal(reason);
}

const REFUSE_ERRORS: Report = { error: (_, message) => refuse(message), warn: () => undefined };

function parse<Schema extends v.GenericSchema>(schema: Schema, data: unknown): v.InferOutput<Schema> {
  const result = v.safeParse(schema, data, { abortEarly: true });
  if (result.success) return result.output;
  const [issue] = result.issues;
  return refuse(`${v.getDotPath(issue) ?? 'job'}: ${issue.message}`.slice(0, 300));
}

/** Walks the fields and not the message, which brings back the keys that JSON dropped for being undefined. */
function validateValues<F extends Fields>(fields: F, given: Settings): Values<F> {
  for (const key of Object.keys(given)) if (!Object.hasOwn(fields, key)) refuse(`${quote(key)} is not a known key`);
  const entries = Object.entries(fields).map(([key, field]) => {
    const value = unpack(given[key]);
    const leftOut = !field.required && isDeepStrictEqual(value, field.fallback);
    return leftOut || field.holds(value) ? [key, value] : refuse(`${quote(key)} cannot have that value`);
  });
  return Object.fromEntries(entries) as Values<F>;
}

function validateBitmap({ bitmap }: LayerType, settings: Settings, hashes: readonly string[], { scene }: Job): void {
  const counts = bitmap?.cube ? [1, 5, 6] : [bitmap ? 1 : 0];
  if (!counts.includes(hashes.length)) refuse(`a layer has ${hashes.length} sources, which its type cannot use`);
  if (!bitmap) return;
  if (settings.bitmap !== '') refuse('a layer names a path');
  const infos = hashes.map((hash) => scene.sources[hash]?.info ?? refuse('a layer reads a source that is not listed'));
  reviewBitmap(bitmap, settings, infos, REFUSE_ERRORS, scene.equator);
}

/** The kernel trusts the sizes that a LUT begins with, so no other kind of file may stand in for one. */
function validateLut(hash: string, { scene }: Job): void {
  const source = scene.sources[hash];
  if (hash !== '' && (source?.extension !== LUT_EXTENSION || source.compaction))
    refuse('a LUT is not among its sources');
}

function validateSettings(
  { type: name, settings: given, sources, children }: Job['table'][number],
  job: Job,
): Settings {
  if (name === 'group') return sources.length === 0 ? validateValues({}, given) : refuse('a group has sources');
  const type = Object.hasOwn(LAYER_TYPES, name) ? LAYER_TYPES[name]! : refuse(`${quote(name)} is not a layer type`);
  if (children.length > 0) refuse('a layer that is no group has children');
  const settings = validateValues({ ...type.keys, ...type.implied }, given);
  type.check?.(settings, REFUSE_ERRORS);
  validateBitmap(type, settings, sources, job);
  return settings;
}

function validateLayers(job: Job): SceneLayer[] {
  const validated: { layer: SceneLayer; count: number; depth: number }[] = [];
  const stackOf = (places: readonly number[]) => {
    const members = places.map((place) => validated[place] ?? refuse('a layer is used before it is given'));
    const count = members.reduce((sum, member) => sum + member.count, 0);
    const depth = members.reduce((deepest, member) => Math.max(deepest, member.depth), 0);
    if (count > LIMITS.layers) refuse(`it has more than the limit of ${LIMITS.layers} layers`);
    if (depth > LIMITS.groupDepth) refuse(`its groups are nested deeper than the limit of ${LIMITS.groupDepth}`);
    return { layers: members.map(({ layer }) => layer), count, depth };
  };
  for (const entry of job.table) {
    const inner = stackOf(entry.children);
    const masks = stackOf(entry.mask === undefined ? [] : [entry.mask]);
    const common = validateValues(LAYER_KEYS, entry.common);
    validateLut(common.lut, job);
    const layer = {
      ...entry,
      common,
      settings: validateSettings(entry, job),
      children: inner.layers,
      mask: masks.layers[0],
    };
    const depth = entry.type === 'group' || layer.mask ? Math.max(inner.depth, masks.depth) + 1 : 0;
    validated.push({ layer, count: inner.count + masks.count + 1, depth });
  }
  return stackOf(job.scene.layers).layers;
}

function validateParts(job: Job, scene: Scene): Pick<ValidJob, 'parts' | 'finished'> {
  const finished = new Map<string, string>();
  const parts = job.parts.map(({ goal, place, region, finished: results }): Part => {
    const fault = 'view' in goal ? faultOfView(goal.view) : undefined;
    if (fault !== undefined) refuse(fault);
    const own = passFor(scene, goal);
    const below = passesBelow(own);
    const passAt = (index: number): Pass => below[index] ?? refuse('it names a pass that its scene does not have');
    for (const { pass, hash } of results) finished.set(keyOf(passAt(pass)), hash);
    const pass = place === undefined ? own : passAt(place);
    if (!isRegionOf(pass.grid, region)) refuse('a region lies outside its pass, or cuts a step of it');
    return { goal, pass, region };
  });
  if (bytesIn(parts) > MOST_JOB_BYTES) refuse(`its cells are over the limit of ${MOST_JOB_BYTES} bytes`);
  return { parts, finished };
}

const LAYOUTS = FORMATS.flatMap(({ write }) => write ?? []).flatMap((write) =>
  [false, true].flatMap((alpha) => [
    ...write.integerDepths.map((bitDepth) => write.layout({ alpha, hdr: false, bitDepth })),
    ...write.floatDepths.map((bitDepth) => write.layout({ alpha, hdr: true, bitDepth })),
  ]),
);

function validate(data: unknown): ValidJob {
  const clash = versionClash(parse(Versions, data));
  if (clash) refuse(`it is for ${clash}`);
  const job = parse(JobSchema, data);
  const { build, scene, fileBytes } = job;
  const { layout } = scene.finish;
  if (!LAYOUTS.some((known) => isDeepStrictEqual(known, layout))) refuse('no format has its pixel layout');
  if (Object.keys(scene.sources).some((hash) => !(hash in fileBytes))) refuse('a source has no size');
  validateLut(scene.finish.lut, job);
  const valid = { ...scene, layers: validateLayers(job) };
  return { build, scene: valid, fileBytes, ...validateParts(job, valid) };
}

/** @throws Refusal, even for a job so odd that it trips a check up. */
export function validateJob(data: unknown): ValidJob {
  try {
    return validate(data);
  } catch (error) {
    return refuse(explain(error));
  }
}
