/** The two inputs that the other controls are made of. */
import { useState } from 'preact/hooks';

interface TextBoxProps {
  readonly label: string;
  readonly text: string;
  readonly onCommit: (text: string) => void;
  readonly placeholder?: string;
  /** The id of a `datalist` of suggestions. */
  readonly list?: string;
  readonly onFocus?: () => void;
  readonly class?: string;
}

/** Enter or leaving it commits what was typed, and Escape drops that. */
export function TextBox({ label, text, onCommit, ...rest }: TextBoxProps) {
  const [typed, setTyped] = useState<string>();
  const commit = ({ value }: HTMLInputElement): void => {
    setTyped(undefined);
    if (value.trim() !== text) onCommit(value.trim());
  };
  return (
    <input
      {...rest}
      type="text"
      aria-label={label}
      autocomplete="off"
      spellcheck={false}
      value={typed ?? text}
      data-typing={typed === undefined ? undefined : 'yes'}
      onInput={(event) => setTyped(event.currentTarget.value)}
      onChange={(event) => commit(event.currentTarget)}
      onBlur={() => setTyped(undefined)}
      onKeyDown={(event) => event.key === 'Escape' && setTyped(undefined)}
    />
  );
}

export interface Range {
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

interface SliderProps extends Range {
  readonly label: string;
  readonly value: number;
  readonly onInput: (value: number) => void;
  /** A CSS background for the track, in place of the bar that shows the value. */
  readonly track?: string;
  readonly id?: string;
  readonly disabled?: boolean;
}

/** The bar grows from 0, which may lie in the middle. */
export function Slider({ label, value, onInput, track, min, max, ...rest }: SliderProps) {
  const share = (at: number): string => `${100 * Math.min(1, Math.max(0, (at - min) / (max - min || 1)))}%`;
  const style = track
    ? { '--track': track }
    : { '--from': share(Math.min(0, value)), '--to': share(Math.max(0, value)) };
  return (
    <input
      type="range"
      class={track ? 'painted' : undefined}
      aria-label={label}
      autocomplete="off"
      min={min}
      max={max}
      {...rest}
      value={value}
      style={style}
      onInput={(event) => onInput(event.currentTarget.valueAsNumber)}
    />
  );
}
