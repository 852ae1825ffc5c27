/** The generated layer types, each straight from its formula. */
import { cloudOctaves, thresholdFor } from '../../dist/compositor/layers/models/cloud-octaves.js';
import { preetham, PRIMARIES } from '../../dist/compositor/layers/models/preetham.js';
import { makeStars } from '../../dist/compositor/layers/models/star-catalogue.js';
import { angleBetween, clamp, direction, dot, toLocal, toRadians } from '../../dist/geometry/vector.js';

const saturate = (value) => clamp(value, 0, 1);
const smoothstep = (t) => saturate(t) ** 2 * (3 - 2 * saturate(t));

/** Above the horizon only, and without the disc. */
function daylight({ turbidity, sun_yaw, sun_pitch, intensity, primaries }) {
  const sun = direction(toRadians(sun_yaw), toRadians(sun_pitch));
  const terms = preetham(turbidity, toRadians(90 - sun_pitch));
  return {
    shade(...view) {
      const gamma = angleBetween(view, sun);
      const perez = ([scale, a, b, c, d, e]) =>
        scale * (1 + a * Math.exp(b / view[1])) * (1 + c * Math.exp(d * gamma) + e * Math.cos(gamma) ** 2);
      const [Y, x, y] = [0.045 * intensity * perez(terms.Y), perez(terms.x), perez(terms.y)];
      return [...toLocal(PRIMARIES[primaries], [(x * Y) / y, Y, ((1 - x - y) * Y) / y]).map((c) => Math.max(0, c)), 1];
    },
  };
}

const PLANET = 6360e3;
const RAYLEIGH = [3.8e-6, 13.5e-6, 33.1e-6];
const OZONE = [0.65e-6, 1.881e-6, 0.085e-6];

/** Marches every ray in fine, equal steps, with no table. Above the horizon only, and without the disc. */
function atmosphere({ sun_yaw, sun_pitch, haze, ozone, altitude, intensity }) {
  const sun = direction(toRadians(sun_yaw), toRadians(sun_pitch));
  const heightAt = (from, way, t) => Math.sqrt(dot(from, from) + 2 * t * dot(from, way) + t * t) - PLANET;
  const toSpace = (from, way) =>
    Math.sqrt(dot(from, way) ** 2 - dot(from, from) + (PLANET + 100e3) ** 2) - dot(from, way);
  const densities = (h) => [
    Math.exp(-h / 8000),
    21e-6 * haze * Math.exp(-h / 1200),
    ozone * Math.max(0, 1 - Math.abs(h - 25e3) / 15e3),
  ];
  const extinction = ([air, mie, o3], c) => RAYLEIGH[c] * air + 1.1 * mie + OZONE[c] * o3;

  function towardsSun(from) {
    if (dot(from, sun) < 0 && heightAt(from, sun, -dot(from, sun)) < 0) return undefined;
    const step = toSpace(from, sun) / 400;
    const sum = [0, 0, 0];
    for (let i = 0.5; i < 400; i++) densities(heightAt(from, sun, i * step)).forEach((d, k) => (sum[k] += d * step));
    return sum;
  }

  return {
    shade(...view) {
      const eye = [0, PLANET + altitude, 0];
      const [mu, g, step] = [dot(view, sun), 0.76, toSpace(eye, view) / 800];
      const airPhase = (3 * (1 + mu * mu)) / (16 * Math.PI);
      const miePhase =
        (3 * (1 - g * g) * (1 + mu * mu)) / (8 * Math.PI * (2 + g * g) * (1 + g * g - 2 * g * mu) ** 1.5);
      const [light, depth] = [
        [0, 0, 0],
        [0, 0, 0],
      ];
      for (let i = 0.5; i < 800; i++) {
        const here = densities(heightAt(eye, view, i * step));
        const above = towardsSun(eye.map((part, k) => part + i * step * view[k]));
        for (let c = 0; c < 3; c++) {
          const own = extinction(here, c) * step;
          const scattered = (RAYLEIGH[c] * here[0] * airPhase + here[1] * miePhase) * step;
          if (above) light[c] += scattered * Math.exp(-depth[c] - own / 2 - extinction(above, c));
          depth[c] += own;
        }
      }
      return [...light.map((value) => 18 * intensity * value), 1];
    },
  };
}

