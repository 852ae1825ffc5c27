/** What this tab knows and has chosen. Whatever reads one of these signals is drawn again when it changes. */
import { computed, signal } from '@preact/signals';
import { allEntries, type Catalog, type KeyState, type Outline, type SectionState } from '../protocol/outline.js';
import type { BallMap, Picture, PreviewRequest, Status } from '../protocol/stream.js';

export const catalog = signal<Catalog>({});
export const outline = signal<Outline | undefined>(undefined);
export const status = signal<Status | undefined>(undefined);
export const picture = signal<Picture | undefined>(undefined);
export const ballMaps = signal<Partial<Record<BallMap['finish'], BallMap & { readonly halves: Uint16Array }>>>({});
/** Why there is no picture to be had. */
export const offline = signal<string | undefined>(undefined);
/** The server has yet to say anything of the latest request. */
export const unanswered = signal(true);

export const request = signal<PreviewRequest>({ hidden: [], maxSide: 1024 });

export function choose(changes: Partial<PreviewRequest>): void {
  request.value = { ...request.peek(), ...changes };
}

export const editable = computed(() => status.value?.editable === true && offline.value === undefined);

export const entries = computed(() => allEntries(outline.value?.layers ?? []));

/** `project`, `output`, or the id of a layer. */
export const selection = signal<string | undefined>(undefined);

/** Until the user chooses, it is the bottom layer, which is usually the sky itself. A part or a mask counts as a layer. */
export const selectedLayer = computed(() =>
  selection.value === undefined ? entries.value[0] : entries.value.find(({ id }) => id === selection.value),
);

export const layerSection = (name: string): SectionState | undefined =>
  outline.value?.sections.find(
    (section) => (section.role === 'layer' || section.role === 'part') && section.name === name,
  );

/** A layer that has gone leaves the output selected. */
export const selectedSection = computed(() => {
  if (selectedLayer.value) return layerSection(selectedLayer.value.name);
  const [project, output] = outline.value?.sections ?? [];
  return selection.value === 'project' ? project : (output ?? project);
});

export const keyOf = (section: SectionState | undefined, key: string): KeyState | undefined =>
  section?.keys.find((state) => state.key === key);

/** Whether the parser gives the section such a key. */
export const takesKey = (section: SectionState | undefined, key: string): boolean =>
  section?.tables.some((table) => catalog.value[table]?.some((info) => info.key === key)) ?? false;

/** How far the frame on show is through the values of `A..B`, from 0 to 1. */
export const progress = computed(() => {
  const { frame, sections = [] } = outline.value ?? {};
  const loops = keyOf(sections[1], 'loop')?.keyframes?.[0]?.value === true;
  return frame ? frame.index / Math.max(1, loops ? frame.count : frame.count - 1) : 0;
});

export const toast = signal<{ readonly text: string; readonly isError: boolean } | undefined>(undefined);

const [TOAST_MS, ERROR_TOAST_MS] = [3000, 8000];
let toastTimer: number | undefined;

export function say(text: string, isError = false): void {
  toast.value = { text, isError };
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => (toast.value = undefined), isError ? ERROR_TOAST_MS : TOAST_MS);
}
