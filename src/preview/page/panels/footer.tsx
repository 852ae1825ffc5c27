/** The numbers at the foot of the page. */
import { clamp } from '../../../geometry/vector.js';
import type { Size } from '../../../geometry/view.js';
import type { Picture } from '../../protocol/stream.js';
import { picture } from '../state.js';
import { layerAngles, look } from '../view/look.js';
import { reading } from '../view/readout.js';

const toByte = (value: number): number => Math.round(255 * clamp(value, 0, 1));

function describeColor({ hdr, alpha }: Picture, rgba: readonly number[]): string {
  const channels = rgba.slice(0, alpha ? 4 : 3);
  if (hdr) return channels.map((value) => Number(value.toPrecision(4))).join(', ');
  const hex = channels.map((value) => toByte(value).toString(16).padStart(2, '0')).join('');
  return `${channels.map((value) => value.toFixed(3)).join(', ')}  #${hex}`;
}

function Readout({ shown }: { shown: Picture }) {
  const { direction, color, saturated } = reading.value;
  const angles = direction && layerAngles(direction);
  const isOver = color?.some((value) => value > (shown.ceiling ?? Infinity));
  return (
    <>
      <span id="angles">{angles && `yaw ${angles.yaw.toFixed(2)}°  pitch ${angles.pitch.toFixed(2)}°`}</span>
      {color && (
        <span
          id="swatch"
          style={{ background: `color(srgb${shown.linear ? '-linear' : ''} ${color.slice(0, 3).join(' ')})` }}
        />
      )}
      <span id="color">{color && `${saturated ? 'at least ' : ''}${describeColor(shown, color)}`}</span>
      {isOver && <span class="warning">over the {shown.ceiling} that the file holds</span>}
    </>
  );
}

function SizeNote({ panels, trueSize, quality, hdr }: Picture) {
  const sizeOf = ({ width, height }: Size): string =>
    `${panels.length > 1 ? `${panels.length} × ` : ''}${width}×${height}`;
  const [shown, whole] = [sizeOf(panels[0]!.view), sizeOf(trueSize)];
  const isReduced = quality === 'full' && shown !== whole;
  const remark = quality === 'draft' ? ', draft' : isReduced ? `, reduced to ${shown} to fit the browser` : '';
  return <span id="size" class={isReduced ? 'warning' : undefined}>{`${whole}${hdr ? ' HDR' : ''}${remark}`}</span>;
}

export const Footer = () =>
  picture.value && (
    <>
      <Readout shown={picture.value} />
      <span id="camera">{look.value.camera.describe()}</span>
      <SizeNote {...picture.value} />
    </>
  );
