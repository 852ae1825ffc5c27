/** The twenty blend functions B(backdrop, source) on straight RGB, and compositing. */
const TINY = 1 / 65536;
const GREY = 1e-5;

const high = (c) => Math.max(c[0], c[1], c[2]);
const low = (c) => Math.min(c[0], c[1], c[2]);
const chroma = (c) => high(c) - low(c);
const shape = (c, i) => (c[i] - low(c)) / Math.max(chroma(c), GREY);
const room = (c) => Math.max(0, 1 - Math.abs(high(c) + low(c) - 1));
const over = (a, b) => a / Math.max(b, TINY);
const hardLight = (b, s) => (s > 0.5 ? 1 - 2 * (1 - b) * (1 - s) : 2 * b * s);

/** Each gives channel `i`. */
export const MODES = {
  normal: (b, s, i) => s[i],
  multiply: (b, s, i) => b[i] * s[i],
  divide: (b, s, i) => over(b[i], s[i]),
  screen: (b, s, i) => b[i] + s[i] - b[i] * s[i],
  overlay: (b, s, i) => hardLight(s[i], b[i]),
  dodge: (b, s, i) => over(b[i], 1 - s[i]),
  burn: (b, s, i) => 1 - over(1 - b[i], s[i]),
  hard_light: (b, s, i) => hardLight(b[i], s[i]),
  soft_light: (b, s, i) => b[i] * (b[i] + 2 * s[i] * (1 - b[i])),
  grain_extract: (b, s, i) => b[i] - s[i] + 0.5,
  grain_merge: (b, s, i) => b[i] + s[i] - 0.5,
  difference: (b, s, i) => Math.abs(b[i] - s[i]),
  addition: (b, s, i) => b[i] + s[i],
  substract: (b, s, i) => b[i] - s[i],
  darken_only: (b, s, i) => Math.min(b[i], s[i]),
  lighten_only: (b, s, i) => Math.max(b[i], s[i]),
  hue: (b, s, i) => (chroma(s) < GREY ? high(b) : low(b) + shape(s, i) * chroma(b)),
  saturation(b, s, i) {
    const amount = high(s) > TINY ? chroma(s) / high(s) : 0;
    return chroma(b) < GREY ? b[i] : high(b) * (1 - amount * (1 - shape(b, i)));
  },
  color(b, s, i) {
    const amount = chroma(s) < GREY ? 0 : Math.min(1, over(chroma(s), room(s)));
    return (high(b) + low(b)) / 2 + amount * room(b) * (shape(s, i) - 0.5);
  },
  value: (b, s, i) => (high(b) > TINY ? (b[i] * high(s)) / high(b) : high(s)),
};

/** Straight RGBA over straight RGBA. */
export function composite(b, s, mode, opacity) {
  const a = Math.min(Math.max(s[3] * opacity, 0), 1);
  if (a === 0) return b;
  const alpha = a + b[3] - a * b[3];
  const channel = (i) => (a * (1 - b[3]) * s[i] + a * b[3] * mode(b, s, i) + (1 - a) * b[3] * b[i]) / alpha;
  return [channel(0), channel(1), channel(2), alpha];
}
