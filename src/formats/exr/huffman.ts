/** The entropy coder of PIZ and DWA: a canonical Huffman code over 16-bit words, with one more symbol that starts a run. */
import { badBlock } from './zip.js';

const HEADER_BYTES = 20;
const MAX_SYMBOL = 0x10000;
const MAX_CODE_BITS = 58;
/** Codes up to this long are found in one look-up. */
const TABLE_BITS = 14;

/** In the list of code lengths, these stand for runs of unused symbols. */
const SHORT_GAP = 59;
const LONG_GAP = 63;

/** Reads from the high bit down. */
class Bits {
  position = 0;
  private readonly view: DataView;

  constructor(bytes: Uint8Array) {
    // Room to look ahead by a whole code and its count, so only whole symbols need a bounds check.
    const padded = new Uint8Array(bytes.length + 16);
    padded.set(bytes);
    this.view = new DataView(padded.buffer);
  }

  peek(count: number): number {
    return (this.view.getInt32(this.position >>> 3) << (this.position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }
}

interface Code {
  /** For each run of TABLE_BITS: symbol << 6 | length, or 0 where a longer code begins. */
  readonly table: Int32Array;
  /** For each length, its lowest code and its symbols in order. */
  readonly firstCodes: readonly number[];
  readonly symbols: readonly (readonly number[])[];
}

export function decodeHuffman(packed: Buffer, words: Uint16Array): void {
  if (packed.length < HEADER_BYTES) throw badBlock();
  const [firstSymbol, runSymbol] = [packed.readUInt32LE(0), packed.readUInt32LE(4)];
  if (runSymbol > MAX_SYMBOL) throw badBlock();
  const bits = new Bits(packed.subarray(HEADER_BYTES));
  const available = 8 * (packed.length - HEADER_BYTES);
  const code = buildCode(readSymbolsByLength(bits, available, firstSymbol, runSymbol));

  bits.position = 8 * Math.ceil(bits.position / 8);
  const end = bits.position + packed.readUInt32LE(12);
  if (end > available) throw badBlock();
  let to = 0;
  while (to < words.length && bits.position < end) {
    const entry = code.table[bits.peek(TABLE_BITS)]!;
    bits.position += entry & 63;
    const symbol = entry === 0 ? readLongCode(bits, code) : entry >> 6;
    if (symbol === runSymbol) words.fill(words[to - 1]!, to, (to += bits.read(8)));
    else words[to++] = symbol;
  }
  if (to !== words.length || bits.position > end) throw badBlock();
}

function readSymbolsByLength(bits: Bits, available: number, first: number, last: number): number[][] {
  const symbols = Array.from({ length: MAX_CODE_BITS + 1 }, (): number[] => []);
  for (let symbol = first; symbol <= last;) {
    if (bits.position >= available) throw badBlock();
    const length = bits.read(6);
    if (length === LONG_GAP) symbol += bits.read(8) + (LONG_GAP - SHORT_GAP + 2);
    else if (length >= SHORT_GAP) symbol += length - SHORT_GAP + 2;
    else if (length === 0) symbol++;
    else symbols[length]!.push(symbol++);
  }
  return symbols;
}

/** Unlike deflate's, this code counts up from the longest words. So even a code of 58 bits is a small number. */
function buildCode(symbols: number[][]): Code {
  const table = new Int32Array(1 << TABLE_BITS);
  const firstCodes = symbols.map(() => 0);
  for (let length = MAX_CODE_BITS, code = 0; length > 0; length--, code >>= 1) {
    firstCodes[length] = code;
    if (code + symbols[length]!.length > 2 ** length) throw badBlock();
    const spare = TABLE_BITS - length;
    for (const symbol of symbols[length]!) {
      if (spare >= 0) table.fill((symbol << 6) | length, code << spare, (code + 1) << spare);
      code++;
    }
  }
  return { table, firstCodes, symbols };
}

function readLongCode(bits: Bits, { firstCodes, symbols }: Code): number {
  let code = bits.read(TABLE_BITS);
  for (let length = TABLE_BITS + 1; length <= MAX_CODE_BITS; length++) {
    code = 2 * code + bits.read(1);
    if (code < firstCodes[length]!) continue;
    const symbol = symbols[length]![code - firstCodes[length]!];
    if (symbol === undefined) break;
    return symbol;
  }
  throw badBlock();
}
