/** The keys of the selected section. */
import { useState } from 'preact/hooks';
import type { KeyInfo, LayerEntry, SectionState } from '../../protocol/outline.js';
import { Icon, IconButton, iconOfType } from '../controls/icon.js';
import { KeyRow, titleOf } from '../controls/key-row.js';
import { addLayer, turnTo } from '../layer-actions.js';
import { catalog, editable, keyOf, outline, picture, selectedLayer, selectedSection } from '../state.js';

/** The keys that all layers or all outputs share, under headings. A key that is not named here goes under the last. */
const HEADINGS = {
  layer: {
    Blending: 'mode opacity mask invert_mask',
    Direction: 'yaw pitch roll flip',
    'Colour and blur': '',
  },
  output: {
    Look: 'exposure tonemap temperature hue saturation contrast lut blur dither flip supersampling blend_space',
    Frames: 'frames loop',
    Lighting: 'prefilter roughness roughness_map levels lighting_file',
    Files: '',
  },
};

interface Row {
  readonly table: string;
  readonly info: KeyInfo;
}

/** A line that the parser has no use for, such as one left from another type. It can be edited, or taken out. */
const strayRow = (key: string): Row => ({
  table: '',
  info: {
    key,
    kind: 'text',
    fallback: { text: '' },
    animates: false,
    takesAuto: false,
    partTypes: [],
    meaning: '',
    usual: '',
  },
});

/** The type's own keys come first. The list of layers is edited on the left. */
function groupsOf(section: SectionState): [heading: string, rows: Row[]][] {
  const all = section.tables.flatMap((table) => (catalog.value[table] ?? []).map((info) => ({ table, info })));
  const isOwn = ({ table }: Row): boolean => section.role === 'project' || table.includes(' ');
  const leading = ['type', 'engine'].flatMap((key) => all.filter(({ info }) => info.key === key));
  const own = [...leading, ...all.filter((row) => isOwn(row) && !leading.includes(row))];
  const shared = all.filter((row) => !own.includes(row) && row.info.key !== 'layers');
  const headings = Object.entries<string>(
    section.role === 'layer' || section.role === 'output' ? HEADINGS[section.role] : {},
  );
  const named = headings.flatMap(([, keys]) => keys.split(' '));
  const rowsFor = (keys: string): Row[] =>
    keys === ''
      ? shared.filter(({ info }) => !named.includes(info.key))
      : keys.split(' ').flatMap((key) => shared.filter(({ info }) => info.key === key));
  const strays = section.keys.filter(({ key }) => !all.some(({ info }) => info.key === key));
  return [
    [titleOf(section.type || section.role), own],
    ...headings.map(([heading, keys]): [string, Row[]] => [heading, rowsFor(keys)]),
    ['Other lines', strays.map(({ key }) => strayRow(key))],
  ];
}

function Title({ section, layer }: { section: SectionState; layer: LayerEntry | undefined }) {
  const { name, role, type, base, file, line } = section;
  const where = [line === undefined ? '' : `${file.split(/[\\/]/).at(-1)!}:${line}`, base ? `extends ${base}` : ''];
  const hasHandle = outline.value?.handles.some((handle) => handle.layer === layer?.id);
  const takesMask = layer?.slot.key === 'layers' && !keyOf(section, 'mask')?.text;
  return (
    <div class="title">
      <Icon name={role === 'project' || role === 'output' ? role : iconOfType(type)} />
      <h2>
        <bdi>{name}</bdi>
        <small>{where.filter(Boolean).join(' · ')}</small>
      </h2>
      {takesMask && (
        <IconButton
          icon="mask"
          title="Add a mask"
          disabled={!editable.value}
          onClick={() => addLayer('gradient', undefined, { section: name, key: 'mask', index: 0 })}
        />
      )}
      {layer && hasHandle && <IconButton icon="target" title="Turn to it (F)" onClick={() => turnTo(layer)} />}
    </div>
  );
}

export function Inspector() {
  const [search, setSearch] = useState('');
  const [section, layer] = [selectedSection.value, selectedLayer.value];
  if (!section) return null;
  const linear = picture.value?.blendsLinear === true && !layer?.masks;
  const matches = ({ info }: Row): boolean =>
    `${info.key} ${titleOf(info.key)} ${info.meaning}`.toLowerCase().includes(search.trim().toLowerCase());
  const groups = groupsOf(section).map(([heading, rows]) => [heading, rows.filter(matches)] as const);
  return (
    <>
      <Title section={section} layer={layer} />
      <input
        type="search"
        aria-label="Find a key"
        placeholder="Find a key"
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      <div class={outline.value?.frame ? 'keys animated' : 'keys'} key={`${section.role} ${section.name}`}>
        {groups.map(
          ([heading, rows]) =>
            rows.length > 0 && (
              <details key={heading} open>
                <summary>{heading}</summary>
                {rows.map((row, index) => (
                  <KeyRow
                    key={`${row.table} ${row.info.key}`}
                    section={section}
                    linear={linear}
                    sharesMeaning={rows[index + 1]?.info.meaning === row.info.meaning}
                    {...row}
                  />
                ))}
              </details>
            ),
        )}
      </div>
    </>
  );
}
