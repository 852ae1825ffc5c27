/** Reads the sharpest level of Babylon's `.env`. */
import { asFloats, damaged, readBytes, readHead, requireSize } from '../../bytes.js';
import type { ByteSource, OpenImage } from '../../image.js';
import { blamingFile, sharp } from '../../libvips/sharp.js';
import { checkLimits } from '../../limits.js';
import { rowOf } from '../../unpack.js';
import { SIGNATURE, unpackRgbd } from './rgbd.js';

/** Ten times the manifest of the largest cube. */
const MOST_MANIFEST_BYTES = 1 << 16;

interface Manifest {
  readonly width: number;
  readonly specular: { readonly mipmaps: readonly { readonly position: number; readonly length: number }[] };
}

const isCount = (value: number) => Number.isSafeInteger(value) && value >= 0;

function parseManifest(text: string): { width: number; faces: Manifest['specular']['mipmaps'] } {
  try {
    const { width, specular } = JSON.parse(text) as Manifest;
    const faces = specular.mipmaps.slice(0, 6);
    const numbers = [width, ...faces.flatMap(({ position, length }) => [position, length])];
    if (faces.length === 6 && numbers.every(isCount)) return { width, faces };
  } catch {
    // JSON of another shape is no better than none.
  }
  throw damaged('its manifest does not list six faces');
}

export async function open(source: ByteSource): Promise<OpenImage> {
  const head = readHead(source, MOST_MANIFEST_BYTES);
  if (!SIGNATURE.equals(head.subarray(0, SIGNATURE.length))) throw damaged("it has no header of Babylon's .env");
  const start = head.indexOf(0, SIGNATURE.length) + 1;
  const { width, faces } = parseManifest(head.toString('utf8', SIGNATURE.length, start - 1));
  const info = checkLimits({ width, height: width, faces: 6, channels: 3, sample: 'f32', premultiplied: false });
  for (const { position, length } of faces) requireSize(source, start + position + length);

  async function openFace({ position, length }: (typeof faces)[number]) {
    const file = readBytes(source, start + position, length);
    const image = await blamingFile(() => Promise.resolve(sharp(file, { ignoreIcc: true })));
    const found = await blamingFile(() => image.metadata());
    if (found.width !== width || found.height !== width) throw damaged('a face is not of the size in its manifest');
    return image.flip().toColourspace('srgb').ensureAlpha().raw();
  }

  // The first face vouches for the size, before memory is set aside for it.
  await openFace(faces[0]!);
  return {
    info,
    threaded: true,
    async decode(pixels) {
      for (const [index, face] of faces.entries()) {
        const image = await openFace(face);
        unpackRgbd(await blamingFile(() => image.toBuffer()), asFloats(rowOf(pixels, index, pixels.length / 6)));
      }
    },
  };
}
