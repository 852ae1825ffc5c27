/** The ways of compressing a texture that Skyloom writes. No encoder is imported until an output needs it. */
import type { CompressionName } from '../image.js';
import type { BlockEncoder } from './band.js';

export interface Compression {
  /** As people write it. */
  readonly name: string;
  /** Whether it holds display colours, floats or either. */
  readonly range: 'display' | 'hdr' | 'either';
  /** Whether its display colours have alpha. No compression of floats has. */
  readonly alpha: boolean;
  readonly maxSide?: number;
  /** Without this, the writer compresses the whole texture at once. */
  readonly blocks?: { readonly bytes: number; load(hdr: boolean): Promise<BlockEncoder> };
}

export const MAX_BASIS_SIDE = 16384;

/** Given more than this in one call, Basis Universal writes nothing and reports no error. */
export const MAX_BASIS_TEXELS = 12 * 2 ** 20;

/** A mip level and its packed form must both fit in the 2 GiB that Zstandard's WebAssembly can have. */
export const MAX_ZSTANDARD_BYTES = 1000 * 2 ** 20;

const bc = (name: 'bc1' | 'bc3' | 'bc6h' | 'bc7', bytes: number) => ({
  name: name.toUpperCase(),
  blocks: { bytes, load: async () => (await import('./encode/bc.js'))[name] },
});

export const COMPRESSIONS: Readonly<Record<CompressionName, Compression>> = {
  bc1: { ...bc('bc1', 8), range: 'display', alpha: false },
  bc3: { ...bc('bc3', 16), range: 'display', alpha: true },
  bc6h: { ...bc('bc6h', 16), range: 'hdr', alpha: false },
  bc7: { ...bc('bc7', 16), range: 'display', alpha: true },
  uastc: {
    name: 'UASTC',
    range: 'either',
    alpha: true,
    maxSide: MAX_BASIS_SIDE,
    blocks: { bytes: 16, load: async (hdr) => (await import('./encode/uastc.js')).loadUastc(hdr) },
  },
  etc1s: { name: 'ETC1S', range: 'display', alpha: true, maxSide: MAX_BASIS_SIDE },
};
