import type { Rgba } from '../../definition/fields.js';
import { CAP_ROWS, DOME_TEXTURE, domeFor } from '../../geometry/dome.js';
import { Edges } from '../codes.js';
import { layerType, type PaintContext } from '../layer-type.js';
import { wholeBitmap, type Texture } from '../texture.js';
import { BITMAP_KEYS, filterOf } from './bitmap.js';

/** `spare` is any 16 bytes that may be overwritten. */
function capColor({ machine, kernels }: PaintContext, texture: Texture, top: boolean, spare: number): Rgba {
  const rows = Math.min(CAP_ROWS, texture.height);
  kernels.averageRows(texture.address, top ? 0 : texture.height - rows, rows, spare);
  const [red = 0, green = 0, blue = 0, alpha = 0] = machine.floats(spare, 4);
  return alpha > 0 ? [red / alpha, green / alpha, blue / alpha, alpha] : [0, 0, 0, 0];
}

/** A sky texture as GZDoom shows it: on its dome, between two plain caps. */
export const gzdoomSky = layerType({
  keys: BITMAP_KEYS,

  bitmap: {
    equator: (_, [info]) => Math.max(info!.width, DOME_TEXTURE.width),
    mapping: (_, [info]) => ({ edges: Edges.Cylinder, patches: [wholeBitmap(info!)] }),
  },

  prepare(settings, context) {
    const { machine, kernels, frame } = context;
    const texture = context.textures[0]!;
    const dome = domeFor(texture.height);
    const rings = dome.rings.map(({ radius, height }) => ({
      v: -Math.atan2(height, radius) / Math.PI,
      distance: Math.sqrt(radius * radius + height * height),
    }));
    const bands = rings.length - 1;
    const repeats = Math.max(1, Math.floor(DOME_TEXTURE.width / texture.width));
    const bandHeight = dome.rowsPerBand / texture.height;
    // At the horizon, where rows are furthest apart: the sharper side to err on.
    const slope = bandHeight / (rings[4]!.v - rings[3]!.v);
    const filter = filterOf(settings);
    let caps: readonly [top: Rgba, bottom: Rgba] | undefined;
    return {
      opaque: texture.opaque,
      paint(out) {
        caps ??= [capColor(context, texture, true, out), capColor(context, texture, false, out)];
        machine.aim(frame);
        kernels.placeOnSphere(0, false);
        for (let band = 0; band < bands; band++) {
          const [upper, lower] = [rings[band]!, rings[band + 1]!];
          kernels.findBand(band, upper.v, upper.distance, lower.v, lower.distance);
        }
        kernels.placeOnDome(repeats, bandHeight, slope);
        kernels.sample(texture.address, filter, out);
        kernels.fadeToCap(out, true, ...caps[0]);
        kernels.fadeToCap(out, false, ...caps[1]);
      },
    };
  },
});
