/** The sun, the moon and the stars at a time and a place, without refraction. Forward is north, and right is east. */
import { createRequire } from 'node:module';
import type * as Astronomy from 'astronomy-engine';
import { length, normalize, toRadians, type Orientation, type Vec3 } from '../../../geometry/vector.js';

interface Position {
  readonly direction: Vec3;
  readonly radiusRad: number;
}

export interface Positions {
  readonly sun: Position;
  readonly moon: Position;
  /** The axes of right ascension 6 h, the north pole, and 0 h. */
  readonly stars: Orientation;
}

const [SUN_RADIUS_KM, MOON_RADIUS_KM, AU_KM] = [695_700, 1737.4, 149_597_870.7];

/** `siderealDeg` is the right ascension that is on the meridian. */
export function starOrientation(latitudeDeg: number, siderealDeg: number): Orientation {
  const [sine, cosine] = [Math.sin(toRadians(latitudeDeg)), Math.cos(toRadians(latitudeDeg))];
  const onEquator = (ascensionDeg: number): Vec3 => {
    const hourRad = toRadians(siderealDeg - ascensionDeg);
    return [-Math.sin(hourRad), Math.cos(hourRad) * cosine, -Math.cos(hourRad) * sine];
  };
  return [onEquator(90), [0, sine, cosine], onEquator(0)];
}

function observeAfresh(timeMs: number, latitudeDeg: number, longitudeDeg: number, altitude: number): Positions {
  const engine = createRequire(import.meta.url)('#vendor/astronomy') as typeof Astronomy;
  const time = engine.MakeTime((timeMs - Date.UTC(2000, 0, 1, 12)) / 86_400_000);
  const observer = new engine.Observer(latitudeDeg, longitudeDeg, altitude);
  const rotation = engine.Rotation_EQJ_HOR(time, observer);
  const toLayer = (x: number, y: number, z: number): Vec3 => {
    const { x: north, y: west, z: up } = engine.RotateVector(rotation, new engine.Vector(x, y, z, time));
    return [-west, up, north];
  };
  const place = (body: Astronomy.Body, radiusKm: number): Position => {
    const { x, y, z } = engine.Equator(body, time, observer, false, true).vec;
    const vector = toLayer(x, y, z);
    return { direction: normalize(vector), radiusRad: Math.asin(radiusKm / (length(vector) * AU_KM)) };
  };
  return {
    sun: place(engine.Body.Sun, SUN_RADIUS_KM),
    moon: place(engine.Body.Moon, MOON_RADIUS_KM),
    stars: [toLayer(0, 1, 0), toLayer(0, 0, 1), toLayer(1, 0, 0)],
  };
}

let latest: { key: string; positions: Positions } | undefined;

/** A thread prepares its layer many times over, so the latest answer is kept. */
export function observe(...moment: Parameters<typeof observeAfresh>): Positions {
  const key = moment.join();
  if (latest?.key !== key) latest = { key, positions: observeAfresh(...moment) };
  return latest.positions;
}
