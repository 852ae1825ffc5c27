/** What workers send to a build: replies, which go in a job's slot, and notifications, which are published. */
import * as v from 'valibot';
import { Hash, whole } from './job.js';

export const WorkerName = v.pipe(v.string(), v.maxLength(200));

const Header = v.union([
  v.strictObject({ worker: WorkerName, ms: whole(0), faults: v.array(whole(0)) }),
  v.strictObject({ worker: WorkerName, unreadable: Hash, reason: v.string() }),
]);

/** `pixels` holds each part in turn as packed rows, top first, and `faults` has a number for each. */
export type Reply = v.InferOutput<typeof Header> & { readonly pixels: Uint8Array };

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

/** A line of JSON, and then the pixels as they are. */
export const packReply = ({ pixels, ...header }: Reply): Buffer =>
  Buffer.concat([Buffer.from(`${JSON.stringify(header)}\n`), pixels]);

export function readReply(bytes: Buffer): Reply | undefined {
  const start = bytes.indexOf('\n') + 1;
  const header = readJson(Header, bytes.toString('utf8', 0, start));
  return header && { ...header, pixels: bytes.subarray(start) };
}
