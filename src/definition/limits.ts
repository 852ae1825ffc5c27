/** What a definition may ask for. All of it is checked before anything large is allocated. */
export const LIMITS = {
  definitionBytes: 16 * 2 ** 20,
  imageWidth: 32768,
  imageHeight: 16384,
  faceSize: 16384,
  supersampling: 16,
  groupDepth: 128,
  /** In one output, with groups written out: a layer counts each time it is used. */
  layers: 10_000,
  /** In one project. Their names have four digits. */
  frames: 10_000,
  /** In one project: the frames of each output, times its layers. */
  frameLayers: 100_000,
  /** In one `A..B..C`. */
  keyframes: 1000,
  /** Files in one project, however they are reached. */
  includes: 256,
  /** Of a chain of `extends`, and of references to references. */
  reuseDepth: 128,
  /** Of one value, once its references are written out. */
  expandedCharacters: 65_536,
} as const;
