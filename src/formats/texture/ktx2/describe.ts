/** How a KTX2 file that we write names its texels: a Vulkan format, and a data format descriptor. */
import type { EncodeOptions } from '../../image.js';
import { DESCRIPTOR, MODEL, SAMPLE, TRANSFER, VK_RGBA16_SFLOAT, VK_RGBA8_SRGB } from './header.js';

export interface TexelFormat {
  readonly vkFormat: number;
  readonly model: number;
  /** What each equal part of a texel or block holds, as the model numbers its channels. */
  readonly channels: readonly number[];
  readonly bytes: number;
}

/** The sRGB curve does not apply to alpha. */
const ALPHA = SAMPLE.alpha | SAMPLE.linear;
const UASTC_RGBA = 3;
const VK_UNDEFINED = 0;
const VK_ASTC_4X4_SFLOAT = 1000066000;

export function texelFormatOf({ compression, hdr, alpha }: EncodeOptions): TexelFormat {
  switch (compression) {
    case undefined: {
      if (!hdr) return { vkFormat: VK_RGBA8_SRGB, model: MODEL.rgba, channels: [0, 1, 2, ALPHA], bytes: 4 };
      const channels = [0, 1, 2, SAMPLE.alpha].map((channel) => channel | SAMPLE.float | SAMPLE.signed);
      return { vkFormat: VK_RGBA16_SFLOAT, model: MODEL.rgba, channels, bytes: 8 };
    }
    case 'bc1':
      return { vkFormat: 132, model: MODEL.bc1, channels: [0], bytes: 8 };
    case 'bc3':
      return { vkFormat: 138, model: MODEL.bc3, channels: [ALPHA, 0], bytes: 16 };
    case 'bc6h':
      return { vkFormat: 143, model: MODEL.bc6h, channels: [SAMPLE.float], bytes: 16 };
    case 'bc7':
      return { vkFormat: 146, model: MODEL.bc7, channels: [0], bytes: 16 };
    case 'uastc':
      if (hdr) return { vkFormat: VK_ASTC_4X4_SFLOAT, model: MODEL.uastcHdr, channels: [SAMPLE.float], bytes: 16 };
      return { vkFormat: VK_UNDEFINED, model: MODEL.uastc, channels: [alpha ? UASTC_RGBA : 0], bytes: 16 };
    case 'etc1s':
      return {
        vkFormat: VK_UNDEFINED,
        model: MODEL.etc1s,
        channels: alpha ? [0, SAMPLE.alpha] : [0],
        bytes: alpha ? 16 : 8,
      };
  }
}

/** The data format descriptor: its total size, a block of 24 bytes, and 16 for each channel. */
export function describe({ model, channels, bytes: texelBytes }: TexelFormat, hdr: boolean): Buffer {
  const isPlain = model === MODEL.rgba;
  const bytes = Buffer.alloc(4 + 24 + 16 * channels.length);
  bytes.writeUInt32LE(bytes.length, 0);
  bytes.writeUInt16LE(DESCRIPTOR.version, 8);
  bytes.writeUInt16LE(bytes.length - 4, 10);
  bytes.set([model, DESCRIPTOR.primariesBt709, hdr ? TRANSFER.linear : TRANSFER.srgb], 12);
  // A block's sides are stored less one.
  if (!isPlain) bytes.set([3, 3], 16);
  // ETC1S keeps its alpha in a plane of its own.
  bytes.set(model === MODEL.etc1s ? channels.map(() => 8) : [texelBytes], 20);

  const bits = (8 * texelBytes) / channels.length;
  channels.forEach((channel, i) => {
    const sample = bytes.subarray(4 + 24 + 16 * i);
    sample.writeUInt16LE(i * bits, 0);
    sample.set([bits - 1, channel], 2);
    if (channel & SAMPLE.signed) sample.writeFloatLE(-1, 8);
    if (channel & SAMPLE.float) sample.writeFloatLE(1, 12);
    else sample.writeUInt32LE(isPlain ? 0xff : 0xffffffff, 12);
  });
  return bytes;
}
