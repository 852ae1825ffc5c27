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
} as const;
