/**
 * B44 and DWA, through three.js's EXRLoader. It decodes only whole files and believes what they say,
 * so each block is checked here and handed over as a file of one tile.
 */
import { deflateSync } from 'node:zlib';
import { ImageError } from '../image.js';
import { rawBytes, type Block } from './blocks.js';
import type { Colour } from './colour.js';
import { int32s, writeHeader, type Compression, type Header } from './header.js';
import { decodeHuffman } from './huffman.js';
import { EXRLoader, FloatType } from './loader.js';
import { badBlock, expandRuns, inflate } from './zip.js';

const isDwa = ({ name }: Compression) => name.startsWith('DWA');

/** Refuses the sets of channels that the loader would misread. */
export function checkChannels({ channels, compression }: Header, { model, slots, hasAlpha }: Colour): void {
  const mixed = new Set([...slots.keys()].map(({ type }) => type)).size > 1;
  const integer = channels.some(({ type }) => type === 'uint');
  const beyondColour = model === 'chroma' || channels.length > slots.size;
  if (mixed || integer || (model === 'grey' && hasAlpha) || (isDwa(compression) && beyondColour)) {
    throw new ImageError(`${compression.name} compression of these channels is not supported; use ZIP or PIZ`);
  }
}

/** Returns four slots a pixel, bottom row first. */
export function decodeBlock(packed: Buffer, block: Block, compression: Compression, colour: Colour): Float32Array {
  // Named after their slots, the channels come through with no conversion of the loader's.
  const names = colour.model === 'grey' ? ['Y'] : ['R', 'G', 'B', 'A'];
  const channels = block.channels.map((channel) => ({
    ...channel,
    name: names[colour.slots.get(channel) ?? -1] ?? '_',
  }));
  const window = { x: 0, y: 0, width: block.width, height: block.height };
  const header = writeHeader({ channels, compression, dataWindow: window, displayWindow: window, tile: window });
  const data = isDwa(compression) ? vetDwa(packed, block, colour) : packed;
  const table = int32s(header.length + 8, 0);
  // The length is the original's, because the loader takes a block that is no smaller than its pixels for uncompressed.
  const file = new Uint8Array(Buffer.concat([header, table, int32s(0, 0, 0, 0, packed.length), data]));
  try {
    return new EXRLoader().setDataType(FloatType).parse(file.buffer).data;
  } catch {
    throw badBlock();
  }
}

/** The 64-bit counts that open a DWA block. Its rules follow, and then the sections that they measure. */
const DWA_FIELDS = [
  'version',
  'otherRawBytes',
  'otherBytes',
  'acBytes',
  'dcBytes',
  'rleBytes',
  'rleInflatedBytes',
  'rleRawBytes',
  'acCount',
  'dcCount',
  'acDeflated',
] as const;
const DWA_RULES_OFFSET = 8 * DWA_FIELDS.length;
/** A channel's name, a zero, its scheme and its type. */
// eslint-disable-next-line no-control-regex -- the rules are bytes
const DWA_RULES = /^(?:[ -~]+\0[^][\0-\x02])*$/;

/** Bounds every count that the loader loops on or allocates by, and returns the block in a form that is safe for it. */
function vetDwa(packed: Buffer, block: Block, { model }: Colour): Buffer {
  if (packed.length < DWA_RULES_OFFSET + 2) throw badBlock();
  const offsetOf = (name: (typeof DWA_FIELDS)[number]) => 8 * DWA_FIELDS.indexOf(name);
  const field = (name: (typeof DWA_FIELDS)[number]) => Number(packed.readBigUInt64LE(offsetOf(name)));
  if (field('version') !== 2 || field('otherBytes') !== 0) {
    throw new ImageError('this kind of DWA compression is not supported; use ZIP or PIZ');
  }

  let at = DWA_RULES_OFFSET;
  const section = (length: number) => packed.subarray(at, (at += length));
  const rules = section(packed.readUInt16LE(at));
  const [ac, dc, rle] = [section(field('acBytes')), section(field('dcBytes')), section(field('rleBytes'))];
  const squares = Math.ceil(block.width / 8) * Math.ceil(block.height / 8) * (model === 'grey' ? 1 : 3);
  const sound =
    at <= packed.length &&
    DWA_RULES.test(rules.toString('latin1', 2)) &&
    field('dcCount') === squares &&
    field('acCount') <= 64 * squares &&
    field('rleRawBytes') <= rawBytes(block) &&
    field('rleInflatedBytes') <= 2 * field('rleRawBytes');
  if (!sound) throw badBlock();
  inflate(dc, 2 * squares);
  if (field('rleRawBytes') > 0) expandRuns(inflate(rle, field('rleInflatedBytes')), field('rleRawBytes'));

  // The loader's Huffman decoder can loop for ever on damaged data, so it gets the coefficients deflated instead.
  const coefficients = new Uint16Array(field('acCount'));
  if (field('acDeflated') !== 0) new Uint8Array(coefficients.buffer).set(inflate(ac, coefficients.byteLength));
  else if (ac.length > 0) decodeHuffman(ac, coefficients);
  const deflated = deflateSync(coefficients, { level: 0 });
  const repacked = Buffer.concat([packed.subarray(0, DWA_RULES_OFFSET), rules, deflated, dc, rle]);
  repacked.writeBigUInt64LE(1n, offsetOf('acDeflated'));
  repacked.writeBigUInt64LE(BigInt(deflated.length), offsetOf('acBytes'));
  // It also takes their count for their size in the file.
  repacked.writeBigUInt64LE(BigInt(deflated.length), offsetOf('acCount'));
  return repacked;
}
