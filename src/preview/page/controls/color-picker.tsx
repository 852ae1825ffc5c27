/** A square of saturation and brightness, with hue, alpha, hex and an intensity for HDR. */
import { clamp } from '../../../geometry/vector.js';
import type { ColorValue } from '../../protocol/outline.js';
import { say } from '../state.js';
import { colorText, hexOf, pickedOf, withHex, type Picked } from './color-model.js';
import { Slider, TextBox } from './inputs.js';
import { useHeld } from './use-held.js';

/** The slider's end. A sun is 18 stops over its sky, and that can be typed. */
const USUAL_STOPS = 10;
const KEY_STEP = 0.02;
const HUES = 'linear-gradient(to right, #f00, #ff0, #0f0, #0ff, #00f, #f0f, #f00)';

export const ARROWS: Readonly<Record<string, readonly [right: number, up: number]>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function Square({ picked, onPick }: { picked: Picked; onPick: (changes: Partial<Picked>) => void }) {
  const pick = (saturation: number, value: number): void =>
    onPick({ saturation: clamp(saturation, 0, 1), value: clamp(value, 0, 1) });
  const follow = (square: HTMLElement, { clientX, clientY }: PointerEvent): void => {
    const { left, bottom, width, height } = square.getBoundingClientRect();
    pick((clientX - left) / width, (bottom - clientY) / height);
  };
  return (
    <div
      class="square"
      tabIndex={0}
      role="group"
      aria-label="Saturation and brightness. Use the arrow keys."
      style={{ backgroundColor: `hsl(${picked.hue} 100% 50%)` }}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        follow(event.currentTarget, event);
      }}
      onPointerMove={(event) =>
        event.currentTarget.hasPointerCapture(event.pointerId) && follow(event.currentTarget, event)
      }
      onKeyDown={(event) => {
        const arrow = ARROWS[event.key];
        if (!arrow) return;
        event.preventDefault();
        pick(picked.saturation + KEY_STEP * arrow[0], picked.value + KEY_STEP * arrow[1]);
      }}
    >
      <span style={{ left: `${100 * picked.saturation}%`, top: `${100 - 100 * picked.value}%` }} />
    </div>
  );
}

interface ColorPickerProps {
  readonly text: string;
  readonly color: ColorValue;
  /** The colour's numbers are taken as linear light. */
  readonly linear: boolean;
  readonly onChange: (text: string) => void;
}

export function ColorPicker({ text, color, linear, onChange }: ColorPickerProps) {
  const [{ picked }, hold] = useHeld({ text, picked: pickedOf(color, linear) }, (held) => held.text === text);
  const pick = (changes: Partial<Picked>): void => {
    const next = { ...picked, ...changes };
    const written = colorText(next, linear, text);
    hold({ text: written, picked: next });
    onChange(written);
  };
  const typeHex = (typed: string): void => {
    const next = withHex(picked, typed);
    if (next) pick(next);
    else say(`"${typed}" is not a colour like #rrggbb.`, true);
  };
  const opaque = hexOf({ ...picked, alpha: 1 });
  const fading = `linear-gradient(to right, transparent, ${opaque}), var(--checker)`;
  return (
    <div class="picker">
      <Square picked={picked} onPick={pick} />
      <span>Hue</span>
      <Slider label="Hue" min={0} max={359} step={1} value={picked.hue} track={HUES} onInput={(hue) => pick({ hue })} />
      <TextBox label="Hex" text={opaque} onCommit={typeHex} />
      <span>Alpha</span>
      <Slider
        label="Alpha"
        min={0}
        max={1}
        step={0.01}
        value={picked.alpha}
        track={fading}
        onInput={(alpha) => pick({ alpha })}
      />
      <output>{picked.alpha.toFixed(2)}</output>
      <span title="How many times brighter than white it can be. Each stop doubles it.">Intensity</span>
      <Slider
        label="Intensity in stops"
        min={0}
        max={Math.max(USUAL_STOPS, Math.ceil(picked.stops))}
        step={0.05}
        value={picked.stops}
        onInput={(stops) => pick({ stops })}
      />
      <output>×{Number((2 ** picked.stops).toPrecision(3))}</output>
    </div>
  );
}
