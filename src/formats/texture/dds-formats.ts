/** The codes that Direct3D has for texel formats. */
import { BGR, BGRA, BGRA4444, BGRA5551, BGR565, RGBA1010102 } from '../unpack.js';
import { BLOCKS } from './blocks.js';
import { codesFrom, masked, plain, R11G11B10F, RGB9E5, type FormatTable } from './texels.js';

export const DXGI_RGBA16F = 10;
export const DXGI_BC6H = 95;
export const DXGI_BC7_SRGB = 99;

export const fourCC = (text: string) => Buffer.from(text).readUInt32LE();
const fourCCs = (list: string) => list.split(',').map(fourCC);

/** Direct3D 9 put plain numbers in this field too. */
export const BY_FOUR_CC: FormatTable = [
  [fourCCs('DXT1'), BLOCKS.bc1],
  [fourCCs('DXT2,DXT3'), BLOCKS.bc2],
  [fourCCs('DXT4,DXT5'), BLOCKS.bc3],
  [fourCCs('ATI1,BC4U'), BLOCKS.bc4],
  [fourCCs('ATI2,BC5U'), BLOCKS.bc5],
  [[36], plain('u16', 4)],
  [[111], plain('f16', 1)],
  [[112], plain('f16', 2)],
  [[113], plain('f16', 4)],
  [[114], plain('f32', 1)],
  [[115], plain('f32', 2)],
  [[116], plain('f32', 4)],
  [fourCCs('BC4S'), 'signed BC4'],
  [fourCCs('BC5S'), 'signed BC5'],
  [fourCCs('UYVY,YUY2'), 'YUV'],
  [fourCCs('RGBG,GRGB'), 'subsampled RGB'],
  [fourCCs('ETC ,ETC1'), 'ETC1'],
  [fourCCs('ETC2,ET2A'), 'ETC2'],
  [fourCCs('PTC2,PTC4'), 'PVRTC'],
  [fourCCs('ATC ,ATCA,ATCI'), 'ATC'],
  [[110, 117], 'signed integer'],
];

/** Typeless, linear and sRGB variants hold the same numbers. The first row that has a code counts. */
export const BY_DXGI_FORMAT: FormatTable = [
  [[2], plain('f32', 4)],
  [[6], plain('f32', 3)],
  [[DXGI_RGBA16F], plain('f16', 4)],
  [[11], plain('u16', 4)],
  [[16], plain('f32', 2)],
  [[24], masked(4, RGBA1010102)],
  [[26], R11G11B10F],
  [[27, 28, 29], plain('u8', 4)],
  [[34], plain('f16', 2)],
  [[35], plain('u16', 2)],
  [[41], plain('f32', 1)],
  [[49], plain('u8', 2)],
  [[54], plain('f16', 1)],
  [[56], plain('u16', 1)],
  [[61], plain('u8', 1)],
  [[67], RGB9E5],
  [[70, 71, 72], BLOCKS.bc1],
  [[73, 74, 75], BLOCKS.bc2],
  [[76, 77, 78], BLOCKS.bc3],
  [[79, 80], BLOCKS.bc4],
  [[82, 83], BLOCKS.bc5],
  [[85], masked(2, BGR565)],
  [[86], masked(2, BGRA5551)],
  [[87, 90, 91], masked(4, BGRA)],
  [[88, 92, 93], masked(4, BGR)],
  [[94, DXGI_BC6H], BLOCKS.bc6h],
  [[96], BLOCKS.bc6hSigned],
  [[97, 98, DXGI_BC7_SRGB], BLOCKS.bc7],
  [[115], masked(2, BGRA4444)],
  [[1, 5, 9, 15, 23, 33, 39, 48, 53, 60], 'typeless'],
  [[19, 20, 21, 22, 40, 44, 45, 46, 47, 55], 'depth'],
  [codesFrom(3, 64), 'signed or unnormalised integer'],
  [[65], 'alpha-only'],
  [[66], '1-bit'],
  [[68, 69], 'subsampled RGB'],
  [[81], 'signed BC4'],
  [[84], 'signed BC5'],
  [[89], 'extended-range 10-bit'],
  [[...codesFrom(100, 110), 130, 131, 132], 'YUV'],
  [codesFrom(111, 114), 'palette'],
  [codesFrom(133, 188), 'ASTC'],
];
