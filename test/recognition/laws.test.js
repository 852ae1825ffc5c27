import test from 'ava';
import fc from 'fast-check';
import { CUBE_LAYOUTS } from '../../dist/geometry/cube.js';
import { readCube } from '../../dist/recognition/choose.js';
import { CONVENTION_NAMES, CONVENTIONS, gridOf } from '../../dist/recognition/conventions.js';
import { NAME_FAMILIES, sheetConvention } from '../../dist/recognition/conventions.js';
import { indexImages, setsAfter, setsAround, setsIn } from '../../dist/recognition/face-names.js';
import { endsMeet, kindOfSquare, runsAcrossCells } from '../../dist/recognition/photographs.js';
import { faceOf, formatPoses, TURNS_DEG } from '../../dist/recognition/pose.js';
import { paint, paintView, pixelOf, random, sphereView } from '../support/images.js';
import { decoded, imagesOf, randomSky } from './skies.js';

const SEED = Number(process.env.SEED ?? 11);
const RUNS = Number(process.env.RUNS ?? 1);
const anySeed = fc.integer({ min: 1, max: 1e9 });
const holds = (property, runs) => fc.assert(property, { seed: SEED, numRuns: runs * RUNS, endOnFailure: true });

const SIX_FILES = CONVENTION_NAMES.filter((name) => !gridOf(name));
const axesOf = (faces) => faces.map(({ centre, right, down }) => [...centre, ...right, ...down].map((v) => v + 0));
const axesIn = (poses) => axesOf(poses.filter(Boolean).map(faceOf));
const axesRead = ({ faces }) => axesOf(faces.map(({ face }) => face));
const noiseOf = (seed, levels) =>
  (
    (next) => () =>
      ((next() - 0.5) * 2 * levels) / 255
  )(random(seed));
const read = (layout, images, stated = false) => readCube({ layout, stated }, images.map(decoded));

const anyFlaws = fc.record({ noise: fc.constantFrom(0, 4, 12), filler: fc.boolean(), size: fc.constantFrom(24, 37) });
const flawsOf = (seed, { noise, filler }) => ({ noise: noiseOf(seed, noise), floor: filler && [0.3, 0.2, 0.1] });

test('a random sky in each convention is recognised under each family of names', (t) => {
  for (const truth of SIX_FILES) {
    const property = fc.property(anySeed, anyFlaws, (seed, flaws) => {
      const images = imagesOf(randomSky(seed), truth, flaws.size, flawsOf(seed, flaws));
      for (const usual of new Set(NAME_FAMILIES.map((family) => family.usual))) {
        const reading = read(usual, images);
        const [got, wanted] = [axesRead(reading), axesIn(CONVENTIONS[truth].poses)];
        t.deepEqual(got, wanted, `${truth} named as ${usual}`);
        t.is(reading.warnings.length, CONVENTIONS[usual] === CONVENTIONS[truth] ? 0 : 1);
      }
    });
    holds(property, 3);
  }
});

test('a random sky in each sheet is recognised', (t) => {
  for (const truth of CONVENTION_NAMES.filter(gridOf)) {
    const property = fc.property(anySeed, anyFlaws, (seed, flaws) => {
      const images = imagesOf(randomSky(seed), truth, flaws.size, flawsOf(seed, flaws));
      t.like(read(sheetConvention(images[0]), images), { layout: truth, meets: true });
    });
    holds(property, 4);
  }
});

test('every family of names is found by a face, by its prefix and by its folder', (t) => {
  const cases = [(word) => word, (word) => word.toUpperCase(), (word) => word.replace(/^./, (c) => c.toUpperCase())];
  const anyStyle = fc.record({
    prefix: fc.constantFrom('', 'sky_', 'Sky', 'my sky-', 'left.', 'dusk2 '),
    spell: fc.constantFrom(...cases),
    extensions: fc.array(fc.constantFrom('.png', '.TGA', '.jpg'), { minLength: 6, maxLength: 6 }),
    choice: fc.nat(3),
  });
  for (const { words } of NAME_FAMILIES) {
    const property = fc.property(anyStyle, fc.nat(5), ({ prefix, spell, extensions, choice }, face) => {
      const names = words.map((some, i) => prefix + spell(some[choice % some.length]) + extensions[i]);
      const index = indexImages([...names, 'readme.txt', 'preview.png']);
      t.like(setsAround(names[face], index, 'faces')[0], { names, count: 6 });
      t.deepEqual(
        setsIn(index, 'faces').map((set) => set.names),
        [names],
      );
      if (prefix !== '') t.like(setsAfter(prefix.replace(/\W$|_$/, ''), index, 'faces')[0], { names });
    });
    holds(property, 6);
  }
});

test('a face word may have more of the name after it', (t) => {
  for (const pattern of ['Sky*HD.png', '*2048.png', 'sky (*).png', '*_tex.png']) {
    const names = ['Front', 'Right', 'Back', 'Left', 'Up', 'Down'].map((word) => pattern.replace('*', word));
    t.like(setsAround(names[2], indexImages(names), 'faces')[0], { names, count: 6 });
  }
});

test('of two words for one face, the commoner counts', (t) => {
  const names = ['Front', 'Right', 'Back', 'Left', 'Top', 'Bottom'].map((word) => `${word}.png`);
  t.like(setsAround(names[0], indexImages([...names, 'Floor.png']), 'faces')[0], { names });
});

test('numbered frames are not faces', (t) => {
  const frames = (count, name) => indexImages(Array.from({ length: count }, (_, i) => name(i)));
  t.deepEqual(
    setsIn(
      frames(6, (i) => `out_000${i}.png`),
      'faces',
    ),
    [],
  );
  t.deepEqual(
    setsIn(
      frames(9, (i) => `out_${i}.png`),
      'faces',
    ),
    [],
  );
  t.is(
    setsIn(
      frames(6, (i) => `out_${i}.png`),
      'faces',
    ).length,
    1,
  );
});

