/** The part of the sphere that a sphere map covers, as its keys or its file's tags give it. */
import { flag, number, optional, type Values } from '../../definition/fields.js';
import type { Report } from '../../definition/layers.js';
import type { ImageTags, Panorama } from '../../formats/image.js';
import type { Size } from '../../geometry/view.js';

const longitude = optional(number(0, -360, 360));
const latitude = optional(number(0, -90, 90));

export const EXTENT_KEYS = {
  left: longitude,
  right: longitude,
  top: latitude,
  bottom: latitude,
  non_closed_horizontally: optional(flag),
  non_closed_vertically: optional(flag),
  vertical_angle: number(180),
};

type ExtentKeys = Values<typeof EXTENT_KEYS>;

const SIDES = ['left', 'right', 'top', 'bottom'] as const;

/** In degrees. */
export interface Extent {
  /** The longitude of the map's middle. */
  readonly middle: number;
  readonly width: number;
  readonly top: number;
  readonly bottom: number;
}

/** Angles that were worked out from pixels may miss a whole turn by a rounding error. */
const ROUNDING_DEG = 1e-9;

/** A map runs eastwards from `left` to `right`, across ±180° if need be. Equal ends make a whole turn. */
export function extentOf({ left = -180, right = 180, top = 90, bottom = -90 }: ExtentKeys): Extent {
  const part = (((right - left) % 360) + 360) % 360;
  const width = part < ROUNDING_DEG || part > 360 - ROUNDING_DEG ? 360 : part;
  return { middle: left + width / 2, width, top, bottom };
}

export const isWhole = ({ width, top, bottom }: Extent): boolean => width === 360 && top === 90 && bottom === -90;

export function checkExtent(keys: ExtentKeys, report: Report): void {
  const { left = -180, right = 180, vertical_angle } = keys;
  const extent = extentOf(keys);
  if (vertical_angle !== 180 && vertical_angle !== 90) {
    report.error('vertical_angle', 'vertical_angle: use 180 for a whole sphere, or 90 for zenith to horizon.');
  } else if (extent.top - extent.bottom < ROUNDING_DEG) {
    report.error(
      keys.top === undefined ? 'bottom' : 'top',
      `top (${extent.top}) must be above bottom (${extent.bottom}).`,
    );
  } else if (Math.abs(right - left) > 360 + ROUNDING_DEG) {
    report.error(
      keys.right === undefined ? 'left' : 'right',
      `left (${left}) and right (${right}) are more than 360° apart.`,
    );
  } else if (vertical_angle === 90 && (!isWhole(extent) || keys.non_closed_vertically === false)) {
    report.error(
      'vertical_angle',
      'vertical_angle=90 mirrors a whole hemisphere. For one that is clear below, use bottom=0 instead.',
    );
  } else if (keys.non_closed_horizontally === false && extent.width < 360) {
    report.error('non_closed_horizontally', 'Only a map that goes all the way round can be welded.');
  } else if (keys.non_closed_vertically === false && extent.top - extent.bottom < 180) {
    report.error('non_closed_vertically', 'Only a map that runs from pole to pole can have its outer rows on them.');
  }
}

/** Whether a picture has the proportions of `shape`, to within a pixel of rounding on each side. */
export const hasProportions = ({ width, height }: Size, shape: Size): boolean =>
  Math.abs(width * shape.height - height * shape.width) <= shape.width + shape.height;

/** Photographs are levelled to about this, so a smaller lean is not worth a warning. */
const LEVEL_DEG = 0.1;

function sidesOf({
  fullWidth,
  fullHeight,
  left,
  top,
  width,
  height,
}: Panorama): Pick<ExtentKeys, (typeof SIDES)[number]> {
  const west = (360 * (((left % fullWidth) + fullWidth) % fullWidth)) / fullWidth - 180;
  const east = west + Math.min(360, (360 * width) / fullWidth);
  return {
    left: west,
    right: east > 180 ? east - 360 : east,
    top: Math.min(90, 90 - (180 * top) / fullHeight),
    bottom: Math.max(-90, 90 - (180 * (top + height)) / fullHeight),
  };
}

/** Fills in the keys that were left out from what the file says, wherever the two can go together. */
export function withTags<S extends ExtentKeys>(keys: S, size: Size, tags: ImageTags, report: Report): S {
  if (keys.vertical_angle !== 180) return keys;
  if (tags.envmap === 'latlong' && isWhole(extentOf(keys))) {
    // Obeying the tag would move the picture of a layer that was written before it was read.
    if (keys.non_closed_horizontally !== undefined || keys.non_closed_vertically !== undefined) return keys;
    report.warn(
      'bitmap',
      'This file says that its outer texels lie on the seam and the poles, but they are read as half a texel inside. ' +
        'non_closed_horizontally=0 and non_closed_vertically=0 obey it, and 1 keeps this reading.',
    );
    return keys;
  }
  const { panorama } = tags;
  const isWelded = keys.non_closed_horizontally === false || keys.non_closed_vertically === false;
  if (!panorama || isWelded || SIDES.every((side) => keys[side] !== undefined)) return keys;

  const ignore = (reason: string): S => {
    report.warn(
      'bitmap',
      `This file's GPano metadata is ignored: ${reason}. left, right, top and bottom say where it lies.`,
    );
    return keys;
  };
  if (!hasProportions(size, panorama)) {
    return ignore(
      `it describes a picture of ${panorama.width}×${panorama.height}, and this is ${size.width}×${size.height}`,
    );
  }
  const sides = sidesOf(panorama);
  const merged = { ...keys, ...Object.fromEntries(SIDES.map((side) => [side, keys[side] ?? sides[side]])) };
  if (merged.top! - merged.bottom! < ROUNDING_DEG) return ignore('it puts the top of the picture below its bottom');
  return merged;
}

export function warnOfPose({ posePitch, poseRoll }: Panorama, report: Report): void {
  if (Math.max(Math.abs(posePitch), Math.abs(poseRoll)) < LEVEL_DEG) return;
  const [pitch, roll] = [posePitch, poseRoll].map((angle) => Number(angle.toFixed(2)));
  report.warn(
    'bitmap',
    `This file's GPano metadata says that the camera leaned. pitch=${pitch} and roll=${roll} level its horizon.`,
  );
}
