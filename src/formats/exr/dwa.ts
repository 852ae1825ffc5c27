/** DWAA and DWAB: colour is coded much as JPEG codes it, alpha in runs, and any other channel by deflate. */
import { ImageError } from '../image.js';
import { DEFLATE_MAX_RATIO } from '../limits.js';
import { planeBytes, samplesIn, type Block } from './blocks.js';
import { applyRules, IMPLIED_RULES, readRules, type Coding } from './dwa-rules.js';
import { sampleBytes, type Channel, type Size } from './header.js';
import { byteJoiner, planeOffset, storedPlane, type Decompress, type Plane } from './planes.js';
import { badBlock, sectionsOf, type Span, type Workspace } from './workspace.js';
import { expand } from './zip.js';

/** The 64-bit numbers that open a block. Its rules follow, and then four sections: deflated, AC, DC and runs. */
const FIELDS = [
  'version',
  'deflatedRawBytes',
  'deflatedBytes',
  'acBytes',
  'dcBytes',
  'runsBytes',
  'runsInflatedBytes',
  'runsRawBytes',
  'acCount',
  'dcCount',
  'acCoder',
] as const;
type Fields = Record<(typeof FIELDS)[number], number>;

const LATEST_VERSION = 2;
const [AC_HUFFMAN, AC_DEFLATE] = [0, 1];
const AC_A_SQUARE = 63;

/** How much Cb and Cr add to Y′, for red, green and blue. These are BT.709's, as the format rounds them. */
const CHROMA_WEIGHTS = [
  [0, 1.5747],
  [-0.1873, -0.4682],
  [1.8556, 0],
] as const;

/** A block, cut into its sections. */
interface Parts extends Coding {
  readonly space: Workspace;
  readonly block: Block;
  readonly fields: Fields;
  readonly sections: Record<'deflated' | 'ac' | 'dc' | 'runs', Span>;
}

export const undwa: Decompress = (space, packed, block, wanted) => {
  const next = sectionsOf(packed);
  const head = space.view(next(8 * FIELDS.length));
  const fields = Object.fromEntries(FIELDS.map((name, i) => [name, Number(head.readBigUInt64LE(8 * i))])) as Fields;
  if (fields.version > LATEST_VERSION) throw new ImageError(`DWA version ${fields.version} is not supported`);
  // The size of the rules counts its own two bytes.
  const rules =
    fields.version < LATEST_VERSION
      ? IMPLIED_RULES
      : readRules(space.view(next(space.view(next(2)).readUInt16LE() - 2)));
  const sections = {
    deflated: next(fields.deflatedBytes),
    ac: next(fields.acBytes),
    dc: next(fields.dcBytes),
    runs: next(fields.runsBytes),
  };
  const parts = { space, block, fields, sections, ...applyRules(rules, block.channels) };
  const planes = new Map([deflatedPlanes, runPlanes, lossyPlanes].flatMap((decode) => decode(parts, wanted)));
  return wanted.map((channel) => planes.get(channel)!);
};

type DecodeScheme = (parts: Parts, wanted: readonly Channel[]) => [Channel, Plane][];

const totalBytes = (block: Block, channels: readonly Channel[]) =>
  channels.reduce((sum, channel) => sum + planeBytes(block, channel), 0);

const deflatedPlanes: DecodeScheme = ({ space, block, fields, sections, deflated }, wanted) => {
  const channels = deflated.filter((channel) => wanted.includes(channel));
  if (channels.length === 0) return [];
  const bytes = totalBytes(block, deflated);
  if (fields.deflatedRawBytes !== bytes) throw badBlock();
  const start = bytes > 0 ? expand(space, 'inflate', sections.deflated, bytes) : 0;
  return channels.map((channel) => [
    channel,
    storedPlane(block, channel, start + planeOffset(block, deflated, channel)),
  ]);
};

/** Each channel is split into planes of bytes, the lowest first. Their runs are deflated. */
const runPlanes: DecodeScheme = ({ space, block, fields, sections, runs }, wanted) => {
  const channels = runs.filter((channel) => wanted.includes(channel));
  if (channels.length === 0) return [];
  const [bytes, codedBytes] = [totalBytes(block, runs), fields.runsInflatedBytes];
  if (fields.runsRawBytes !== bytes || codedBytes > 2 * bytes) throw badBlock();
  const coded = { address: bytes > 0 ? expand(space, 'inflate', sections.runs, codedBytes) : 0, bytes: codedBytes };
  const start = expand(space, 'expandRuns', coded, bytes);
  return channels.map((channel) => {
    const { width, height } = samplesIn(block, channel);
    const first = start + planeOffset(block, runs, channel);
    const bytePlanes = Array.from({ length: sampleBytes(channel) }, (_, byte) => first + byte * width * height);
    const join = byteJoiner(space, width);
    return [channel, { type: channel.type, line: (row) => join(bytePlanes.map((plane) => plane + row * width)) }];
  });
};

