/** The benchmark's own source images. They are made once, and kept in the scratch folder. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import sharp from 'sharp';
import { formatByExtension } from '../../dist/formats/table.js';
import { writeChunks } from '../../dist/tiles/image-file.js';
import { toIni } from '../../test/support/definitions.js';
import { paint, random, writeImage } from '../../test/support/images.js';

const SCRATCH = join(tmpdir(), 'skyloom-bench');

export function scratch(...parts) {
  const path = join(SCRATCH, ...parts);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}

export function definition(name, sections) {
  const path = scratch(name, 'sky.ini');
  writeFileSync(path, toIni(sections));
  return path;
}

export async function once(name, make) {
  const path = scratch('inputs', name);
  if (!existsSync(path)) {
    await make(scratch('inputs', `partial-${name}`));
    renameSync(scratch('inputs', `partial-${name}`), path);
  }
  return path;
}

/** Has OpenImageIO write RGB `floats`, whose rows repeat until there are `height` of them. */
export function writeExr(path, floats, { width, height, type, compression }) {
  const [script, raw] = [fileURLToPath(new URL('write-exr.py', import.meta.url)), scratch('inputs', 'floats.raw')];
  writeFileSync(raw, floats);
  execFileSync('/usr/bin/python3', [script, raw, `${width}`, `${height}`, type, compression, path]);
  rmSync(raw);
}

/** Noise with equal energy in each octave, as natural scenes have. */
async function pinkNoise(width, height, seed) {
  const next = random(seed);
  const sum = new Int16Array(width * height);
  for (let cell = 512; cell >= 2; cell /= 4) {
    const raw = { width: Math.ceil(width / cell), height: Math.ceil(height / cell), channels: 1 };
    const coarse = Uint8Array.from({ length: raw.width * raw.height }, () => next() * 256);
    const fine = await sharp(coarse, { raw })
      .resize(width, height, { kernel: 'cubic', fit: 'fill' })
      .extractChannel(0)
      .raw()
      .toBuffer();
    for (let i = 0; i < sum.length; i++) sum[i] += fine[i] - 128;
  }
  return sum;
}

/** Calls `put` with each pixel of a hazy, lightly clouded sky over rough ground. As a JPEG it takes 2 bits a pixel. */
export async function landscape(width, seed, put) {
  const height = width / 2;
  const noise = await pinkNoise(width, height, seed);
  for (let y = 0, i = 0; y < height; y++) {
    const haze = ((2 * y) / height) ** 3;
    for (let x = 0; x < width; x++, i++) {
      const n = noise[i] / 400;
      if (y / height + 0.03 * n < 0.5)
        put(i, 0.2 + 0.5 * haze + 0.05 * n, 0.4 + 0.4 * haze + 0.04 * n, 0.8 + 0.1 * haze);
      else put(i, 0.4 + 0.36 * n, 0.42 + 0.32 * n, 0.3 + 0.3 * n);
    }
  }
}

export const photograph = (width, seed = 1) =>
  once(`photo-${width}-${seed}.jpg`, async (path) => {
    const rgb = new Uint8ClampedArray((width * width * 3) / 2);
    await landscape(width, seed, (i, red, green, blue) => {
      rgb[3 * i] = red * 255;
      rgb[3 * i + 1] = green * 255;
      rgb[3 * i + 2] = blue * 255;
    });
    await sharp(rgb, { raw: { width, height: width / 2, channels: 3 } })
      .jpeg({ quality: 90 })
      .toFile(path);
  });

/** A pixel of the scene in linear light, with a sun of 50,000. */
export function lightOf(width, i, display) {
  const inSun = Math.hypot((i % width) / width - 0.6, Math.floor(i / width) / width - 0.15) < 0.00075;
  return display.map((value) => (inSun ? 50000 : Math.max(value, 0.02) ** 2));
}

export const radiancePhotograph = (width) =>
  once(`photo-${width}.hdr`, async (path) => {
    const rgbe = new Uint8Array(width * width * 2);
    await landscape(width, 1, (i, ...display) => {
      const color = lightOf(width, i, display);
      const exponent = Math.floor(Math.log2(Math.max(...color))) + 1;
      for (let c = 0; c < 3; c++) rgbe[4 * i + c] = (color[c] * 256) / 2 ** exponent;
      rgbe[4 * i + 3] = exponent + 128;
    });
    const writer = await formatByExtension('hdr').write.load();
    await writeChunks(path, writer.encode({ width, height: width / 2, surfaces: [[rgbe]] }, {}));
  });

/** A soft, mottled puff with alpha. */
export const sprite = (size) =>
  once(`sprite-${size}.png`, async (path) => {
    const noise = await pinkNoise(size, size, 7);
    const colorAt = (x, y) => {
      const n = noise[y * size + x] / 1200;
      const radius = Math.hypot((2 * x + 1) / size - 1, (2 * y + 1) / size - 1);
      return [0.85 + n, 0.8 + n, 0.7 + n, Math.max(0, 1 - radius ** 2) ** 2];
    };
    await writeImage(path, paint(size, size, colorAt));
  });
