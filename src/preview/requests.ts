/** What the body of a request has to be before it is answered. */
import type { IncomingMessage } from 'node:http';
import * as v from 'valibot';
import { LIMITS } from '../definition/limits.js';
import { checkOrigin, Refusal } from './guards.js';
import { ID_LENGTH } from './outline/layers.js';
import type { Command } from './protocol/commands.js';
import type { PixelRequest, PreviewRequest } from './protocol/stream.js';

/** Room for every layer that an output may have to be hidden. */
const MOST_BODY_BYTES = 2 ** 18;

const INDEX = v.pipe(v.number(), v.integer(), v.minValue(0));
const FINITE = v.pipe(v.number(), v.finite());
const ID = v.pipe(v.string(), v.length(ID_LENGTH));

const PREVIEW = {
  output: v.optional(v.string()),
  frame: v.optional(INDEX),
  level: v.optional(INDEX),
  hidden: v.pipe(v.array(ID), v.maxLength(LIMITS.layers)),
  solo: v.optional(ID),
  maxSide: v.pipe(INDEX, v.minValue(1024)),
  balls: v.optional(v.boolean()),
};
const SLOT = { section: v.string(), key: v.string(), index: INDEX };
const OCCUPANT = v.strictObject({ ...SLOT, name: v.string() });

type Schema<T> = v.GenericSchema<unknown, T>;

export const PREVIEW_REQUEST: Schema<PreviewRequest> = v.strictObject(PREVIEW);
export const PIXEL_REQUEST: Schema<PixelRequest> = v.strictObject({
  ...PREVIEW,
  direction: v.strictTuple([FINITE, FINITE, FINITE]),
});
export const COMMAND: Schema<Command> = v.variant('kind', [
  v.strictObject({
    kind: v.literal('set'),
    section: v.string(),
    values: v.record(v.string(), v.nullable(v.string())),
    gesture: v.optional(v.string()),
  }),
  v.strictObject({
    kind: v.literal('add'),
    to: v.strictObject(SLOT),
    type: v.string(),
    name: v.optional(v.string()),
    facing: v.optional(v.strictTuple([FINITE, FINITE])),
    around: v.optional(v.string()),
  }),
  v.strictObject({ kind: v.picklist(['copy', 'remove']), layer: OCCUPANT }),
  v.strictObject({ kind: v.literal('move'), layer: OCCUPANT, to: v.strictObject(SLOT) }),
  v.strictObject({ kind: v.picklist(['undo', 'redo', 'revert', 'save', 'build']) }),
]);

export async function readBody<T>(request: IncomingMessage, schema: Schema<T>): Promise<T> {
  checkOrigin(request);
  // Node reads no further than the declared length.
  const length = request.headers['content-length'];
  if (length === undefined) throw new Refusal(411, 'The request must declare its length.');
  if (Number(length) > MOST_BODY_BYTES) throw new Refusal(413, 'The request is over the limit of 256 KiB.');
  const body = Buffer.concat((await request.toArray()) as Buffer[]);
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), body.toString());
  if (!result.success) throw new Refusal(400, 'The request is not one that the page makes.');
  return result.output;
}
