import { randomUUID } from 'node:crypto';
import test from 'ava';
import { FINISH_KEYS, SCENE_KEYS } from '../../dist/definition/output-keys.js';
import { defaultsOf } from '../../dist/definition/section-reader.js';
import fc from 'fast-check';
import { LAYER_TYPES } from '../../dist/compositor/layers/table.js';
import { LAYER_KEYS } from '../../dist/definition/layers.js';
import { STANDARD_FACES } from '../../dist/geometry/cube.js';
import { partFor } from '../../dist/scheduler/executor.js';
import { bandsOf, bytesIn, intoJobs } from '../../dist/scheduler/farm/bands.js';
import { packScene } from '../../dist/scheduler/farm/job.js';
import { SAFE_VALUE_BYTES } from '../../dist/scheduler/farm/server.js';
import { Refusal, validateJob } from '../../dist/scheduler/farm/validate.js';

const HASH = 'a'.repeat(64);
const fallbacks = (fields) => Object.fromEntries(Object.entries(fields).map(([key, { fallback }]) => [key, fallback]));

const layer = (type, settings, rest) => ({
  type,
  common: fallbacks(LAYER_KEYS),
  settings: { ...fallbacks(LAYER_TYPES[type]?.keys ?? {}), ...settings },
  sources: [],
  children: [],
  mask: undefined,
  ...rest,
});

const [RED, BLUE] = [
  [1, 0, 0, 1],
  [0, 0, 1, 1],
];
const ramp = layer('gradient', {
  stops: [
    [0, RED],
    [90, BLUE],
  ],
});
const photo = layer('sphere_map', { x_shift: -0 }, { sources: [HASH] });
const info = { width: 64, height: 32, faces: 1, channels: 3, sample: 'u8', premultiplied: false };
const layout = { sample: 'u8', channels: 3, bgr: true, bottomUp: true, premultiplied: false };

const SCENE = {
  layers: [ramp, photo, layer('group', {}, { children: [ramp], mask: photo })],
  sources: { [HASH]: { extension: 'png', info, threaded: true } },
  linear: false,
  mirrored: false,
  equator: 32,
  ...defaultsOf(SCENE_KEYS),
  finish: { ...defaultsOf(FINISH_KEYS), alpha: false, toSrgb: false, debug: false, layout },
};

const partOf = (width, height, samples = 1) => ({
  goal: { view: { projection: 'plane', width, height, face: STANDARD_FACES[0] }, samples },
  region: { x: 0, y: 0, width, height },
  finished: [],
});

const sent = () =>
  JSON.parse(JSON.stringify({ ...packScene(randomUUID(), SCENE, { [HASH]: 9 }), parts: [partOf(16, 16)] }));

test('a scene arrives as it left, with its undefined values, its -0 and its shared layers', (t) => {
  const { scene } = validateJob(sent());
  t.deepEqual(scene, SCENE);
  t.is(scene.layers[2].children[0], scene.layers[0]);
});

function nest(job, levels, copies) {
  for (let i = 0; i < levels; i++)
    job.table.push({ ...job.table[2], children: Array(copies).fill(job.table.length - 1) });
  job.scene.layers = [job.table.length - 1];
}