function stars({ count, seed, brightness }, { sampleRad }) {
  const all = makeStars(count, seed);
  return {
    shade(x, y, z) {
      const light = [0, 0, 0];
      for (let at = 0; at < all.length; at += 7) {
        const radius2 = all[at + 3] ** 2 + (1.8 * sampleRad) ** 2;
        const inside = 1 - ((x - all[at]) ** 2 + (y - all[at + 1]) ** 2 + (z - all[at + 2]) ** 2) / radius2;
        for (let c = 0; inside > 0 && c < 3; c++)
          light[c] += (brightness * all[at + 4 + c] * 4 * inside ** 3) / (Math.PI * radius2);
      }
      const alpha = saturate(Math.max(...light));
      return [...light.map((value) => (alpha > 0 ? value / alpha : 0)), alpha];
    },
  };
}

function simplex(point, seed) {
  const skew = (point[0] + point[1] + point[2]) / 3;
  const cell = point.map((part) => Math.floor(part + skew));
  const offsets = () => point.map((part, k) => part - cell[k] + (cell[0] + cell[1] + cell[2]) / 6);
  const first = offsets();
  let sum = 0;
  for (const axis of [undefined, ...[0, 1, 2].sort((a, b) => first[b] - first[a])]) {
    if (axis !== undefined) cell[axis]++;
    let hash =
      (Math.imul(cell[0], 0x1b873593) + Math.imul(cell[1], 0x3c6ef373) + Math.imul(cell[2], 0x5bd1e995) + seed) | 0;
    hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d);
    hash ^= hash >>> 16;
    const offset = offsets();
    sum += Math.max(0, 0.5 - dot(offset, offset)) ** 4 * dot([hash, hash << 10, hash << 20], offset);
  }
  return (sum * 298) / 2 ** 31;
}

function clouds({ color, core_color, coverage, softness, scale, octaves, seed, projection }, { sampleRad }) {
  const deck = projection === 'plane';
  const recipe = cloudOctaves(scale, octaves, seed, deck);
  const core = core_color ?? color.map((value, c) => value * (deck ? [0.56, 0.61, 0.71, 1][c] : 1));
  return {
    shade(...view) {
      if (deck && view[1] <= 0) return [0, 0, 0, 0];
      const chord = Math.sqrt((40 * view[1]) ** 2 + 81);
      const distance = deck ? chord - 40 * view[1] : 1;
      const span = sampleRad * distance * (deck ? Math.sqrt(41 / chord) : 1);
      const sum = (list, point) =>
        list.reduce(
          (total, o) =>
            total + o.amplitude * saturate(2 - 4 * o.frequency * span) * simplex(toLocal(o.orientation, point), o.seed),
          0,
        );
      const onDeck = view.map((part) => part * distance);
      const point = onDeck.map((part, k) => part + sum([recipe.warp[k]], onDeck));
      const coarse = sum(recipe.coarse, point);
      const depth = coarse + sum(recipe.fine, point) - thresholdFor(coverage);
      const shade = Math.max(0, 0.45 * depth + (deck ? 0.5 * (sum(recipe.towardsLight, point) - coarse) : 0)) ** 2;
      const kept = [...recipe.coarse, ...recipe.fine].reduce(
        (total, o) => total + (o.amplitude * saturate(2 - 4 * o.frequency * span)) ** 2,
        0,
      );
      const mixed = color.map((value, c) => value + ((core[c] - value) * shade) / (shade + 0.2));
      mixed[3] *=
        smoothstep(depth / Math.sqrt((0.02 + 6 * softness) ** 2 + 20 * Math.max(0, 0.9999 - kept)) + 0.5) *
        (deck ? smoothstep(view[1] / 0.14) : 1);
      return mixed;
    },
  };
}

const fog = ({ color: [red, green, blue, alpha], density }) => ({
  shade: (x, y) => [red, green, blue, alpha * (y > 0 ? 1 - Math.exp(-density / y) : 1)],
});

export const GENERATED = { daylight, atmosphere, stars, clouds, fog };
