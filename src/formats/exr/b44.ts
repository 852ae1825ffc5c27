/** B44 and B44A: one channel after another, halves in squares of 4 × 4 and other types as they are. */
import { planeBytes, samplesIn } from './blocks.js';
import type { Channel, Size } from './header.js';
import { storedPlane, type Decompress, type Plane } from './planes.js';
import { sectionsOf, type Span, type Workspace } from './workspace.js';

const squaresIn = ({ width, height }: Size): Size => ({ width: Math.ceil(width / 4), height: Math.ceil(height / 4) });

export const unb44: Decompress = (space, packed, block, wanted) => {
  const next = sectionsOf(packed);
  const sections = new Map<Channel, Span>();
  for (const channel of block.channels) {
    if (channel.type === 'half') {
      const { width, height } = squaresIn(samplesIn(block, channel));
      const { address } = next(0);
      // A failure returns 0, which makes a length that is refused.
      sections.set(
        channel,
        next(space.kernels.skipB44(address, packed.address + packed.bytes, width * height) - address),
      );
    } else sections.set(channel, next(planeBytes(block, channel)));
  }
  return wanted.map((channel) => {
    const { address } = sections.get(channel)!;
    if (channel.type !== 'half') return storedPlane(block, channel, address);
    return unpackPlane(space, address, samplesIn(block, channel), channel.perceptuallyLinear);
  });
};

function unpackPlane(space: Workspace, from: number, size: Size, perceptuallyLinear: boolean): Plane {
  const { kernels } = space;
  const squares = squaresIn(size);
  const rowBytes = 4 * 2 * squares.width;
  const halves = space.allocate(4 * squares.height * rowBytes);
  kernels.unpackB44(from, squares.width, squares.height, halves);
  if (!perceptuallyLinear) return { type: 'half', line: (row) => halves + row * rowBytes };
  const line = space.allocate(4 * size.width);
  return {
    type: 'float',
    line(row) {
      kernels.widenHalves(halves + row * rowBytes, size.width, line);
      kernels.b44ToLinear(line, size.width);
      return line;
    },
  };
}
