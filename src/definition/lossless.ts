/** Bytes ↔ text, so that whatever is not edited comes back as the same bytes, damaged or not. */
import { isUtf8 } from 'node:buffer';
import { decode, markLength, type TextEncoding } from './encoding.js';

interface Codec {
  decode(body: Buffer): string;
  /** Nothing, if the encoding lacks one of the characters. */
  encode(text: string): Buffer | undefined;
}

/** A byte that is not UTF-8 is held as the lone surrogate of this plus its value, which no sound text has. */
const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;

/** A lead byte and the continuation bytes that it asks for, or else any one byte outside ASCII. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

function decodeSequence(latin1: string): string {
  const bytes = Buffer.from(latin1, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : String.fromCharCode(...Array.from(bytes, (byte) => STRAY_BASE + byte));
}

const UTF_8: Codec = {
  decode: (body) => (isUtf8(body) ? body.toString() : body.toString('latin1').replace(SEQUENCE, decodeSequence)),
  encode: (text) =>
    Buffer.concat(
      text
        .split(STRAY)
        .map((part, index) => (index % 2 ? Buffer.of(part.charCodeAt(0) - STRAY_BASE) : Buffer.from(part))),
    ),
};

/** Unlike `TextDecoder`, a `Buffer` keeps lone surrogates. */
const UTF_16LE: Codec = {
  decode: (body) => body.toString('utf16le'),
  encode: (text) => Buffer.from(text, 'utf16le'),
};

const UTF_16BE: Codec = {
  decode: (body) => Buffer.from(body).swap16().toString('utf16le'),
  encode: (text) => Buffer.from(text, 'utf16le').swap16(),
};

function codePage(encoding: TextEncoding): Codec {
  const characters = decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), encoding);
  return {
    decode: (body) => decode(body, encoding),
    encode(text) {
      const bytes = Array.from(text, (character) => characters.indexOf(character));
      return bytes.includes(-1) ? undefined : Buffer.from(bytes);
    },
  };
}

export interface LosslessText {
  readonly text: string;
  /** The file with another text in it. Nothing, if the encoding lacks one of the characters. */
  readonly encode: (text: string) => Buffer | undefined;
}

export function decodeLosslessly(bytes: Buffer, encoding: TextEncoding): LosslessText {
  const utf16 = encoding === 'utf-16le' ? UTF_16LE : encoding === 'utf-16be' ? UTF_16BE : undefined;
  const codec = utf16 ?? (encoding === 'utf-8' ? UTF_8 : codePage(encoding));
  // The byte-order mark stays first, and half a unit of UTF-16 stays last.
  const [start, end] = [markLength(bytes), bytes.length - (utf16 ? bytes.length % 2 : 0)];
  return {
    text: codec.decode(bytes.subarray(start, end)),
    encode(text) {
      const body = codec.encode(text);
      return body && Buffer.concat([bytes.subarray(0, start), body, bytes.subarray(end)]);
    },
  };
}
