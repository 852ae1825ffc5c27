/** Variants of the GPU texture formats. */
import { dds } from '../files.js';
import { bytes, f32, u16, u32 } from '../helpers.js';
import { B, bgr, greys, holds, ONE, PAIR, R } from './common.js';

const ROW = { width: 4, height: 1 };
/** Red and blue, with the first four texels picking entries 0 to 3. */
const colourBlock = bytes(u16(0xf800, 0x001f), u32(0b11100100));
const ramp = (...alphas) => [R, B, [170, 0, 85], [85, 0, 170]].map((colour, i) => [...colour, alphas[i]]);

const DDS = {
  masks: holds(dds({ ...PAIR, flags: 0x40, bits: 24, masks: [0xff0000, 0xff00, 0xff, 0] }, bgr(R, B)), [R, B]),
  'luminance and alpha': holds(
    dds({ ...ONE, flags: 0x20001, bits: 16, masks: [0xff, 0, 0, 0xff00] }, [7, 9]),
    [7, 7, 7, 9],
  ),
  'Direct3D 9 halves': holds(dds({ ...ONE, fourCC: u32(113) }, u16(0xc000, 1, 0x7c00, 0x7e00)), [
    -2,
    2 ** -24,
    Infinity,
    NaN,
  ]),
  'a DX10 cube of floats': holds(
    dds({ ...ONE, dx10: [6, 3, 4, 1, 0] }, f32(...greys(1, 2, 3, 4, 5, 6).flat())),
    greys(1, 2, 3, 4, 5, 6),
    { faces: 6 },
  ),
  BC1: holds(dds({ ...ROW, fourCC: 'DXT1' }, colourBlock), ramp(255, 255, 255, 255)),
  'BC1 with a cut-out, in part of a block': holds(
    dds({ width: 1, height: 2, fourCC: 'DXT1' }, bytes(u16(0x001f, 0xf800), [2, 3, 0, 0])),
    [128, 0, 128, 255, 0, 0, 0, 0],
  ),
  'premultiplied BC2': holds(
    dds({ ...ROW, fourCC: 'DXT2' }, bytes(u32(0xf210, 0), colourBlock)),
    ramp(0, 17, 34, 255),
    { premultiplied: true },
  ),
  'BC3 of eight alphas': holds(
    dds({ ...ROW, fourCC: 'DXT5' }, bytes([80, 10], u16(0o7210, 0, 0), colourBlock)),
    ramp(80, 10, 70, 20),
  ),
  'BC3 of six alphas': holds(
    dds({ ...ROW, dx10: [77, 3, 0, 1, 0] }, bytes([10, 60], u16(0o7652, 0, 0), colourBlock)),
    ramp(20, 50, 0, 255),
  ),
};

export const TEXTURES = { DDS };
