/** Skyloom as a library. What is exported here keeps working in later releases; nothing else is public. */
export { build } from './library/build.js';
export { check, type CheckOptions } from './library/check.js';
export { convert } from './library/convert.js';
export type { ConvertOptions } from './library/convert-options.js';
export type { Bitmap, Definition, DefinitionSection, Pixels } from './library/definition.js';
export { info, type ImageFacts, type InfoOptions } from './library/info.js';
export type { BuildEvent, BuildResult, Diagnostic, OutputResult, ProjectResult } from './report/events.js';
export { DefinitionError, render, type RenderedImage, type RenderOptions } from './library/render.js';
export type { BuildOptions } from './batch/options.js';
