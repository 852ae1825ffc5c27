/** Wraps a map of reflected light around a ball, as the camera sees it. */
import { linearToSrgb, srgbToLinear } from '../../../definition/srgb.js';
import { HALF_TO_FLOAT } from '../../../formats/half.js';
import { clamp, toWorld, type Orientation, type Vec3 } from '../../../geometry/vector.js';
import type { BallMap } from '../../protocol/stream.js';

type Pixels = BallMap & { readonly halves: Uint16Array };

/** Bilinear, in a panorama with forward in the middle. */
function sample({ width, height, halves }: Pixels, [x, y, z]: Vec3): number[] {
  const column = (Math.atan2(x, z) / (2 * Math.PI) + 0.5) * width - 0.5 + width;
  const row = clamp((Math.acos(clamp(y, -1, 1)) / Math.PI) * height - 0.5, 0, height - 1);
  const [left, top, across, down] = [Math.floor(column), Math.floor(row), column % 1, row % 1];
  const bottom = Math.min(top + 1, height - 1);
  return [0, 1, 2].map((channel) => {
    const at = (i: number, j: number): number => HALF_TO_FLOAT[halves[4 * (j * width + (i % width)) + channel]!]!;
    const line = (j: number): number => at(left, j) * (1 - across) + at(left + 1, j) * across;
    return line(top) * (1 - down) + line(bottom) * down;
  });
}

/** A matt ball shows the light around its normal, and the others that around the mirrored line of sight. */
export function paintBall(image: ImageData, map: Pixels, camera: Orientation, gain: number): void {
  const radius = image.width / 2;
  for (let row = 0; row < image.height; row++) {
    for (let column = 0; column < image.width; column++) {
      const [x, y] = [(column + 0.5) / radius - 1, 1 - (row + 0.5) / radius];
      const coverage = clamp((1 - Math.hypot(x, y)) * radius, 0, 1);
      if (coverage === 0) continue;
      const z = -Math.sqrt(1 - x * x - y * y);
      const seen: Vec3 = map.finish === 'matt' ? [x, y, z] : [-2 * z * x, -2 * z * y, 1 - 2 * z * z];
      const color = sample(map, toWorld(camera, seen)).map((value) =>
        linearToSrgb(gain * (map.linear ? value : srgbToLinear(value))),
      );
      image.data.set([...color.map((value) => 255 * value), 255 * coverage], 4 * (row * image.width + column));
    }
  }
}