const FAULTS = {
  'another format': [(job) => (job.format = 99), /message format 99/],
  'a stray key': [(job) => (job.path = 'x'), /^path:/],
  'an unknown type': [(job) => (job.table[0].type = 'constructor'), /not a layer type/],
  'an unknown setting': [(job) => (job.table[0].settings.code = 1), /not a known key/],
  'a setting out of range': [(job) => (job.table[0].settings.power = 0), /"power"/],
  'a missing setting': [(job) => delete job.table[1].settings.filter, /"filter"/],
  'an unknown blend mode': [(job) => (job.table[0].common.mode = 'x'), /"mode"/],
  'stops out of order': [(job) => job.table[0].settings.stops.reverse(), /"stops"/],
  'a short colour': [(job) => job.table[0].settings.stops[0][1].pop(), /"stops"/],
  'settings that fail their check': [(job) => (job.table[1].settings.vertical_angle = 0), /vertical_angle/],
  'a path': [(job) => (job.table[1].settings.bitmap = 'photo.png'), /names a path/],
  'a path for a hash': [(job) => (job.table[1].sources = ['../photo.png']), /sources/],
  'a path for an extension': [(job) => (job.scene.sources[HASH].extension = '/../x'), /extension/],
  'too few sources': [(job) => (job.table[1].sources = []), /0 sources/],
  'a source that is not listed': [(job) => (job.scene.sources = {}), /not listed/],
  'a source that its layer cannot use': [(job) => (job.scene.sources[HASH].info.faces = 6), /cube map/],
  'a circle of groups': [(job) => (job.table[2].children = [2]), /before it is given/],
  'a circle of masks': [(job) => (job.table[1].mask = 1), /before it is given/],
  'a picture for a LUT': [(job) => (job.table[1].common.lut = HASH), /LUT/],
  'a path for a LUT': [(job) => (job.scene.finish.lut = 'look.cube'), /LUT/],
  'an exposure that is no number': [(job) => (job.scene.finish.exposure = 'auto+x'), /exposure/],
  'children outside a group': [(job) => (job.table[1].children = [0]), /no group/],
  'groups too deep': [(job) => nest(job, 128, 1), /deeper than the limit/],
  'too many layers': [(job) => nest(job, 20, 2), /limit of 10000 layers/],
  'too many samples': [(job) => (job.parts[0].goal.samples = 17), /samples/],
  'a region outside its view': [(job) => (job.parts[0].region.y = 1), /outside its pass/],
  'a pass that its scene lacks': [(job) => (job.parts[0].place = 0), /does not have/],
  'a result that its scene lacks': [(job) => job.parts[0].finished.push({ pass: 3, hash: HASH }), /does not have/],
  'half a row of a blur': [(job) => ((job.scene.blur = 5), (job.parts[0].place = 1)), /cuts a step/],
  'a fraction of a pixel': [(job) => (job.parts[0].region.width = 1.5), /width/],
  'a view that looks nowhere': [(job) => (job.parts[0].goal.view.face.centre = [0, 0, 0]), /axes/],
  'too many pixels': [(job) => (job.parts = [partOf(4096, 4096)]), /over the limit/],
  'a layout that no format has': [(job) => (job.scene.finish.layout.sample = 'rgbe'), /pixel layout/],
};

for (const [name, [spoil, message]] of Object.entries(FAULTS)) {
  test(`a job with ${name} is refused`, (t) => {
    const job = sent();
    spoil(job);
    t.throws(() => validateJob(job), { instanceOf: Refusal, message });
  });
}

test('every field of a layer holds what it parses, and no object', (t) => {
  const texts = ['0', '1', '-3.5', '1e9', 'no', '#f80', '1,2,3', '50:#000;20:1,1,1', 'a/b'];
  const fields = [LAYER_KEYS, ...Object.values(LAYER_TYPES).map(({ keys }) => keys)].flatMap(Object.entries);
  const parsed = (field, text) => {
    try {
      return [field.parse(text)];
    } catch {
      return [];
    }
  };
  for (const [key, field] of fields) {
    for (const value of [...texts, ...(field.description.choices ?? [])].flatMap((text) => parsed(field, text)))
      t.true(field.holds(value), key);
    for (const value of [{}, null, NaN, Infinity, [{}]]) t.false(field.holds(value), key);
  }
});

test('bands cover a view exactly, in jobs that a worker takes', (t) => {
  const from1 = (max) => fc.integer({ min: 1, max });
  fc.assert(
    fc.property(
      from1(32768),
      from1(200),
      from1(16),
      from1(50),
      from1(16),
      fc.integer({ min: 2 ** 14, max: SAFE_VALUE_BYTES }),
      (width, height, samples, layers, pixelBytes, replyBytes) => {
        const { goal, pass, region } = partFor(SCENE, partOf(width, height, samples).goal);
        const grid = { ...pass.grid, work: layers * samples ** 2, cellBytes: pixelBytes };
        const bands = bandsOf({ goal, pass: { ...pass, grid }, region }, replyBytes);
        t.is(bytesIn(bands), width * height * pixelBytes);
        t.true(bands.every(({ region }) => region.x + region.width <= width && region.y + region.height <= height));
        const jobs = intoJobs(
          bands.map((part) => ({ part })),
          replyBytes,
        ).map((job) => job.map(({ part }) => part));
        t.deepEqual(jobs.flat(), bands);
        t.true(jobs.every((parts) => bytesIn(parts) <= replyBytes));
      },
    ),
    { numRuns: 30 },
  );
});
