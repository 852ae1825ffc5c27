/** What workers send to a build: replies, which go in a job's slot, and notifications, which are published. */
import * as v from 'valibot';
import { Hash, whole } from './job.js';

export const WorkerName = v.pipe(v.string(), v.maxLength(200));

const Tally = v.strictObject({ nonFinite: whole(0), clipped: whole(0) });

const Finding = v.union([
  v.strictObject({ layerType: v.string(), source: Hash, message: v.string() }),
  v.strictObject({ layerType: v.string(), source: Hash, nonFinite: whole(0) }),
  v.strictObject({ pass: Hash, nonFinite: whole(0) }),
]);

const Header = v.union([
  v.strictObject({ worker: WorkerName, ms: whole(0), tallies: v.array(Tally), findings: v.array(Finding) }),
  v.strictObject({ worker: WorkerName, unreadable: Hash, reason: v.string() }),
]);

/** `cells` holds each part in turn as packed rows, top first, and `tallies` has one for each. */
export type Reply = v.InferOutput<typeof Header> & { readonly cells: Uint8Array };

const Notification = v.union([
  v.strictObject({ replied: v.string() }),
  v.strictObject({ wants: Hash, chunk: whole(0) }),
]);
export type Notification = v.InferOutput<typeof Notification>;

/** Returns undefined if the text is not JSON of that shape. */
export function readJson<Schema extends v.GenericSchema>(
  schema: Schema,
  text: string,
): v.InferOutput<Schema> | undefined {
  const result = v.safeParse(v.pipe(v.string(), v.parseJson(), schema), text);
  return result.success ? result.output : undefined;
}

export const readNotification = (text: string): Notification | undefined => readJson(Notification, text);

/** A line of JSON, and then the cells as they are. */
export const packReply = ({ cells, ...header }: Reply): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), cells]);

export function readReply(bytes: Buffer): Reply | undefined {
  const start = bytes.indexOf('\n') + 1;
  const header = readJson(Header, bytes.toString('utf8', 0, start));
  return header && { ...header, cells: bytes.subarray(start) };
}
