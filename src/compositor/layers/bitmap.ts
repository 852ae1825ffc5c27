/** What the layers that read a bitmap have in common. */
import { choice, number, path, required, type Values } from '../../definition/fields.js';
import { Filter } from '../codes.js';
import type { ImageInfo } from '../../formats/image.js';

const FILTERS = { lanczos: Filter.Lanczos, linear: Filter.Linear, smooth: Filter.Smooth, nearest: Filter.Nearest };

export const BITMAP_KEYS = { bitmap: required(path), filter: choice(['lanczos', 'linear', 'smooth', 'nearest']) };

/** More yaw and pitch, in pixels of the bitmap. */
export const SHIFT_KEYS = { x_shift: number(0), y_shift: number(0) };

export const filterOf = ({ filter }: Values<typeof BITMAP_KEYS>): Filter => FILTERS[filter];

export const haveNoAlpha = (infos: readonly ImageInfo[]): boolean =>
  infos.length > 0 && infos.every(({ channels }) => channels === 3);