test('a plain sky, a level gradient and a star field keep their named layout in silence', (t) => {
  const property = fc.property(anySeed, fc.constantFrom(0, 3, 20), fc.constantFrom(8, 32), (seed, levels, size) => {
    const next = random(seed);
    const skies = [() => [0.2, 0.4, 0.7], ([, y]) => [0.4 + 0.3 * y, 0.5, 0.6], () => Array(3).fill(+(next() < 0.02))];
    for (const layout of ['faces', 'unity', 'quake', 'optifine', 'strip', 'cross', 'vertical_cross']) {
      for (const sky of skies) {
        const reading = read(layout, imagesOf(sky, layout, size, { noise: noiseOf(seed, levels) }));
        t.deepEqual([reading.warnings, axesRead(reading)], [[], axesIn(CONVENTIONS[layout].poses)]);
      }
    }
  });
  holds(property, 8);
});

test('a single face that is turned or mirrored, or two that are exchanged, are put right', (t) => {
  const turned = fc.tuple(fc.nat(5), fc.constantFrom(...TURNS_DEG), fc.boolean()).map(
    ([face, turnDeg, mirrored]) =>
      (poses) =>
        poses.with(face, { ...poses[face], turnDeg, mirrored }),
  );
  const exchanged = fc.constantFrom([0, 1], [1, 2], [2, 3], [4, 5], [1, 4]).map(
    ([a, b]) =>
      (poses) =>
        poses.with(a, poses[b]).with(b, poses[a]),
  );
  const property = fc.property(anySeed, fc.oneof(turned, exchanged), (seed, change) => {
    const poses = change(CONVENTIONS.faces.poses);
    const images = imagesOf(randomSky(seed), 'faces', 48, { convention: { poses } });
    t.deepEqual(axesRead(read('faces', images)), axesIn(poses));
    const stated = readCube({ layout: 'faces', stated: false, faces: formatPoses(poses) }, images.map(decoded));
    t.deepEqual([stated.warnings, axesRead(stated)], [[], axesIn(poses)]);
  });
  holds(property, 30);
});

test('a stated layout is obeyed, with a warning if another fits far better', (t) => {
  const reading = read('quake', imagesOf(randomSky(1), 'irrlicht', 32), true);
  t.deepEqual(axesRead(reading), axesIn(CONVENTIONS.quake.poses));
  t.regex(reading.warnings[0], /layout=quake, as asked.*layout=irrlicht/);
});

test('faces of different skies keep their names, and are said not to meet', (t) => {
  const images = [0, 1, 2, 3, 4, 5].map((face) => imagesOf(randomSky(face + 1), 'unity', 128)[face]);
  const reading = read('unity', images);
  t.deepEqual(axesRead(reading), axesIn(CONVENTIONS.unity.poses));
  t.regex(reading.warnings.join(), /do not meet/);
});

test('a cross whose edges are all black is told by its empty cells', (t) => {
  const zenithOnly = ([, y]) => (y > 0.8 ? [1, 1, 1] : [0, 0, 0]);
  t.is(read('cross', imagesOf(zenithOnly, 'cross_third_column', 32)).layout, 'cross_third_column');
});

test('each layout that is written is the convention of that name', (t) => {
  for (const [layout, sheets] of Object.entries(CUBE_LAYOUTS)) {
    const names = sheets.map(({ suffix }) => `sky${suffix}.png`);
    const order = sheets.length === 1 ? names : setsAfter('sky', indexImages(names), 'faces')[0].names;
    const faces = order.flatMap((name) => sheets[names.indexOf(name)].grid.flat()).filter(Boolean);
    t.deepEqual(axesOf(faces), axesIn(CONVENTIONS[layout].poses), layout);
  }
});

test('the ends of an ordinary panorama meet, and those of part of one do not', (t) => {
  const property = fc.property(
    anySeed,
    fc.constantFrom(0, 4, 30),
    fc.constantFrom(16, 64, 256),
    (seed, levels, width) => {
      const [sky, noise] = [randomSky(seed), noiseOf(seed, levels)];
      const image = paintView(sphereView(width), (direction) => sky(direction).map((value) => value + noise()));
      t.true(endsMeet(decoded(image), { x: 0, y: 0, width, height: width / 2 }));
      if (width === 256 && levels < 30) t.false(endsMeet(decoded(image), { x: 64, y: 0, width: 128, height: 128 }));
    },
  );
  holds(property, 30);
});

test('photographs, stereo pairs and light probes are told from each other', (t) => {
  const property = fc.property(anySeed, (seed) => {
    const sky = randomSky(seed);
    const flat = (width, height) => decoded(paint(width, height, (x, y) => sky([x / height, y / height, 0])));
    for (const [layout, width, height] of [
      ['optifine', 192, 128],
      ['strip', 384, 64],
      ['cross', 256, 192],
    ]) {
      t.false(readCube({ layout, stated: false }, [flat(width, height)]).meets, layout);
      t.true(runsAcrossCells(flat(width, height), layout));
    }
    const eye = paintView(sphereView(128), sky);
    t.is(kindOfSquare(decoded(paint(128, 128, (x, y) => pixelOf(eye, (x + (y >> 6)) % 128, y % 64)))), 'stereo');
    t.is(kindOfSquare(flat(64, 64)), 'flat');
    const inDisc = (x, y) => Math.hypot(x - 31.5, y - 31.5) < 32;
    t.is(kindOfSquare(decoded(paint(64, 64, (x, y) => (inDisc(x, y) ? pixelOf(eye, x, y) : [1, 1, 1])))), 'probe');
  });
  holds(property, 8);
});
