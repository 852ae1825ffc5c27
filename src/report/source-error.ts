/** A source that cannot be decoded. It is known by its content hash. */
export class SourceError extends Error {
  readonly hash: string;
  /** The file, where the thrower's caller does not know it by its hash. */
  path?: string | undefined;

  constructor(hash: string, cause: string) {
    super(cause);
    this.hash = hash;
  }
}
