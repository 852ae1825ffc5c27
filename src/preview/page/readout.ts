/** The numbers at the foot of the page, and on the clipboard. */
import { clamp, type Vec3 } from '../../geometry/vector.js';
import type { Size } from '../../geometry/view.js';
import type { Picture } from '../protocol.js';
import { anglesOf } from './camera.js';
import { part, say } from './dom.js';

const TOAST_MS = 2500;
let toastTimer: number | undefined;

/** The angles that put a layer there. An output's `flip` mirrors the sky after its layers have been turned. */
function layerAngles({ mirrored }: Picture, direction: Vec3): { yaw: number; pitch: number } {
  const { yawDeg, pitchDeg } = anglesOf(direction);
  const rounded = (degrees: number): number => Math.round(100 * degrees) / 100;
  return { yaw: rounded(mirrored ? -yawDeg : yawDeg), pitch: rounded(pitchDeg) };
}

const toByte = (value: number): number => Math.round(255 * clamp(value, 0, 1));

function describeColor({ hdr, alpha }: Picture, rgba: readonly number[]): string {
  const channels = rgba.slice(0, alpha ? 4 : 3);
  if (hdr) return channels.map((value) => Number(value.toPrecision(4))).join(', ');
  const hex = channels.map((value) => toByte(value).toString(16).padStart(2, '0')).join('');
  return `${channels.map((value) => value.toFixed(3)).join(', ')}  #${hex}`;
}

export function showReadout(picture: Picture, direction: Vec3 | undefined, color: number[] | undefined): void {
  const angles = direction && layerAngles(picture, direction);
  part('angles').textContent = angles ? `yaw ${angles.yaw.toFixed(2)}°  pitch ${angles.pitch.toFixed(2)}°` : '';
  part('color').textContent = color ? describeColor(picture, color) : '';
  part('swatch').hidden = !color;
  if (color)
    part('swatch').style.background = `color(srgb${picture.linear ? '-linear' : ''} ${color.slice(0, 3).join(' ')})`;
}

export function showSize({ panels, trueSize, quality, hdr }: Picture): void {
  const sizeOf = ({ width, height }: Size): string =>
    `${panels.length > 1 ? `${panels.length} × ` : ''}${width}×${height}`;
  const [shown, whole] = [sizeOf(panels[0]!.view), sizeOf(trueSize)];
  const reduced = quality === 'full' && shown !== whole;
  const remark = quality === 'draft' ? ', draft' : reduced ? `, reduced to ${shown} to fit the browser` : '';
  part('size').textContent = `${whole}${hdr ? ' HDR' : ''}${remark}`;
  part('size').classList.toggle('reduced', reduced);
}

export async function copyAngles(picture: Picture, direction: Vec3): Promise<void> {
  const { yaw, pitch } = layerAngles(picture, direction);
  const outcome = await navigator.clipboard.writeText(`yaw=${yaw}\npitch=${pitch}\n`).then(
    () => 'Copied',
    () => 'The browser refused to copy',
  );
  say(part('toast'), `${outcome} yaw=${yaw} pitch=${pitch}`);
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => say(part('toast'), undefined), TOAST_MS);
}
