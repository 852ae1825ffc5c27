import { integer, number } from '../../definition/fields.js';
import { toLocal } from '../../geometry/vector.js';
import { offset, type Address } from '../address.js';
import { STAR_FLOATS } from '../codes.js';
import { CONE_SLACK_RAD, layerType } from '../layer-type.js';
import { SEED } from './models/random.js';
import { eachRunNear, fileStars, INDEX_WORDS, LARGEST_STAR_RAD, makeStars } from './models/star-catalogue.js';

/** A spot of this radius, in samples, holds the same light to within 2% wherever it falls between them. */
const SPOT_SAMPLES = 1.8;

export const stars = layerType({
  keys: { count: integer(9000, 0, 2_000_000), brightness: number(1, 0), seed: SEED },

  lookup: {
    key: ({ count, seed }) => [count, seed],
    bytes: ({ count }) => (INDEX_WORDS + count * STAR_FLOATS) * 4,
    build: ({ count, seed }, machine, address) =>
      fileStars(
        makeStars(count, seed),
        machine.ints(address, INDEX_WORDS),
        machine.floats(address + INDEX_WORDS * 4, count * STAR_FLOATS),
      ),
  },

  prepare({ brightness }, { machine, kernels, rays, frame, lookup, sampleRad, planes, matrix }) {
    const index = machine.ints(lookup, INDEX_WORDS);
    const addressOf = (star: number): Address => offset(lookup, (INDEX_WORDS + star * STAR_FLOATS) * 4);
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
