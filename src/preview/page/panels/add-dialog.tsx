/** Offers each type of layer that the parser knows. */
import { useRef } from 'preact/hooks';
import { Icon, iconOfType } from '../controls/icon.js';
import { titleOf } from '../controls/key-row.js';
import { addLayer } from '../layer-actions.js';
import { catalog } from '../state.js';
import { Dialog } from './dialog.js';

function headingOf(type: string): string {
  if (catalog.value[`${type} layer`]?.some(({ key }) => key === 'bitmap')) return 'From an image';
  return ['color', 'gradient', 'group'].includes(type) ? 'Basic' : 'Generated';
}

export function AddDialog({ onClose }: { onClose: () => void }) {
  const name = useRef<HTMLInputElement>(null);
  const known = catalog.value.layer?.find(({ key }) => key === 'type')?.choices ?? [];
  // It is the one to try first.
  const types = ['sky', ...known.filter((type) => type !== 'sky')];
  const add = (type: string): void => {
    addLayer(type, name.current?.value.trim());
    name.current?.closest('dialog')?.close();
  };
  return (
    <Dialog title="Add a layer" onClose={onClose}>
      <input ref={name} type="text" aria-label="Name" placeholder="Name (optional)" autocomplete="off" autofocus />
      {['Generated', 'Basic', 'From an image'].map((heading) => (
        <>
          <h3>{heading}</h3>
          <div class="types">
            {types
              .filter((type) => headingOf(type) === heading)
              .map((type) => (
                <button onClick={() => add(type)}>
                  <Icon name={iconOfType(type)} />
                  {titleOf(type)}
                </button>
              ))}
          </div>
        </>
      ))}
    </Dialog>
  );
}
