/** The control for one value, by the kind of its key. Each gives back text, as it would be typed into the file. */
import type { ComponentType } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import { clockOf, timeText } from '../../protocol/clock.js';
import { FILES_PATH } from '../../protocol/commands.js';
import type { ColorValue, Keyframe, KeyInfo, StopValue } from '../../protocol/outline.js';
import { ask } from '../link/post.js';
import { request } from '../state.js';
import { hexOf, pickedOf } from './color-model.js';
import { ColorPicker } from './color-picker.js';
import { Slider, TextBox } from './inputs.js';
import { softRange, widened } from './soft-range.js';
import { StopsControl } from './stops-control.js';
import { useHeld } from './use-held.js';

export interface ControlProps {
  readonly table: string;
  readonly info: KeyInfo;
  readonly label: string;
  readonly keyframe: Keyframe;
  /** Colours are taken as linear light. */
  readonly linear: boolean;
  readonly onChange: (text: string) => void;
}

/** The default in words, for a key that has no value. */
const placeholderOf = ({ usual }: KeyInfo): string => usual.replace(/`|\[|\]\(.*?\)/g, '') || 'none';

export const TextControl = ({ info, label, keyframe, onChange }: ControlProps) => (
  <TextBox class="wide" label={label} text={keyframe.text} placeholder={placeholderOf(info)} onCommit={onChange} />
);

function NumberControl({ table, info, label, keyframe, onChange }: ControlProps) {
  const [text, hold] = useHeld(keyframe.text);
  const write = (next: string): void => {
    hold(next);
    onChange(next);
  };
  const isAuto = /^auto/i.test(text);
  const spell = (value: number, auto: boolean): string =>
    auto ? `auto${value > 0 ? '+' : ''}${value || ''}` : String(value);
  // The range only ever grows, or it would shift under the pointer.
  const range = useRef(softRange(table, info));
  const given = text === '' ? parseFloat(info.usual) : Number(text.replace(/^auto|\s/gi, ''));
  const value = Number.isFinite(given) ? given : Number(keyframe.value) || Math.max(0, range.current.min);
  range.current = widened(range.current, value);
  return (
    <>
      <Slider
        label={`${label} slider`}
        {...range.current}
        value={value}
        onInput={(next) => write(spell(next, isAuto))}
      />
      <TextBox label={label} text={text} placeholder={placeholderOf(info)} onCommit={write} />
      {info.takesAuto && (
        <label class="check">
          <input type="checkbox" checked={isAuto} onChange={() => write(spell(0, !isAuto))} /> Automatic
        </label>
      )}
    </>
  );
}

function FlagControl({ label, keyframe, onChange }: ControlProps) {
  const [on, hold] = useHeld(keyframe.value === true);
  const toggle = (): void => {
    hold(!on);
    onChange(on ? '0' : '1');
  };
  return <input type="checkbox" role="switch" aria-label={label} checked={on} onChange={toggle} />;
}

function ChoiceControl({ info, label, keyframe, onChange }: ControlProps) {
  const [value, hold] = useHeld(typeof keyframe.value === 'string' ? keyframe.value : '');
  const choose = (next: string): void => {
    hold(next);
    onChange(next);
  };
  return (
    <select class="wide" aria-label={label} value={value} onChange={(event) => choose(event.currentTarget.value)}>
      {info.fallback.text === '' && (info.key !== 'type' || value === '') && <option value="">default</option>}
      {info.choices?.map((choice) => (
        <option value={choice}>{choice}</option>
      ))}
    </select>
  );
}

const WHITE: ColorValue = { stored: [1, 1, 1, 1], linear: [1, 1, 1, 1] };

function ColorControl({ info, label, keyframe: { text, value }, linear, onChange }: ControlProps) {
  const [isOpen, setOpen] = useState(false);
  const color = value as ColorValue | undefined;
  const css = color ? hexOf(pickedOf(color, linear)) : 'transparent';
  return (
    <>
      <span class="wide color">
        <button
          class="swatch"
          title={`Pick ${label.toLowerCase()}`}
          aria-expanded={isOpen}
          style={{ background: `linear-gradient(${css}, ${css}), var(--checker)` }}
          onClick={() => setOpen(!isOpen)}
        />
        <TextBox label={label} text={text} placeholder={placeholderOf(info)} onCommit={onChange} />
      </span>
      {isOpen && <ColorPicker text={text} color={color ?? WHITE} linear={linear} onChange={onChange} />}
    </>
  );
}

function StopsKeyControl(props: ControlProps) {
  const stops = props.keyframe.value as readonly StopValue[] | undefined;
  return (
    <>
      <TextControl {...props} />
      {stops && <StopsControl stops={stops} linear={props.linear} onChange={props.onChange} />}
    </>
  );
}

function PathControl({ info, label, keyframe, onChange }: ControlProps) {
  const [files, setFiles] = useState<readonly string[]>([]);
  const list = useId();
  const offered = info.key.endsWith('_path')
    ? []
    : files.filter((file) => /\.cube$/i.test(file) === (info.key === 'lut'));
  const fetchFiles = (): void => void ask<string[]>(FILES_PATH, request.value).then(setFiles, () => undefined);
  return (
    <>
      <TextBox
        class="wide"
        label={label}
        text={keyframe.text}
        placeholder={placeholderOf(info)}
        list={list}
        onFocus={fetchFiles}
        onCommit={onChange}
      />
      <datalist id={list}>
        {offered.map((file) => (
          <option value={file} />
        ))}
      </datalist>
    </>
  );
}

/** The timeline has the hour. */
function TimeControl(props: ControlProps) {
  const clock = clockOf(props.keyframe.text);
  const setDate = ({ value: date, validity }: HTMLInputElement): void => {
    if (clock && date && validity.valid) props.onChange(timeText({ ...clock, date }));
  };
  return (
    <>
      <TextControl {...props} />
      {clock && (
        <input
          class="wide"
          type="date"
          aria-label="Date"
          min="1600-01-01"
          max="2400-12-31"
          value={clock.date}
          onChange={(event) => setDate(event.currentTarget)}
        />
      )}
    </>
  );
}

const CONTROLS: Readonly<Record<string, ComponentType<ControlProps>>> = {
  number: NumberControl,
  integer: NumberControl,
  flag: FlagControl,
  choice: ChoiceControl,
  color: ColorControl,
  stops: StopsKeyControl,
  path: PathControl,
};

export function ValueControl(props: ControlProps) {
  const Control = props.info.key === 'time' ? TimeControl : (CONTROLS[props.info.kind] ?? TextControl);
  return <Control {...props} />;
}
