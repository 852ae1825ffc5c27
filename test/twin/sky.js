/**
 * The twin of the `sky` layer's air and ground: a path tracer with no tables, so its colours carry a little noise.
 * It draws no discs, stars or clouds. Lengths are in km, from the Earth's centre.
 */
import { seededRandom } from '../../dist/compositor/layers/models/random.js';
import { BANDS } from '../../dist/compositor/layers/sky/air.js';
import { direction, dot, length, normalize, scale, toRadians } from '../../dist/geometry/vector.js';

const [GROUND, TOP] = [6360, 6460];

const along = (p, ray, t) => [p[0] + t * ray[0], p[1] + t * ray[1], p[2] + t * ray[2]];
const phase = (g, c) => (3 * (1 - g * g) * (1 + c * c)) / (8 * Math.PI * (2 + g * g) * (1 + g * g - 2 * g * c) ** 1.5);

/** The amounts of gas, haze and ozone. */
function densities(point) {
  const height = Math.max(length(point) - GROUND, 0);
  return [Math.exp(-height / 8), Math.exp(-height / 1.2), Math.max(0, 1 - Math.abs(height - 25) / 15)];
}

function reach(point, ray) {
  const lowest = -dot(point, ray);
  const miss2 = dot(point, point) - lowest ** 2;
  const lands = lowest > 0 && miss2 < GROUND ** 2;
  return { lands, distance: lands ? lowest - Math.sqrt(GROUND ** 2 - miss2) : lowest + Math.sqrt(TOP ** 2 - miss2) };
}

/** Calls `visit(middle, length)` for steps that grow along a ray. */
function walk(point, ray, distance, count, visit) {
  for (let i = 0; i < count; i++) {
    const [near, far] = [distance * (i / count) ** 2, distance * ((i + 1) / count) ** 2];
    visit(along(point, ray, (near + far) / 2), far - near);
  }
}

export function sky(settings, { paths = 2000 } = {}) {
  const sun = direction(toRadians(settings.sun_yaw), toRadians(settings.sun_pitch));
  const eye = [0, GROUND + settings.altitude / 1000, 0];

  function bandTracer(band, random) {
    const [gas, haze] = [band.gas / 1000, (settings.haze * 0.04 * (band.nm / 1000) ** -0.8) / 1.2];
    const extinction = (amounts) => dot(amounts, [gas, haze, (settings.ozone * band.ozone) / 1000]);
    const albedo = dot(band.albedo, settings.ground_color);
    const scattered = ([g, h], cosine) => gas * g * phase(0, cosine) + 0.8 * haze * h * phase(0.7, cosine);

    function sunlight(point) {
      const { lands, distance } = reach(point, sun);
      let depth = 0;
      if (!lands) walk(point, sun, distance, 12, (p, step) => (depth += step * extinction(densities(p))));
      return lands ? 0 : Math.exp(-depth);
    }

    function anyWay() {
      const [y, turn] = [2 * random() - 1, 2 * Math.PI * random()];
      return direction(turn, Math.asin(y));
    }

    /** Light scattered once is summed along the ray. One step, or the ground, is drawn to stand for all the rest. */
    function radiance(point, ray, steps, branches) {
      const { lands, distance } = reach(point, ray);
      const events = [];
      let [light, through] = [0, 1];
      walk(point, ray, distance, steps, (p, step) => {
        const amounts = densities(p);
        const stopped = through * -Math.expm1(-step * extinction(amounts));
        const weight = stopped / extinction(amounts);
        light += weight * scattered(amounts, dot(ray, sun)) * sunlight(p);
        events.push({ p, amounts, odds: weight * (gas * amounts[0] + 0.8 * haze * amounts[1]) });
        through -= stopped;
      });
      if (lands) {
        const up = normalize(along(point, ray, distance));
        const p = scale(up, GROUND + 1e-6);
        light += (through * albedo * Math.max(0, dot(up, sun)) * sunlight(p)) / Math.PI;
        events.push({ p, up, odds: through * albedo });
      }
      const total = events.reduce((sum, { odds }) => sum + odds, 0);
      for (let branch = 0; branch < branches; branch++) {
        if (branches === 1 && random() > total) break;
        let pick = ((branch + random()) / branches) * total;
        const { p, amounts, up } = events.find(({ odds }) => (pick -= odds) <= 0) ?? events.at(-1);
        const next = up ? normalize(along(up, anyWay(), 1)) : anyWay();
        const turn = up
          ? 1
          : (4 * Math.PI * scattered(amounts, dot(ray, next))) / (gas * amounts[0] + 0.8 * haze * amounts[1]);
        light += (branches === 1 ? 1 : total / branches) * turn * radiance(p, next, 10, 1);
      }
      return light;
    }
    return (ray) => radiance(eye, ray, 100, paths);
  }

  return {
    shade(...ray) {
      // Every band draws the same numbers, so noise hardly changes the hue.
      const bands = BANDS.map((band) => bandTracer(band, seededRandom(1))(ray));
      const channel = (c) => Math.max(0, BANDS.reduce((sum, { rgb }, i) => sum + rgb[c] * bands[i], 0) / 10_000);
      return [channel(0), channel(1), channel(2), 1];
    },
  };
}
