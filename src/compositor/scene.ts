/** All that decides the colours of an output, as plain data: no paths, no names, no lines and no addresses. */
import type { Values } from '../definition/fields.js';
import type { Layer, Settings } from '../definition/layers.js';
import type { FINISH_KEYS, SCENE_KEYS } from '../definition/output-keys.js';
import type { ImageInfo, PixelLayout } from '../formats/image.js';

export interface SceneLayer {
  readonly type: string;
  readonly common: Layer['common'];
  readonly settings: Settings;
  /** The content hash of each file that it reads. */
  readonly sources: readonly string[];
  readonly children: readonly SceneLayer[];
  readonly mask?: SceneLayer | undefined;
}

/** How a large file is made smaller as it is decoded. See `compact.ts`. */
export interface Compaction {
  /** What the file's header says. */
  readonly from: ImageInfo;
  readonly halvings: number;
  /** Its integers are decoded from sRGB first. */
  readonly linear: boolean;
}

export interface Source {
  /** Helps to recognise formats that have no signature. */
  readonly extension: string;
  /** Of its pixels in memory. */
  readonly info: ImageInfo;
  readonly compaction?: Compaction | undefined;
  /** See `OpenImage`. */
  readonly threaded: boolean;
  /** See `OpenOptions`. */
  readonly hdr?: boolean | undefined;
}

/** From composited colour to bytes. */
export interface Finish extends Values<typeof FINISH_KEYS> {
  readonly alpha: boolean;
  readonly toSrgb: boolean;
  readonly debug: boolean;
  /** The largest value that the file can hold, if pixels above it are to be counted. */
  readonly ceiling?: number | undefined;
  readonly layout: PixelLayout;
}

export interface Scene extends Values<typeof SCENE_KEYS> {
  readonly layers: readonly SceneLayer[];
  /** By content hash. */
  readonly sources: Readonly<Record<string, Source>>;
  /** Whether integer bitmaps are decoded from sRGB. */
  readonly linear: boolean;
  readonly mirrored: boolean;
  /** The width in pixels that a sprite's `size` is measured against. */
  readonly equator: number;
  readonly finish: Finish;
}
