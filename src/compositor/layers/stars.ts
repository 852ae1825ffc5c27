import { integer, number } from '../../definition/fields.js';
import { toLocal, type Cone } from '../../geometry/vector.js';
import { offset, type Address, type Colors, type Vectors } from '../address.js';
import { STAR_FLOATS } from '../codes.js';
import { CONE_SLACK_RAD, layerType, type PaintContext } from '../layer-type.js';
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

/** Returns a function that adds the light of a filed catalogue. No star of it has a radius over `largestRad`. */
export function starPainter(
  { machine, kernels, rays, orientation, sampleRad, matrix, planes }: PaintContext,
  catalogue: Address,
  largestRad: number,
  directions: Vectors,
): (out: Colors, block: Cone) => void {
  const index = machine.ints(catalogue, INDEX_WORDS);
  const addressOf = (star: number): Address => offset(catalogue, (INDEX_WORDS + star * STAR_FLOATS) * 4);
  // The kernel measures chords, of which 2 is the longest.
  const blur = Math.min(SPOT_SAMPLES * sampleRad, 1.9);
  const spotRad = 2 * Math.asin(Math.sqrt(blur ** 2 + largestRad ** 2) / 2);
  const [axes, boxes] = [matrix(orientation), planes('Plane')];
  return (out, block) => {
    const axis = toLocal(orientation, block.axis);
    const blockRad = block.radiusRad + CONE_SLACK_RAD;
    let boxed = false;
    eachRunNear(index, { axis, radiusRad: blockRad + spotRad }, (first, end) => {
      if (first === end) return;
      if (!boxed) {
        kernels.localDirections(directions, rays, axes);
        kernels.boxPatches(boxes, directions);
        boxed = true;
      }
      kernels.addStars(
        out,
        directions,
        boxes,
        addressOf(first),
        addressOf(end),
        blur,
        axis[0],
        axis[1],
        axis[2],
        blockRad,
      );
    });
  };
}

export const stars = layerType({
  keys: { count: integer(9000, 0, 2_000_000), brightness: number(1, 0), seed: SEED },

  passes: ({ count, seed }) => ({ catalogue: starCatalogue.of({ count, seed }) }),

  prepare({ brightness }, context) {
    const { kernels, results } = context;
    const addStars = starPainter(context, results.catalogue!.address, LARGEST_STAR_RAD, context.planes('Vectors'));
    return {
      paint(out, block) {
        kernels.fill(out, 0, 0, 0, 0);
        addStars(out, block);
        kernels.lightToColor(out, brightness);
      },
    };
  },
});
