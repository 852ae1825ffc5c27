/** What a request has to be before it is answered. */
import type { IncomingMessage } from 'node:http';
import * as v from 'valibot';
import { LIMITS } from '../definition/limits.js';
import { ID_LENGTH } from './outline.js';
import type { Wish } from './protocol.js';

/** Room for every layer that an output may have to be hidden. */
const MOST_WISH_BYTES = 2 ** 18;

const ID = v.pipe(v.string(), v.length(ID_LENGTH));
const WISH = v.pipe(
  v.string(),
  v.parseJson(),
  v.strictObject({
    output: v.optional(v.string()),
    hidden: v.pipe(v.array(ID), v.maxLength(LIMITS.layers)),
    solo: v.optional(ID),
    maxSide: v.pipe(v.number(), v.integer(), v.minValue(1024)),
  }),
);

export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, message: string) {
    super(message);
    this.status = status;
  }
}

/** A site can point its own name at 127.0.0.1, but cannot change the name that it asks by. A tunnel may change the port. */
export function checkHost({ headers }: IncomingMessage): void {
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? ''))
    throw new Refusal(403, 'The preview answers to localhost only.');
}

export async function readWish(request: IncomingMessage): Promise<Wish> {
  const { origin, host = '', 'content-length': length } = request.headers;
  if (origin !== `http://${host}`) throw new Refusal(403, 'The preview renders for its own page only.');
  // Node reads no further than the declared length.
  if (length === undefined) throw new Refusal(411, 'The request must declare its length.');
  if (Number(length) > MOST_WISH_BYTES) throw new Refusal(413, 'The request is over the limit of 256 KiB.');
  const body = Buffer.concat((await request.toArray()) as Buffer[]);
  const wish = v.safeParse(WISH, body.toString());
  if (!wish.success) throw new Refusal(400, 'The request is not one that the page makes.');
  return wish.output;
}
