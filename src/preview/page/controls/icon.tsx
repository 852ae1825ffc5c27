/** The page's icons, as strokes on a grid of 16, and the buttons that wear them. */

const circle = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

const EYE = 'M1.5 8S4 3.5 8 3.5 14.5 8 14.5 8 12 12.5 8 12.5 1.5 8 1.5 8';

const PATHS = {
  add: 'M8 3v10M3 8h10',
  animate: 'M8 3l5 5-5 5-5-5z',
  cloud: 'M4.5 12.5a3 3 0 0 1-.3-6 4 4 0 0 1 7.7.5 2.75 2.75 0 0 1-.4 5.5z',
  color: 'M8 2s4.5 4.6 4.5 7.5a4.5 4.5 0 0 1-9 0C3.5 6.6 8 2 8 2',
  copy: 'M5.5 5.5h8v8h-8zM2.5 10.5v-8h8',
  down: 'M8 3v10M4 9l4 4 4-4',
  fog: 'M2 5h9M5 8h9M2 11h10',
  gradient: circle(8, 8, 6) + circle(8, 8, 2.5),
  group: 'M2 3.5h4.5l1.5 2h6v7H2z',
  help: `${circle(8, 8, 6.5)}M6.2 6.4a1.8 1.8 0 1 1 2.6 1.6c-.5.3-.8.6-.8 1.2M8 11.4v.1`,
  hidden: `${EYE}M3 13L13 3`,
  image: `M2 3h12v10H2zM2 11l3.5-3.5 3 3 2-2L14 12${circle(10.5, 6, 0.5)}`,
  mask: `M2 3h12v10H2z${circle(8, 8, 2.5)}`,
  output: 'M8 1.5l5.5 3v7l-5.5 3-5.5-3v-7zM2.5 4.5l5.5 3 5.5-3M8 7.5v7',
  pause: 'M5.5 3.5v9M10.5 3.5v9',
  play: 'M5 3l8 5-8 5z',
  project: 'M3.5 1.5h6l3 3v10h-9zM6 8h4M6 11h4',
  redo: 'M10.5 3l3 3-3 3M13.5 6H6a3.5 3.5 0 0 0 0 7h3',
  remove: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.6 9h6.8l.6-9',
  reset: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
  shown: EYE + circle(8, 8, 1.8),
  stars: 'M7 3l1.3 3.7L12 8 8.3 9.3 7 13 5.7 9.3 2 8l3.7-1.3zM13 2v3M11.5 3.5h3',
  sun: `${circle(8, 8, 2.8)}M8 1v1.8M8 13.2V15M1 8h1.8M13.2 8H15M3 3l1.3 1.3M11.7 11.7L13 13M3 13l1.3-1.3M11.7 4.3L13 3`,
  target: `${circle(8, 8, 4.5)}M8 1v4M8 11v4M1 8h4M11 8h4`,
  undo: 'M5.5 3l-3 3 3 3M2.5 6H10a3.5 3.5 0 0 1 0 7H7',
  up: 'M8 13V3M4 7l4-4 4 4',
};

export type IconName = keyof typeof PATHS;

const TYPE_ICONS: readonly (readonly [RegExp, IconName])[] = [
  [/^(sky|daylight|atmosphere)$/, 'sun'],
  [/^(clouds|cumulus|stratus|cirrus)$/, 'cloud'],
];

/** A type that has no icon of its own reads a bitmap. */
export const iconOfType = (type: string): IconName =>
  Object.hasOwn(PATHS, type) ? (type as IconName) : (TYPE_ICONS.find(([types]) => types.test(type))?.[1] ?? 'image');

export const Icon = ({ name }: { name: IconName }) => (
  <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
);

interface IconButtonProps {
  readonly icon: IconName;
  readonly title: string;
  readonly onClick: () => unknown;
  readonly disabled?: boolean;
  readonly pressed?: boolean;
}

export const IconButton = ({ icon, title, onClick, disabled, pressed }: IconButtonProps) => (
  <button class="plain" title={title} aria-label={title} aria-pressed={pressed} disabled={disabled} onClick={onClick}>
    <Icon name={icon} />
  </button>
);
