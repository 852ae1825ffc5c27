/** Each layer type as a function from a direction in its own axes to a straight colour. */
import { clamp, toDegrees, toRadians } from '../../dist/geometry/vector.js';
import { CLEAR, lanczos } from './filter.js';

export const mix = (a, b, t) => [
  a[0] + (b[0] - a[0]) * t,
  a[1] + (b[1] - a[1]) * t,
  a[2] + (b[2] - a[2]) * t,
  a[3] + (b[3] - a[3]) * t,
];
const degreesFromForward = (x, y, z) => toDegrees(Math.atan2(Math.sqrt(x * x + y * y), z));

/** A texel whose middle is not ¾ of a texel inside a probe's rim takes the colour 1½ texels inside. */
function withoutCorners({ width, height, texels }) {
  const texel = 2 / Math.min(width, height);
  const sourceOf = (index) => {
    const [u, v] = [(2 * (index % width) + 1) / width - 1, (2 * Math.floor(index / width) + 1) / height - 1];
    const radius = Math.sqrt(u * u + v * v);
    if (radius <= 1 - 0.75 * texel) return index;
    const inward = (place, size) => Math.floor((((place * (1 - 1.5 * texel)) / radius + 1) * size) / 2);
    return inward(v, height) * width + inward(u, width);
  };
  return { width, height, texels: texels.map((_, i) => texels[4 * sourceOf(i >> 2) + (i & 3)]) };
}

/** Each returns `{ shade }`, and with it the degrees that a shift of one texel stands for. */
export const LAYERS = {
  color: ({ color }) => ({ shade: () => color }),

  gradient({ stops, start_color: from, end_color: to, start_angle = 0, end_angle = 0, power }) {
    const list = stops ?? [
      [start_angle, from],
      [end_angle, to ?? [from[0], from[1], from[2], 0]],
    ];
    return {
      shade(x, y, z) {
        const angle = degreesFromForward(x, y, z);
        let next = 1;
        while (next < list.length - 1 && angle >= list[next][0]) next++;
        const start = list[next - 1][0];
        const end = list[next][0];
        const t = start === end ? Number(angle >= start) : clamp((angle - start) / (end - start), 0, 1);
        return mix(list[next - 1][1], list[next][1], power === 1 ? t : t ** power);
      },
    };
  },

  sphere_map({ left = -180, right = 180, top = 90, bottom = -90 }, { image }) {
    const wide = (right - left + 360) % 360 || 360;
    const tall = top - bottom;
    return {
      texelDeg: [wide / image.width, tall / image.height],
      shade(x, y, z) {
        const u = ((toDegrees(Math.atan2(x, z)) - left + 720) % 360) / wide;
        const v = (top - toDegrees(Math.atan2(y, Math.sqrt(x * x + z * z)))) / tall;
        if (u > 1 || v < 0 || v > 1) return CLEAR;
        return lanczos(image, u * image.width, v * image.height, wide === 360 && tall === 180);
      },
    };
  },

  angular_map({ fov, lens }, context) {
    const image = withoutCorners(context.image);
    return {
      shade(x, y, z) {
        const angle = degreesFromForward(x, y, z);
        if (angle > fov / 2) return CLEAR;
        const isBall = lens === 'mirror_ball';
        const radius = isBall ? Math.sin(toRadians(angle / 2)) / Math.sin(toRadians(fov / 4)) : angle / (fov / 2);
        const reach = radius / 2 / Math.max(Math.sqrt(x * x + y * y), 1e-30);
        return lanczos(image, (0.5 + (isBall ? -x : x) * reach) * image.width, (0.5 - y * reach) * image.height, false);
      },
    };
  },

  perspective: ({ fov }, { image }) => ({
    shade(x, y, z) {
      const focal = image.width / 2 / Math.tan(toRadians(fov / 2));
      const [column, row] = [image.width / 2 + (focal * x) / z, image.height / 2 - (focal * y) / z];
      const inside = z > 0 && column >= 0 && column <= image.width && row >= 0 && row <= image.height;
      return inside ? lanczos(image, column, row, false) : CLEAR;
    },
  }),

  sprite({ angle, size, force_aspect, aspect_correction }, { image, equator }) {
    const aspect = force_aspect ?? (image.height / image.width) * aspect_correction;
    const longer = angle ?? (360 * size) / equator;
    const shrink = Math.min(1, 360 / Math.hypot(longer / Math.max(1, aspect), longer * Math.min(1, aspect)));
    const wide = (shrink * longer) / Math.max(1, aspect);
    const tall = shrink * longer * Math.min(1, aspect);
    return {
      texelDeg: [wide / image.width, tall / image.height],
      shade(x, y, z) {
        const reach = degreesFromForward(x, y, z) / Math.max(Math.sqrt(x * x + y * y), 1e-30);
        const u = 0.5 + (x * reach) / wide;
        const v = 0.5 - (y * reach) / tall;
        return u < 0 || u > 1 || v < 0 || v > 1 ? CLEAR : lanczos(image, u * image.width, v * image.height, false);
      },
    };
  },
};
