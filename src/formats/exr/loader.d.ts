/** The part of three.js's EXRLoader that we use. `scripts/vendor-exr.js` bundles it as `loader.js`. */

export const FloatType: number;

export class EXRLoader {
  setDataType(type: number): this;
  /** With FloatType, `data` is RGBA, bottom row first. */
  parse(file: ArrayBuffer): { data: Float32Array };
}
