export interface PlanOptions {
  /** Builds these outputs alone. */
  readonly only?: readonly string[] | undefined;
  /** Takes the place of every `output_path`. */
  readonly out?: string | undefined;
  /** Each `section.key=value`, in place of the definition's own. */
  readonly set?: readonly string[] | undefined;
  /** Refuses to read or write outside this folder. */
  readonly confine?: string | undefined;
}
