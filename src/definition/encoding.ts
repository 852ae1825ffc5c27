/** Bytes → text, for files as editors really save them. */
import { isUtf8 } from 'node:buffer';

export type TextEncoding = 'utf-8' | 'utf-16le' | 'utf-16be' | 'windows-1252' | 'windows-1251';

/** Node 20 decodes Windows-1252 as Latin-1, which has control codes where these characters belong. */
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeWestern(bytes: Buffer): string {
  const latin1 = bytes.toString('latin1');
  return latin1.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252_HIGH[code.charCodeAt(0) - 0x80]!);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Order(bytes: Uint8Array): TextEncoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 512);
  const zeros = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (!head.includes(0)) return undefined;
  if (zeros(1) > head.length / 8) return 'utf-16le';
  return zeros(0) > head.length / 8 ? 'utf-16be' : undefined;
}

/** The length of the byte-order mark that `bytes` start with, or 0. */
export function markLength(bytes: Uint8Array): number {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) return 3;
  return (bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] === 0xfe && bytes[1] === 0xff) ? 2 : 0;
}

/** `body` has no byte-order mark. */
export function decode(body: Buffer, encoding: TextEncoding): string {
  if (encoding === 'utf-8') return body.toString();
  return encoding === 'windows-1252' ? decodeWestern(body) : new TextDecoder(encoding).decode(body);
}

/**
 * The encodings that a file may be in, likeliest first. There is one unless the file is in a legacy code page;
 * then the caller takes the one under which the named files exist.
 */
export function encodingsOf(bytes: Buffer): TextEncoding[] {
  const order = utf16Order(bytes);
  if (order) return [order];
  const body = bytes.subarray(markLength(bytes));
  if (isUtf8(body)) return ['utf-8'];

  // Accents come one or two at a time, while Cyrillic fills whole words.
  const legacy: TextEncoding[] = /[À-ÿ]{3}/.test(decodeWestern(body))
    ? ['windows-1251', 'windows-1252']
    : ['windows-1252', 'windows-1251'];
  // A UTF-8 file may also have picked up a stray byte in a comment.
  return markLength(bytes) > 0 ? ['utf-8', ...legacy] : [...legacy, 'utf-8'];
}

export const textOf = (bytes: Buffer, encoding: TextEncoding): string =>
  decode(bytes.subarray(markLength(bytes)), encoding);

/** What the bytes may say: one text for each of their encodings. */
export const readings = (bytes: Buffer): string[] => encodingsOf(bytes).map((encoding) => textOf(bytes, encoding));
