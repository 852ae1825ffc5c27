/** What only shows once sources are decoded and passes have run, and that the user should hear of. */

/** The layer is known by its type and the hash of its source. */
export type SourceFinding = { readonly layerType: string; readonly source: string } & (
  { readonly message: string } | { readonly nonFinite: number }
);

/** Some cells of the pass with this key had no finite colour. */
export interface PassFinding {
  readonly pass: string;
  readonly nonFinite: number;
}

export type Finding = SourceFinding | PassFinding;

/** Holds each finding once, however many faces, passes or workers come upon it. */
export class Findings {
  readonly #byContent = new Map<string, Finding>();

  add(findings: readonly Finding[]): void {
    for (const finding of findings) this.#byContent.set(JSON.stringify(Object.entries(finding).sort()), finding);
  }

  /** In an order that does not depend on the schedule. */
  list(): Finding[] {
    return [...this.#byContent.keys()].sort().map((content) => this.#byContent.get(content)!);
  }
}
