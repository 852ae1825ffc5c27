import type { ImageTags, OpenImage } from './image.js';

/** Adds to what an image's tags say. Warnings accumulate, and a tag with nothing to say is left out. */
export function withTags(image: OpenImage, ...more: readonly ImageTags[]): OpenImage {
  const all = [image.tags ?? {}, ...more];
  const warnings = all.flatMap((tags) => tags.warnings ?? []);
  const entries = [...all, { warnings }]
    .flatMap((tags) => Object.entries(tags))
    .filter(([key, value]) => (key === 'warnings' ? warnings.length > 0 : value !== undefined));
  return entries.length > 0 ? { ...image, tags: Object.fromEntries(entries) } : image;
}
