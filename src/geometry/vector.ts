/** Directions and rotations. +x is right, +y is up and +z is forward. */

export type Vec3 = readonly [x: number, y: number, z: number];

/** Three axes in world space. A direction's coordinates in them are its dot products with them. */
export type Orientation = readonly [right: Vec3, up: Vec3, forward: Vec3];

/** The directions within `radiusRad` of the unit vector `axis`. */
export interface Cone {
  readonly axis: Vec3;
  readonly radiusRad: number;
}

export const WORLD: Orientation = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const WAYS = {
  right: [1, 0, 0],
  left: [-1, 0, 0],
  up: [0, 1, 0],
  forward: [0, 0, 1],
  back: [0, 0, -1],
} as const;

type Way = keyof typeof WAYS;

/** The axes of a program whose X, Y and Z point these ways. */
export const axesOf = (x: Way, y: Way, z: Way): Orientation => [WAYS[x], WAYS[y], WAYS[z]];

export const toRadians = (degrees: number): number => (degrees * Math.PI) / 180;
export const toDegrees = (radians: number): number => (radians * 180) / Math.PI;
export const clamp = (value: number, low: number, high: number): number => Math.min(Math.max(value, low), high);

export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const scale = (v: Vec3, factor: number): Vec3 => [v[0] * factor, v[1] * factor, v[2] * factor];
export const length = (v: Vec3): number => Math.sqrt(dot(v, v));
export const normalize = (v: Vec3): Vec3 => scale(v, 1 / length(v));

/** The world direction whose coordinates in `orientation` are `local`. */
export function toWorld(orientation: Orientation, local: Vec3): Vec3 {
  return [
    local[0] * orientation[0][0] + local[1] * orientation[1][0] + local[2] * orientation[2][0],
    local[0] * orientation[0][1] + local[1] * orientation[1][1] + local[2] * orientation[2][1],
    local[0] * orientation[0][2] + local[1] * orientation[1][2] + local[2] * orientation[2][2],
  ];
}

/** The coordinates in `orientation` of a world direction. */
export const toLocal = (orientation: Orientation, v: Vec3): Vec3 => [
  dot(orientation[0], v),
  dot(orientation[1], v),
  dot(orientation[2], v),
];

/** `inner`, given relative to `outer`, in world space. */
export function nest(outer: Orientation, inner: Orientation): Orientation {
  return [toWorld(outer, inner[0]), toWorld(outer, inner[1]), toWorld(outer, inner[2])];
}

/** The world's axes, as they are seen from within `orientation`. */
export const invert = (orientation: Orientation): Orientation => [
  toLocal(orientation, WORLD[0]),
  toLocal(orientation, WORLD[1]),
  toLocal(orientation, WORLD[2]),
];

export const mirror = ([right, up, forward]: Orientation): Orientation => [scale(right, -1), up, forward];

export function direction(longitudeRad: number, latitudeRad: number): Vec3 {
  const radius = Math.cos(latitudeRad);
  return [radius * Math.sin(longitudeRad), Math.sin(latitudeRad), radius * Math.cos(longitudeRad)];
}

/** The orientation that looks at longitude `yaw` and latitude `pitch`, its top leaning right by `roll`. */
export function turned(yawDeg: number, pitchDeg: number, rollDeg: number): Orientation {
  const [yaw, pitch, roll] = [toRadians(yawDeg % 360), toRadians(pitchDeg % 360), toRadians(rollDeg % 360)];
  const level: Orientation = [
    direction(yaw + Math.PI / 2, 0),
    direction(yaw, pitch + Math.PI / 2),
    direction(yaw, pitch),
  ];
  const [sin, cos] = [Math.sin(roll), Math.cos(roll)];
  return nest(level, [
    [cos, -sin, 0],
    [sin, cos, 0],
    [0, 0, 1],
  ]);
}

export const angleBetween = (a: Vec3, b: Vec3): number => Math.acos(clamp(dot(a, b), -1, 1));

/** Of the spherical triangle between three unit vectors, by the formula of Van Oosterom and Strackee. */
export function triangleSolidAngle(a: Vec3, b: Vec3, c: Vec3): number {
  const normal: Vec3 = [b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]];
  return 2 * Math.atan2(Math.abs(dot(a, normal)), 1 + dot(a, b) + dot(b, c) + dot(c, a));
}
