/** The project, the menu of outputs, and the layers of the chosen one. */
import { useState } from 'preact/hooks';
import { Icon, IconButton } from '../controls/icon.js';
import { copyLayer, neighbourOf, removeLayer, shiftLayer } from '../layer-actions.js';
import { choose, editable, outline, request, selectedLayer, selectedSection, selection } from '../state.js';
import { AddDialog } from './add-dialog.js';
import { LayerTree } from './layer-tree.js';

function SectionButton({ role, text }: { role: 'project' | 'output'; text: string }) {
  return (
    <button
      class="section"
      aria-pressed={selectedSection.value?.role === role}
      onClick={() => (selection.value = role)}
    >
      <Icon name={role} />
      {text}
    </button>
  );
}

function LayerTools() {
  const [isAdding, setAdding] = useState(false);
  const layer = editable.value ? selectedLayer.value : undefined;
  return (
    <div class="tools">
      <button disabled={!editable.value || !outline.value?.output} onClick={() => setAdding(true)}>
        <Icon name="add" />
        Add
      </button>
      <IconButton
        icon="up"
        title="Move up (Alt+↑)"
        disabled={!layer || !neighbourOf(layer, 1)}
        onClick={() => shiftLayer(layer!, 1)}
      />
      <IconButton
        icon="down"
        title="Move down (Alt+↓)"
        disabled={!layer || !neighbourOf(layer, -1)}
        onClick={() => shiftLayer(layer!, -1)}
      />
      <IconButton
        icon="copy"
        title="Copy (Ctrl+D)"
        disabled={!layer || layer.slot.key === 'mask'}
        onClick={() => copyLayer(layer!)}
      />
      <IconButton icon="remove" title="Remove (Delete)" disabled={!layer} onClick={() => removeLayer(layer!)} />
      {isAdding && <AddDialog onClose={() => setAdding(false)} />}
    </div>
  );
}

export function Outliner() {
  const { outputs = [], output = '', layers = [] } = outline.value ?? {};
  const { hidden, solo } = request.value;
  return (
    <>
      <h2>Output</h2>
      <select
        id="output"
        aria-label="Output"
        value={output}
        onChange={(event) => choose({ output: event.currentTarget.value })}
      >
        {outputs.map((name) => (
          <option value={name}>{name}</option>
        ))}
      </select>
      <SectionButton role="output" text="Size, look and files" />
      <SectionButton role="project" text="Project" />
      <h2 class="ruled">
        Layers
        {(hidden.length > 0 || solo !== undefined) && (
          <button onClick={() => choose({ hidden: [], solo: undefined })}>Show all</button>
        )}
      </h2>
      <LayerTools />
      <LayerTree layers={layers} />
    </>
  );
}
