/** Skyloom as a library. What is exported here keeps working in later releases; nothing else is public. */
export { build } from './scheduler/build.js';
export { check, type CheckOptions } from './scheduler/check.js';
export type { BuildEvent, BuildResult, Diagnostic, OutputResult, ProjectResult } from './scheduler/events.js';
export { DefinitionError, render, type RenderedImage, type RenderOptions } from './scheduler/render.js';
export type { BuildOptions } from './scheduler/options.js';
