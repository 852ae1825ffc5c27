/** Bytes → text, for files as editors really save them. */
import { isUtf8 } from 'node:buffer';

const decode = (label: string, bytes: Uint8Array): string => new TextDecoder(label).decode(bytes);

/** Node 20 decodes Windows-1252 as Latin-1, which has control codes where these characters belong. */
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function decodeWestern(bytes: Buffer): string {
  const latin1 = bytes.toString('latin1');
  return latin1.replace(/[\x80-\x9f]/g, (code) => WINDOWS_1252_HIGH[code.charCodeAt(0) - 0x80]!);
}

/** Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 512);
  const zeros = (parity: number): number => head.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  if (!head.includes(0)) return undefined;
  if (zeros(1) > head.length / 8) return 'utf-16le';
  return zeros(0) > head.length / 8 ? 'utf-16be' : undefined;
}

/**
 * What the bytes may say, likeliest first. There is one reading unless the file is in a legacy code page;
 * then the caller takes the one under which the named files exist.
 */
export function readings(bytes: Buffer): string[] {
  const order = utf16Order(bytes);
  if (order) return [decode(order, bytes)];
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = bytes.subarray(marked ? 3 : 0);
  if (isUtf8(body)) return [body.toString()];

  const [western, cyrillic] = [decodeWestern(body), decode('windows-1251', body)];
  // Accents come one or two at a time, while Cyrillic fills whole words.
  const legacy = /[À-ÿ]{3}/.test(western) ? [cyrillic, western] : [western, cyrillic];
  // A UTF-8 file may also have picked up a stray byte in a comment.
  return marked ? [body.toString(), ...legacy] : [...legacy, body.toString()];
}
