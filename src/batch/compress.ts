/** Block-compresses the finished surfaces of a file, or bands of them, on the pool. */
import type { Address } from '../compositor/address.js';
import { bytesOf } from '../compositor/pass.js';
import { bytesPerPixel } from '../formats/image.js';
import { COMPRESSIONS } from '../formats/texture/compressions.js';
import { compress } from '../passes/compress.js';
import type { Renderer } from '../scheduler/renderer.js';
import type { FilledBand } from '../tiles/encode-tasks.js';
import { newOwner } from '../tiles/memory.js';
import { settleAll } from '../tiles/settle.js';
import type { ReadyOutput } from './ready-output.js';

/** Lends `use` the bands as the output's writer takes them: as blocks, or else as the pixels that they are. */
export async function withCompressed<T>(
  renderer: Renderer,
  { plan, signal }: ReadyOutput,
  pixels: readonly FilledBand[],
  use: (bands: readonly FilledBand[]) => Promise<T>,
): Promise<T> {
  const { compression, hdr } = plan.encoding.options;
  if (!compression || !COMPRESSIONS[compression].blocks) return use(pixels);
  const owner = newOwner();
  const cellBytes = bytesPerPixel(plan.encoding.layout);
  const blocksOf = async (band: FilledBand): Promise<FilledBand> => {
    const { address, width, height } = band;
    const input = { address: address as Address, width, height, cellBytes };
    const blocks = await renderer.transform(compress, { compression, hdr }, [input], { owner, signal });
    return { ...band, address: blocks.address, bytes: bytesOf(blocks) };
  };
  try {
    return await use(await settleAll(pixels.map(blocksOf)));
  } finally {
    renderer.machine.release(owner);
  }
}
