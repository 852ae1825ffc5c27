/** A gradient's stops, on a bar from 0° to 180°. */
import { useState } from 'preact/hooks';
import { clamp } from '../../../geometry/vector.js';
import type { StopValue } from '../../protocol/outline.js';
import { hexOf, pickedOf } from './color-model.js';
import { ARROWS, ColorPicker } from './color-picker.js';
import { IconButton } from './icon.js';
import { useHeld } from './use-held.js';

const WIDEST_DEG = 180;
const FEWEST_STOPS = 2;

interface StopsControlProps {
  readonly stops: readonly StopValue[];
  readonly linear: boolean;
  readonly onChange: (text: string) => void;
}

function angleAt(bar: Element, { clientX }: MouseEvent): number {
  const { left, width } = bar.getBoundingClientRect();
  return Math.round((WIDEST_DEG * (clientX - left)) / width);
}

export function StopsControl({ stops: settled, linear, onChange }: StopsControlProps) {
  const [stops, hold] = useHeld(settled);
  const [chosenIndex, choose] = useState<number>();
  const chosen = chosenIndex === undefined ? undefined : stops[chosenIndex];
  const write = (next: readonly StopValue[]): void => {
    hold(next);
    onChange(next.map(({ angleDeg, text }) => `${angleDeg}:${text}`).join('; '));
  };
  const change = (index: number, changes: Partial<StopValue>): void =>
    write(stops.with(index, { ...stops[index]!, ...changes }));
  const move = (index: number, angleDeg: number): void => change(index, { angleDeg: clamp(angleDeg, 0, WIDEST_DEG) });
  /** A new stop takes the colour of the one before it. */
  const add = (angleDeg: number): void => {
    const index = stops.findLastIndex((stop) => stop.angleDeg <= angleDeg) + 1;
    write(stops.toSpliced(index, 0, { ...stops[Math.max(0, index - 1)]!, angleDeg }));
    choose(index);
  };
  const cssOf = ({ color }: StopValue): string => hexOf(pickedOf(color, linear));
  const percentOf = ({ angleDeg }: StopValue): string => `${(100 * angleDeg) / WIDEST_DEG}%`;
  const ramp = stops.toSorted((a, b) => a.angleDeg - b.angleDeg).map((stop) => `${cssOf(stop)} ${percentOf(stop)}`);

  return (
    <div class="stops">
      <div
        class="bar"
        title="Click to add a stop"
        style={{ background: `linear-gradient(to right, ${ramp.join()}), var(--checker)` }}
        onClick={(event) =>
          event.target === event.currentTarget &&
          !event.currentTarget.closest(':disabled') &&
          add(angleAt(event.currentTarget, event))
        }
      >
        {stops.map((stop, index) => (
          <button
            title={`The stop at ${stop.angleDeg}°`}
            aria-pressed={index === chosenIndex}
            style={{ left: percentOf(stop), backgroundColor: cssOf(stop).slice(0, '#rrggbb'.length) }}
            onClick={() => choose(index)}
            onPointerDown={(event) => {
              choose(index);
              event.currentTarget.setPointerCapture(event.pointerId);
            }}
            onPointerMove={(event) => {
              const { currentTarget: marker } = event;
              if (marker.hasPointerCapture(event.pointerId)) move(index, angleAt(marker.parentElement!, event));
            }}
            onKeyDown={(event) => {
              if (!ARROWS[event.key]) return;
              event.preventDefault();
              move(index, stop.angleDeg + ARROWS[event.key]![0]);
            }}
          />
        ))}
      </div>
      {chosen && (
        <>
          <p>
            The stop at {chosen.angleDeg}°
            <IconButton
              icon="add"
              title="Add a stop after this one"
              onClick={() => add(Math.min(WIDEST_DEG, chosen.angleDeg + 10))}
            />
            <IconButton
              icon="remove"
              title="Remove this stop"
              disabled={stops.length <= FEWEST_STOPS}
              onClick={() => write(stops.toSpliced(chosenIndex!, 1))}
            />
          </p>
          <ColorPicker
            key={chosenIndex}
            text={chosen.text}
            color={chosen.color}
            linear={linear}
            onChange={(text) => change(chosenIndex!, { text })}
          />
        </>
      )}
    </div>
  );
}
