import type { Rgba } from '../../definition/colors.js';
import { CAP_ROWS, DOME_TEXTURE, domeFor } from '../../geometry/dome.js';
import { Edges } from '../codes.js';
import { layerType, type PaintContext } from '../layer-type.js';
import { wholeBitmap, type Texture } from '../texture.js';
import { BITMAP_KEYS, filterOf, haveNoAlpha } from './bitmap.js';

/** Of the dome's nine rings, counted from the top. The band above it crosses the horizon. */
const MIDDLE_RING = 4;

function capColor({ machine, kernels, floats }: PaintContext, texture: Texture, top: boolean): Rgba {
  const rows = Math.min(CAP_ROWS, texture.height);
  const mean = floats(4);
  kernels.averageRows(mean, texture.address, top ? 0 : texture.height - rows, rows);
  const [red = 0, green = 0, blue = 0, alpha = 0] = machine.floats(mean, 4);
  return alpha > 0 ? [red / alpha, green / alpha, blue / alpha, alpha] : [0, 0, 0, 0];
}

/** A sky texture as GZDoom shows it: on its dome, between two plain caps. */
export const gzdoomSky = layerType({
  keys: BITMAP_KEYS,

  bitmap: {
    equator: (_, [info]) => Math.max(info!.width, DOME_TEXTURE.width),
    mapping: (_, [info]) => ({ edges: Edges.Cylinder, patches: [wholeBitmap(info!)] }),
  },

  covers: (_, infos) => haveNoAlpha(infos),

  prepare(settings, context) {
    const { kernels, rays, planes } = context;
    const orientation = context.matrix(context.orientation);
    const [places, bands] = [planes('Places'), planes('Plane')];
    const texture = context.textures[0]!;
    const dome = domeFor(texture.height);
    const rings = dome.rings.map(({ radius, height }) => ({
      v: -Math.atan2(height, radius) / Math.PI,
      distance: Math.sqrt(radius * radius + height * height),
    }));
    const repeats = Math.max(1, Math.floor(DOME_TEXTURE.width / texture.width));
    const bandHeight = dome.rowsPerBand / texture.height;
    // The slope is taken at the horizon, where rows are furthest apart, so elsewhere the filter errs towards sharp.
    const slope = bandHeight / (rings[MIDDLE_RING]!.v - rings[MIDDLE_RING - 1]!.v);
    const filter = filterOf(settings);
    let caps: readonly [top: Rgba, bottom: Rgba] | undefined;
    return {
      opaque: texture.opaque,
      paint(out) {
        caps ??= [capColor(context, texture, true), capColor(context, texture, false)];
        kernels.placeOnSphere(places, rays, orientation, 0, false);
        for (let band = 0; band < rings.length - 1; band++) {
          const [upper, lower] = [rings[band]!, rings[band + 1]!];
          kernels.findBand(bands, places, band, upper.v, upper.distance, lower.v, lower.distance);
        }
        kernels.placeOnDome(places, bands, repeats, bandHeight, slope);
        kernels.filterTexture(out, places, texture.address, filter);
        kernels.fadeToCap(out, bands, true, ...caps[0]);
        kernels.fadeToCap(out, bands, false, ...caps[1]);
      },
    };
  },
});
