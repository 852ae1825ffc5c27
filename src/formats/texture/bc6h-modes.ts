/** The 14 modes of BC6H, and the table of them that the kernel reads. */
import { BC6H_MODE_BYTES } from './layout.js';

/**
 * `code` is how a block starts, as a binary number. `fields` follow it, in the notation of Direct3D's specification:
 * a channel, an endpoint (w and x in the first subset, y and z in the second), and the highest and lowest bit.
 * In modes 10 and 11 the endpoints are all whole. In the others x, y and z are signed differences from w.
 */
// prettier-ignore
const MODES: readonly (readonly [code: string, fields: string])[] = [
  ['00', 'gy4 by4 bz4 rw9:0 gw9:0 bw9:0 rx4:0 gz4 gy3:0 gx4:0 bz0 gz3:0 bx4:0 bz1 by3:0 ry4:0 bz2 rz4:0 bz3'],
  ['01', 'gy5 gz5:4 rw6:0 bz1:0 by4 gw6:0 by5 bz2 gy4 bw6:0 bz3 bz5 bz4 rx5:0 gy3:0 gx5:0 gz3:0 bx5:0 by3:0 ry5:0 rz5:0'],
  ['00010', 'rw9:0 gw9:0 bw9:0 rx4:0 rw10 gy3:0 gx3:0 gw10 bz0 gz3:0 bx3:0 bw10 bz1 by3:0 ry4:0 bz2 rz4:0 bz3'],
  ['00110', 'rw9:0 gw9:0 bw9:0 rx3:0 rw10 gz4 gy3:0 gx4:0 gw10 gz3:0 bx3:0 bw10 bz1 by3:0 ry3:0 bz0 bz2 rz3:0 gy4 bz3'],
  ['01010', 'rw9:0 gw9:0 bw9:0 rx3:0 rw10 by4 gy3:0 gx3:0 gw10 bz0 gz3:0 bx4:0 bw10 by3:0 ry3:0 bz2:1 rz3:0 bz4 bz3'],
  ['01110', 'rw8:0 by4 gw8:0 gy4 bw8:0 bz4 rx4:0 gz4 gy3:0 gx4:0 bz0 gz3:0 bx4:0 bz1 by3:0 ry4:0 bz2 rz4:0 bz3'],
  ['10010', 'rw7:0 gz4 by4 gw7:0 bz2 gy4 bw7:0 bz4:3 rx5:0 gy3:0 gx4:0 bz0 gz3:0 bx4:0 bz1 by3:0 ry5:0 rz5:0'],
  ['10110', 'rw7:0 bz0 by4 gw7:0 gy5 gy4 bw7:0 gz5 bz4 rx4:0 gz4 gy3:0 gx5:0 gz3:0 bx4:0 bz1 by3:0 ry4:0 bz2 rz4:0 bz3'],
  ['11010', 'rw7:0 bz1 by4 gw7:0 by5 gy4 bw7:0 bz5 bz4 rx4:0 gz4 gy3:0 gx4:0 bz0 gz3:0 bx5:0 by3:0 ry4:0 bz2 rz4:0 bz3'],
  ['11110', 'rw5:0 gz4 bz1:0 by4 gw5:0 gy5 by5 bz2 gy4 bw5:0 gz5 bz3 bz5 bz4 rx5:0 gy3:0 gx5:0 gz3:0 bx5:0 by3:0 ry5:0 rz5:0'],
  ['00011', 'rw9:0 gw9:0 bw9:0 rx9:0 gx9:0 bx9:0'],
  ['00111', 'rw9:0 gw9:0 bw9:0 rx8:0 rw10 gx8:0 gw10 bx8:0 bw10'],
  ['01011', 'rw9:0 gw9:0 bw9:0 rx7:0 rw11 rw10 gx7:0 gw11 gw10 bx7:0 bw11 bw10'],
  ['01111', 'rw9:0 gw9:0 bw9:0 rx3:0 rw15 rw14 rw13 rw12 rw11 rw10 gx3:0 gw15 gw14 gw13 gw12 gw11 gw10 bx3:0 bw15 bw14 bw13 bw12 bw11 bw10'],
];

/**
 * An entry starts with a byte for the number of subsets, one for the bits of an endpoint, and 16 bits for each channel
 * with the sign bit of a difference, or 0. Then each field has four bytes: its lane among the endpoints, its lowest
 * bit there, its position in the block, and its width. A width of 0 ends the list.
 */
function writeEntry(entry: Buffer, code: string, fields: string): void {
  const widths = new Uint8Array(16);
  let position = code.length;
  fields.split(' ').forEach((field, i) => {
    const lane = 4 * 'wxyz'.indexOf(field[1]!) + 'rgb'.indexOf(field[0]!);
    const [high, low = high] = field.slice(2).split(':').map(Number) as [number, number?];
    const width = high - low + 1;
    entry.set([lane, low, position, width], 8 + 4 * i);
    widths[lane]! += width;
    position += width;
  });
  entry.set([fields.includes('y') ? 2 : 1, widths[0]!]);
  if (widths[4] === widths[0]) return;
  widths.subarray(4, 7).forEach((width, channel) => entry.writeUInt16LE(1 << (width - 1), 2 + 2 * channel));
}

/** An entry for each value of a block's first five bits. */
export function bc6hModeTable(): Buffer {
  const table = Buffer.alloc(32 * BC6H_MODE_BYTES);
  for (let start = 0; start < 32; start++) {
    const mode = MODES.find(([code]) => parseInt(code, 2) === start % 2 ** code.length);
    const entry = table.subarray(start * BC6H_MODE_BYTES);
    if (mode) writeEntry(entry, ...mode);
    else entry.set([1, 16]);
  }
  return table;
}
