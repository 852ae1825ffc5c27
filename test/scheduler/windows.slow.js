import { CROSS, CUBE, PANORAMA, testInWindows, TOO_BRIGHT } from './in-windows.js';

for (const format of ['bmp', 'png', 'pfm', 'hdr', 'exr']) testInWindows(`a cross as ${format}`, format, CROSS);
testInWindows('a PNG panorama of 16 bits', 'png', { ...PANORAMA, alpha: 1, bit_depth: 16 });
testInWindows('an sRGB KTX2 cube with alpha', 'ktx2', { ...CUBE, alpha: 1, dither: 1 });
testInWindows('an sRGB BC1 panorama', 'ktx2', { ...PANORAMA, compression: 'bc1', mipmaps: 1 });
testInWindows('a KTX cube of packed floats', 'ktx', { ...CUBE, hdr: 1, height: 730 });
testInWindows('a set of VTF faces', 'vtf', { ...CUBE, layout: 'source', hdr: 1 });
testInWindows('a prefiltered cube', 'ktx2', { ...CUBE, hdr: 1, prefilter: 'ggx' });
testInWindows('a cube under Zstandard, which stays whole,', 'ktx2', { ...CUBE, zstd: 1 });

for (const [title, format, output] of [
  ['a set of OpenEXR faces', 'exr', { type: 'cube_map', height: 64, bit_depth: 16 }],
  ['an OpenEXR panorama', 'exr', { ...PANORAMA, bit_depth: 16 }],
  ['a BC6H panorama', 'dds', { ...PANORAMA, compression: 'bc6h', mipmaps: 1 }],
]) {
  testInWindows(`${title} with a sun too bright`, format, output, TOO_BRIGHT);
}
