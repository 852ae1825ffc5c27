/** The metadata that KTX 1 and KTX2 share: a list of keys with values. */
import { damaged, readBytes } from '../bytes.js';
import type { ByteSource } from '../image.js';
import type { Description } from './texture.js';

/** By their keys in lower case, since old tools spell `KTXorientation` in more than one way. */
export type Keys = ReadonlyMap<string, Buffer>;

export const paddedToFour = (bytes: number) => 4 * Math.ceil(bytes / 4);

export function readKeys(source: ByteSource, offset: number, length: number, bigEndian = false): Keys {
  const keys = new Map<string, Buffer>();
  if (length === 0) return keys;
  const list = readBytes(source, offset, length);
  for (let at = 0; at + 4 <= list.length;) {
    const size = bigEndian ? list.readUInt32BE(at) : list.readUInt32LE(at);
    if (at + 4 + size > list.length) throw damaged('an entry does not fit in its metadata');
    const entry = list.subarray(at + 4, at + 4 + size);
    const key = textOf(entry);
    keys.set(key.toLowerCase(), entry.subarray(key.length + 1));
    at += 4 + paddedToFour(size);
  }
  return keys;
}

/** Up to the first zero byte. */
export const textOf = (value: Buffer) => value.toString('latin1').split('\0', 1)[0]!;

/** Which way the columns and rows run: "S=r,T=d" in KTX 1 and "rd" in KTX2 are right and down, the default. */
export function orientationOf(keys: Keys, warnings: string[]): Pick<Description, 'bottomUp' | 'rightToLeft'> {
  const value = keys.get('ktxorientation');
  if (!value) return {};
  const match = /^(?:S=)?([rl])(?:(?:, *T=)?([du])|$)/.exec(textOf(value));
  if (!match) warnings.push('its KTXorientation is not understood, so the first row is taken as the top');
  return { rightToLeft: match?.[1] === 'l', bottomUp: match?.[2] === 'u' };
}

/** What our files have as their `KTXwriter`. It has no version, so that a new release writes the same bytes. */
export const WRITER = 'Skyloom';

/** Keys with text as their values. */
export function writeKeys(keys: Readonly<Record<string, string>>): Buffer {
  const entries = Object.entries(keys).map(([key, value]) => {
    const text = Buffer.from(`${key}\0${value}\0`);
    const entry = Buffer.alloc(4 + paddedToFour(text.length));
    entry.writeUInt32LE(text.length);
    text.copy(entry, 4);
    return entry;
  });
  return Buffer.concat(entries);
}
