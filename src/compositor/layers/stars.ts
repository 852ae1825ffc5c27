import { integer, number } from '../../definition/fields.js';
import { toLocal } from '../../geometry/vector.js';
import { offset, type Address } from '../address.js';
import { STAR_FLOATS } from '../codes.js';
import { CONE_SLACK_RAD, layerType } from '../layer-type.js';
import { passType, singleCell } from '../pass.js';
import { SEED } from './models/random.js';
import { eachRunNear, fileStars, INDEX_WORDS, LARGEST_STAR_RAD, makeStars } from './models/star-catalogue.js';

/** A spot of this radius, in samples, holds the same light to within 2% wherever it falls between them. */
const SPOT_SAMPLES = 1.8;

export const starCatalogue = passType<{ count: number; seed: number }>({
  name: 'star catalogue',
  kind: 'shade',
  grid: ({ count }) => singleCell((INDEX_WORDS + count * STAR_FLOATS) * 4),
  prepare:
    ({ count, seed }, { machine }) =>
    (_, { origin }) =>
      fileStars(
        makeStars(count, seed),
        machine.ints(origin, INDEX_WORDS),
        machine.floats(origin + INDEX_WORDS * 4, count * STAR_FLOATS),
      ),
});

export const stars = layerType({
  keys: { count: integer(9000, 0, 2_000_000), brightness: number(1, 0), seed: SEED },

  passes: ({ count, seed }) => ({ catalogue: starCatalogue.of({ count, seed }) }),

  prepare({ brightness }, { machine, kernels, rays, frame, results, sampleRad, planes, matrix }) {
    const catalogue = results.catalogue!.address;
    const index = machine.ints(catalogue, INDEX_WORDS);
    const addressOf = (star: number): Address => offset(catalogue, (INDEX_WORDS + star * STAR_FLOATS) * 4);
    // The kernel measures chords, of which 2 is the longest.
    const blur = Math.min(SPOT_SAMPLES * sampleRad, 1.9);
    const spotRad = 2 * Math.asin(Math.sqrt(blur ** 2 + LARGEST_STAR_RAD ** 2) / 2);
    const [axes, directions] = [matrix(frame), planes('Vectors')];
    return {
      paint(out, block) {
        const axis = toLocal(frame, block.axis);
        const blockRad = block.radiusRad + CONE_SLACK_RAD;
        kernels.localDirections(directions, rays, axes);
        kernels.fill(out, 0, 0, 0, 0);
        eachRunNear(index, { axis, radiusRad: blockRad + spotRad }, (first, end) =>
          kernels.addStars(
            out,
            directions,
            addressOf(first),
            addressOf(end),
            blur,
            axis[0],
            axis[1],
            axis[2],
            blockRad,
          ),
        );
        kernels.lightToColor(out, brightness);
      },
    };
  },
});
