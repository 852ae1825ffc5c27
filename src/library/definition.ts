/** The types of a definition that is an object. It says what an INI file can, with the same keys. */

/** Rows of straight RGBA or RGB, top first. Floats are linear light, and integers are as a PNG would store them. */
export interface Pixels {
  readonly width: number;
  readonly height: number;
  readonly pixels: Float32Array | Uint8Array | Uint8ClampedArray | Uint16Array;
}

/** A path, the bytes of an image file, or pixels. */
export type Bitmap = string | Uint8Array | ArrayBuffer | Pixels;

/** Three or four numbers, or text such as `#336699` and `srgb(#336699)`. */
export type Color = string | readonly number[];

/** Text may be a range or a reference, as in a file. */
type Numeric = number | string;
type Names = string | readonly string[];
type Stops = string | readonly (readonly [angle: Numeric, color: Color])[];

/** The commonest keys are listed, so that editors offer them. Every key is checked when the definition is read. */
export interface DefinitionSection {
  readonly type?: string | undefined;
  readonly extends?: string | undefined;
  readonly layers?: Names | undefined;
  readonly width?: Numeric | undefined;
  readonly height?: Numeric | undefined;
  readonly frames?: Numeric | undefined;
  readonly bitmap?: Bitmap | undefined;
  readonly color?: Color | undefined;
  readonly stops?: Stops | undefined;
  readonly mode?: string | undefined;
  readonly opacity?: Numeric | undefined;
  readonly yaw?: Numeric | undefined;
  readonly pitch?: Numeric | undefined;
  readonly roll?: Numeric | undefined;
  readonly [key: string]: Numeric | boolean | Names | Color | Stops | Bitmap | undefined;
}

export interface ProjectSection extends DefinitionSection {
  readonly output: Names;
  readonly include?: Names | undefined;
  readonly input_path?: string | undefined;
  readonly output_path?: string | undefined;
}

/** Sections by name. Relative paths start at the current folder. */
export interface Definition {
  readonly project: ProjectSection;
  readonly [section: string]: DefinitionSection | undefined;
}
