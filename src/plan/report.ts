import type { Report } from '../definition/layers.js';
import type { Problems } from '../definition/problem.js';
import { lineOf, type Origin } from '../definition/section-reader.js';

/** Reports at the keys of a section that has already been read. */
export const reportAt = (origin: Origin, problems: Problems): Report => ({
  error: (key, message) => problems.error(lineOf(origin, key), message),
  warn: (key, message) => problems.warn(lineOf(origin, key), message),
});
