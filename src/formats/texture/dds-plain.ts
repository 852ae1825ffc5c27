/** The least that makes raw pixels a DDS file. It stands apart so that it loads no decoder. */

/** The header for one image with no mipmaps, whose packed rows follow it top first. */
export function plainHeader(width: number, height: number, dxgiFormat: number): Uint8Array {
  const header = Buffer.alloc(148);
  const put = (offset: number, ...words: number[]): void =>
    words.forEach((word, index) => header.writeUInt32LE(word, offset + 4 * index));
  header.write('DDS ');
  // The header's size, and the flags that say that it has a size and a pixel format.
  put(4, 124, 0x1007, height, width);
  // The pixel format's size, and the flag that says that four characters name it.
  put(76, 32, 0x4);
  header.write('DX10', 84);
  // A flat texture that is no cube, in an array of one.
  put(128, dxgiFormat, 3, 0, 1);
  return header;
}
