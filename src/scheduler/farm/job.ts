/** A job as it travels: its shape, and how a scene is put into it. `validate.ts` takes it out again. */
import * as v from 'valibot';
import type { Scene, SceneLayer } from '../../compositor/scene.js';
import type { Fields, Values } from '../../definition/fields.js';
import type { Settings } from '../../definition/layers.js';
import { LIMITS } from '../../definition/limits.js';
import { FINISH_KEYS, SCENE_KEYS } from '../../definition/output-keys.js';
import { LUT_EXTENSION } from '../../formats/cube-lut.js';
import { MAX_SOURCE_PIXELS, MAX_SOURCE_SIDE } from '../../formats/limits.js';
import { FORMATS } from '../../formats/table.js';
import { PROJECTION_NAMES, type View as AnyView } from '../../geometry/projections/table.js';
import { MEASUREMENT_NAMES } from '../../passes/goal.js';
import { RENDERER_VERSION } from '../../version.js';
import { MOST_JOB_PARTS } from './bands.js';
import { FORMAT } from './keys.js';

/** The largest source as uncompressed RGBA floats, and half as much again. */
const MOST_FILE_BYTES = 24 * MAX_SOURCE_PIXELS;

const between = (low: number, high: number) => v.pipe(v.number(), v.minValue(low), v.maxValue(high));
export const whole = (low: number, high = Number.MAX_SAFE_INTEGER) => v.pipe(between(low, high), v.integer());
const list = <Item extends v.GenericSchema>(item: Item, most: number) => v.pipe(v.array(item), v.maxLength(most));

/** A schema for each key of a table. JSON drops a key that is undefined, so a field that holds that may be missing. */
function entriesOf<F extends Fields>(fields: F) {
  const entries = Object.entries(fields).map(([key, field]) => {
    const schema = v.custom((value) => field.holds(value), 'it cannot have that value');
    return [key, field.holds(undefined) ? v.optional(schema) : schema];
  });
  return Object.fromEntries(entries) as { [Key in keyof F]: v.GenericSchema<Values<F>[Key]> };
}

export const Hash = v.pipe(v.string(), v.regex(/^[\da-f]{64}$/));

const Side = whole(1, LIMITS.imageWidth);

/** Its other properties are its projection's business, and `validate.ts` asks that about them. */
const View = v.pipe(
  v.looseObject({ projection: v.picklist(PROJECTION_NAMES), width: Side, height: Side }),
  v.transform((view) => view as AnyView),
);

const srgb = v.optional(v.boolean());

/** A union would hide which property of a view is wrong. */
const Goal = v.lazy((goal) =>
  typeof goal === 'object' && goal !== null && 'measurement' in goal
    ? v.strictObject({ measurement: v.picklist(MEASUREMENT_NAMES), srgb })
    : v.strictObject({
        view: View,
        samples: whole(1, LIMITS.supersampling),
        roughness: v.optional(between(0, 1)),
        srgb,
      }),
);

/** Passes are not sent. Each is known by its place among those below the goal, which the worker derives too. */
const Part = v.strictObject({
  goal: Goal,
  /** Absent for the goal's own pass. */
  place: v.optional(whole(0)),
  region: v.strictObject({ x: whole(0), y: whole(0), width: whole(1), height: whole(1) }),
  /** The passes whose results the build has, each with the hash of its bytes. */
  finished: v.array(v.strictObject({ pass: whole(0), hash: Hash })),
});

const Info = v.strictObject({
  width: whole(1, MAX_SOURCE_SIDE),
  height: whole(1, MAX_SOURCE_SIDE),
  faces: v.picklist([1, 6]),
  channels: v.picklist([3, 4]),
  sample: v.picklist(['u8', 'u16', 'f16', 'f32', 'rgbe']),
  premultiplied: v.boolean(),
});

const Source = v.strictObject({
  extension: v.picklist([...FORMATS.flatMap(({ extensions }) => extensions), LUT_EXTENSION]),
  info: Info,
  compaction: v.optional(v.strictObject({ from: Info, halvings: whole(0, 16), linear: v.boolean() })),
  threaded: v.boolean(),
  hdr: v.optional(v.boolean()),
});

const Finish = v.strictObject({
  ...entriesOf(FINISH_KEYS),
  alpha: v.boolean(),
  toSrgb: v.boolean(),
  debug: v.boolean(),
  ceiling: v.optional(between(0, 3.4e38)),
  layout: v.strictObject({
    sample: v.picklist(['u8', 'u16', 'f16', 'f32', 'rgbe']),
    channels: v.picklist([3, 4]),
    bgr: v.boolean(),
    bottomUp: v.boolean(),
    premultiplied: v.boolean(),
  }),
});

/** Places in the job's table of layers. */
const Stack = list(whole(0), LIMITS.layers);

const Layer = v.strictObject({
  type: v.string(),
  common: v.record(v.string(), v.unknown()),
  settings: v.record(v.string(), v.unknown()),
  sources: v.array(Hash),
  children: Stack,
  mask: v.optional(whole(0)),
});

/** Every format begins like this, so that any two versions can name each other. */
export const Versions = v.object({ format: v.number(), renderer: v.pipe(v.string(), v.maxLength(100)) });

export const JobSchema = v.strictObject({
  ...Versions.entries,
  build: v.pipe(v.string(), v.uuid()),
  /** Each distinct layer once, after its children and its mask. A graph in this form cannot have a circle. */
  table: list(Layer, LIMITS.layers),
  scene: v.strictObject({
    layers: Stack,
    sources: v.record(Hash, Source),
    linear: v.boolean(),
    mirrored: v.boolean(),
    equator: Side,
    ...entriesOf(SCENE_KEYS),
    finish: Finish,
  }),
  fileBytes: v.record(Hash, whole(1, MOST_FILE_BYTES)),
  parts: v.pipe(list(Part, MOST_JOB_PARTS), v.nonEmpty()),
});

export type Job = v.InferOutput<typeof JobSchema>;

/** JSON would turn -0 into 0, and an angle worked out from it could land on the other side. No setting is null. */
const pack = (value: unknown): unknown =>
  Array.isArray(value) ? value.map(pack) : Object.is(value, -0) ? null : value;
export const unpack = (value: unknown): unknown =>
  Array.isArray(value) ? value.map(unpack) : value === null ? -0 : value;

const packAll = (settings: Settings): Settings =>
  Object.fromEntries(Object.entries(settings).map(([key, value]) => [key, pack(value)]));

/** All of a job but its parts. */
export function packScene(build: string, scene: Scene, fileBytes: Readonly<Record<string, number>>) {
  const table: Job['table'] = [];
  const places = new Map<SceneLayer, number>();
  const placeOf = (layer: SceneLayer): number => {
    if (!places.has(layer)) {
      const { type, common, settings, sources } = layer;
      const children = layer.children.map(placeOf);
      const mask = layer.mask && placeOf(layer.mask);
      places.set(layer, table.length);
      table.push({ type, common: packAll(common), settings: packAll(settings), sources: [...sources], children, mask });
    }
    return places.get(layer)!;
  };
  const layers = scene.layers.map(placeOf);
  return { format: FORMAT, renderer: RENDERER_VERSION, build, table, scene: { ...scene, layers }, fileBytes };
}

/** Says why one side cannot work with the other, if it cannot. */
export function versionClash({ format, renderer }: v.InferOutput<typeof Versions>): string | undefined {
  if (renderer !== RENDERER_VERSION) return `renderer ${renderer}, not ${RENDERER_VERSION}`;
  return format === FORMAT ? undefined : `message format ${format}, not ${FORMAT}`;
}
