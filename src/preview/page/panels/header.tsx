/** The file's name, how things stand, and the buttons that act on the whole definition. */
import { useState } from 'preact/hooks';
import type { EditorState } from '../../protocol/commands.js';
import { IconButton } from '../controls/icon.js';
import { busy, send } from '../link/commands.js';
import { editable, offline, status, unanswered } from '../state.js';
import { HelpDialog } from './help-dialog.js';

const STATES = { ready: 'Up to date', rendering: 'Rendering', failed: 'Has errors', offline: 'Offline' };

function currentState(): keyof typeof STATES {
  if (offline.value !== undefined) return 'offline';
  if (unanswered.value || busy.value || status.value?.rendering) return 'rendering';
  return status.value?.problems.some(({ severity }) => severity === 'error') ? 'failed' : 'ready';
}

function FileButtons({ unsaved, canUndo, canRedo, build }: EditorState) {
  return (
    <>
      {build?.running === false && (
        <span id="built" class={build.ok ? undefined : 'error'} role="status" title={build.summary}>
          {build.summary}
        </span>
      )}
      <IconButton icon="undo" title="Undo (Ctrl+Z)" disabled={!canUndo} onClick={() => send({ kind: 'undo' })} />
      <IconButton icon="redo" title="Redo (Ctrl+Y)" disabled={!canRedo} onClick={() => send({ kind: 'redo' })} />
      <button title="Drop the unsaved changes" disabled={!unsaved} onClick={() => void send({ kind: 'revert' })}>
        Revert
      </button>
      <button
        id="save"
        class={unsaved ? 'primary' : undefined}
        title="Write the changes to the file (Ctrl+S)"
        onClick={() => void send({ kind: 'save' })}
      >
        Save
      </button>
      <button
        id="build"
        title="Save, and write the files of every output (Ctrl+B)"
        disabled={build?.running}
        style={{ '--done': `${build?.running ? 100 * build.fraction : 0}%` }}
        onClick={() => void send({ kind: 'build' })}
      >
        {build?.running ? 'Building…' : unsaved ? 'Save and build' : 'Build'}
      </button>
    </>
  );
}

export function Header() {
  const [showsHelp, setShowsHelp] = useState(false);
  const [state, { file = 'Skyloom', editor } = {}] = [currentState(), status.value];
  return (
    <>
      <h1>
        <img src="/icon.svg" alt="" />
        <span id="file" title={file}>
          {file}
        </span>
      </h1>
      {editor?.unsaved && <span id="unsaved">Unsaved</span>}
      <span id="state" role="status" data-state={state}>
        {STATES[state]}
      </span>
      {editor && editable.value && <FileButtons {...editor} />}
      {status.value?.editable === false && (
        <span id="view-only">To edit, open the whole address that skyloom preview printed.</span>
      )}
      <IconButton icon="help" title="Shortcuts" onClick={() => setShowsHelp(true)} />
      {showsHelp && <HelpDialog onClose={() => setShowsHelp(false)} />}
    </>
  );
}
