/** The code of one fence, and the line of its page at which that code begins. */
export interface Fence {
  readonly code: string;
  readonly line: number;
}

/** The files that a workbook may read, by the path that it writes: each an address to fetch, or the bytes themselves. */
export type Files = Readonly<Record<string, string | Uint8Array>>;

/** All that a browser needs to run a page again and compare itself with the build. */
export interface BuiltWorkbook {
  readonly fences: readonly Fence[];
  readonly files: Files;
  /** For each fence, the fingerprint of each of its results. */
  readonly fingerprints: readonly (readonly string[])[];
}
