/** `{ section: { key: value } }` as INI text. */
export const toIni = (sections) =>
  Object.entries(sections)
    .map(
      ([name, keys]) =>
        `[${name}]\n${Object.entries(keys)
          .map(([key, value]) => `${key}=${value}\n`)
          .join('')}`,
    )
    .join('');

/** A definition whose one output, `out`, stacks `layers` in order. */
export const oneOutput = (output, layers, spare = {}) => ({
  project: { output: 'out' },
  out: { layers: Object.keys(layers).join(','), ...output },
  ...layers,
  ...spare,
});
