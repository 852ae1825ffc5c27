/** One key of a section: its control, where its value comes from, what is wrong with it, and what it means. */
import { useState } from 'preact/hooks';
import type { Keyframe, KeyInfo, SectionState } from '../../protocol/outline.js';
import { addLayer } from '../layer-actions.js';
import { setKeys } from '../link/commands.js';
import { editable, keyOf, outline, status } from '../state.js';
import { Icon, IconButton } from './icon.js';
import { TextControl, ValueControl } from './value-control.js';

/** A longer `A..B..C` is edited as text. */
const MOST_KEYFRAMES = 8;

/** `sun_pitch` → Sun pitch. */
export const titleOf = (word: string): string =>
  word
    .replace(/^(hdr|lut|fov)$/, (short) => short.toUpperCase())
    .replace(/^./, (first) => first.toUpperCase())
    .replace('Gzdoom', 'GZDoom')
    .replaceAll('_', ' ');

/** The manual's Markdown, without its links. A click shows all of a long one. */
function Meaning({ markdown }: { markdown: string }) {
  const [isOpen, setOpen] = useState(false);
  const text = markdown.replace(/ ?See \[[^\]]*\]\([^)]*\)\./g, '').replace(/\[([^\]]*)\]\([^)]*\)|\*\*/g, '$1');
  return (
    <p class={isOpen ? 'meaning' : 'meaning brief'} title={text.replaceAll('`', '')} onClick={() => setOpen(!isOpen)}>
      {text.split('`').map((part, index) => (index % 2 ? <code>{part}</code> : part))}
    </p>
  );
}

interface KeyRowProps {
  readonly section: SectionState;
  readonly table: string;
  readonly info: KeyInfo;
  readonly linear: boolean;
  /** The next key has the same words, which then stand under both. */
  readonly sharesMeaning: boolean;
}

export function KeyRow({ section, table, info, linear, sharesMeaning }: KeyRowProps) {
  const { key } = info;
  const state = keyOf(section, key);
  const label = titleOf(key);
  const keyframes = state ? state.keyframes : [info.fallback];
  const problems = status.value?.problems.filter(
    ({ file, line }) => line !== undefined && line === state?.line && file === state.file,
  );

  const write = (text: string): void => setKeys(section.name, { [key]: text });
  const writeAll = (next: readonly Keyframe[]): void =>
    write(
      next
        .map(({ text }) => text)
        .filter(Boolean)
        .join('..'),
    );
  const shared = { table, info, linear };
  const canAnimate = info.animates && outline.value?.frame && keyframes?.[0]?.text;

  return (
    <fieldset class={state ? 'key' : 'key unset'} data-key={key} disabled={!editable.value || state?.locked}>
      <div class="row">
        <span class="label" title={key}>
          {label}
        </span>
        {keyframes && keyframes.length <= MOST_KEYFRAMES ? (
          keyframes.map((keyframe, index) => (
            <>
              {index > 0 && <span class="label then">{index === keyframes.length - 1 ? 'to' : 'then'}</span>}
              <ValueControl
                {...shared}
                label={index === 0 ? label : `${label} ${index + 1}`}
                keyframe={keyframe}
                onChange={(text) => writeAll(keyframes.with(index, { text }))}
              />
            </>
          ))
        ) : (
          <TextControl {...shared} label={label} keyframe={{ text: state!.text }} onChange={write} />
        )}
        <span class="actions">
          {canAnimate && (
            <IconButton
              icon="animate"
              title={keyframes.length > 1 ? `Keep ${key} the same in all frames` : `Change ${key} over the frames`}
              pressed={keyframes.length > 1}
              onClick={() => writeAll(keyframes.length > 1 ? keyframes.slice(0, 1) : [...keyframes, ...keyframes])}
            />
          )}
          {state?.own && key !== 'type' && key !== 'layers' && (
            <IconButton
              icon="reset"
              title={`Take the line of ${key} out`}
              onClick={() => setKeys(section.name, { [key]: null })}
            />
          )}
        </span>
      </div>
      {info.partTypes.length > 0 && (
        <div class="parts">
          {info.partTypes.map((type) => (
            <button
              title={`Add ${type}`}
              onClick={() =>
                addLayer(type, undefined, { section: section.name, key, index: state?.text.split(',').length ?? 0 })
              }
            >
              <Icon name="add" />
              {titleOf(type)}
            </button>
          ))}
        </div>
      )}
      {state?.source && (
        <p
          class="source"
          title={
            state.locked ? 'The command line sets this.' : `A change here is written into [${section.name}] alone.`
          }
        >
          from <code>{state.source}</code>
        </p>
      )}
      {problems?.map(({ severity, message }) => (
        <p class={severity}>{message}</p>
      ))}
      {!sharesMeaning && <Meaning markdown={info.meaning} />}
    </fieldset>
  );
}