const squaresIn = ({ width, height }: Size) => Math.ceil(width / 8) * Math.ceil(height / 8);

/** Groups lie one after another. Those before a wanted one are skimmed, and those after the last are left alone. */
const lossyPlanes: DecodeScheme = (parts, wanted) => {
  const { space, block, fields, groups } = parts;
  const isWanted = (group: readonly Channel[]) => group.some((channel) => wanted.includes(channel));
  const needed = groups.slice(0, groups.findLastIndex(isWanted) + 1);
  if (needed.length === 0) return [];
  const squaresOf = (channels: readonly Channel[]) =>
    channels.reduce((sum, channel) => sum + squaresIn(samplesIn(block, channel)), 0);
  if (fields.dcCount !== squaresOf(groups.flat()) || fields.acCount > AC_A_SQUARE * fields.dcCount) throw badBlock();

  const codes = readAc(parts, AC_A_SQUARE * squaresOf(needed.flat()));
  const acEnd = codes.address + codes.bytes;
  let [ac, dc] = [codes.address, readDc(parts)];
  space.kernels.tabulateDwa();
  return needed.flatMap((group) => {
    const planes = isWanted(group) ? groupPlanes(space, group, samplesIn(block, group[0]!), ac, acEnd, dc) : [];
    if (group !== needed.at(-1)) ac = space.kernels.skipSquares(ac, acEnd, squaresOf(group));
    if (ac === 0) throw badBlock();
    dc += 2 * squaresOf(group);
    return planes;
  });
};

/** Returns the AC codes, or at least the first `most` of them. */
function readAc({ space, fields: { acCount, acCoder }, sections: { ac } }: Parts, most: number): Span {
  if (2 * acCount > DEFLATE_MAX_RATIO * ac.bytes) throw badBlock();
  const count = Math.min(acCount, most);
  if (count > 0 && acCoder === AC_DEFLATE)
    return { address: expand(space, 'inflate', ac, 2 * acCount), bytes: 2 * count };
  const address = space.allocate(2 * count);
  if (
    count > 0 &&
    !(acCoder === AC_HUFFMAN && space.kernels.decodeHuffman(ac.address, ac.bytes, address, count, acCount))
  ) {
    throw badBlock();
  }
  return { address, bytes: 2 * count };
}

/** The DC values are coded as a ZIP block is. */
function readDc({ space, fields: { dcCount }, sections: { dc } }: Parts): number {
  const values = space.allocate(2 * dcCount);
  if (dcCount === 0) return values;
  const evens = expand(space, 'inflate', dc, 2 * dcCount);
  space.kernels.addDifferences(evens, 2 * dcCount);
  space.kernels.interleaveBytes(evens, evens + dcCount, dcCount, values);
  return values;
}

/** Rows whose length is a power of two would compete for the same places in the cache. */
const ROW_PADDING_BYTES = 64;

/** The planes of a group share a strip of eight rows, which moves down as lines are asked for. */
function groupPlanes(
  space: Workspace,
  group: readonly Channel[],
  size: Size,
  ac: number,
  acEnd: number,
  dc: number,
): [Channel, Plane][] {
  const { kernels } = space;
  const across = Math.ceil(size.width / 8);
  const rowBytes = 8 * 4 * across + ROW_PADDING_BYTES;
  const strip = space.allocate(group.length * 8 * rowBytes);
  let stripsDone = 0;

  function storedLine(row: number): number {
    for (; stripsDone <= row >> 3; stripsDone++) {
      const stripDc = dc + 2 * across * stripsDone;
      ac = kernels.decodeSquares(ac, acEnd, stripDc, 2 * squaresIn(size), group.length, across, strip, rowBytes);
      if (ac === 0) throw badBlock();
    }
    return strip + (row & 7) * rowBytes;
  }

  const alone = group.length === 1;
  return group.map((channel, component) => {
    // Only a channel that is coded alone can be stored without the curve.
    if (alone && channel.perceptuallyLinear) return [channel, { type: 'float', line: storedLine }];
    const [cbWeight, crWeight] = alone ? [0, 0] : CHROMA_WEIGHTS[component]!;
    const linear = space.allocate(2 * size.width);
    function line(row: number): number {
      kernels.mixToLinear(storedLine(row), alone ? 0 : 8 * rowBytes, cbWeight, crWeight, size.width, linear);
      return linear;
    }
    return [channel, { type: 'half', line }];
  });
}
