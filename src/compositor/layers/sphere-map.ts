import { flag, number, optional } from '../../definition/fields.js';
import { Edges } from '../codes.js';
import { layerType } from '../layer-type.js';
import { wholeBitmap } from '../texture.js';
import { BITMAP_KEYS, filterOf, SHIFT_KEYS } from './bitmap.js';

export const sphereMap = layerType({
  keys: { ...BITMAP_KEYS, ...SHIFT_KEYS, non_closed_horizontally: optional(flag), vertical_angle: number(180) },

  check({ vertical_angle }, report) {
    if (vertical_angle === 180 || vertical_angle === 90) return;
    report.error('vertical_angle', 'vertical_angle: use 180 for a whole sphere, or 90 for zenith to horizon.');
  },

  bitmap: {
    review({ vertical_angle }, [info], report) {
      const { width, height } = info!;
      const ratio = 360 / vertical_angle;
      if (Math.abs(width - ratio * height) <= 1) return;
      report.warn('bitmap', `This sphere map is ${width}×${height}, not ${ratio}:1. It is stretched to fit.`);
    },

    mapping({ vertical_angle, non_closed_horizontally }, [info]) {
      // A welded map's last column is its first again.
      const width = non_closed_horizontally === false ? Math.max(1, info!.width - 1) : info!.width;
      return {
        edges: vertical_angle === 90 ? Edges.Hemisphere : Edges.Sphere,
        patches: [wholeBitmap({ width, height: info!.height })],
      };
    },
  },

  prepare(settings, { machine, kernels, shifted, textures }) {
    const { address, width, height, opaque } = textures[0]!;
    const frame = shifted((settings.x_shift * 360) / width, (settings.y_shift * settings.vertical_angle) / height);
    const uShift = settings.non_closed_horizontally === false ? 0.5 / width : 0;
    const folded = settings.vertical_angle === 90;
    const filter = filterOf(settings);
    return {
      opaque,
      everywhereAlike: true,
      paint(out) {
        machine.aim(frame);
        kernels.placeOnSphere(uShift, folded);
        kernels.sample(address, filter, out);
      },
    };
  },
});
