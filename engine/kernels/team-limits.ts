// Both TypeScript and AssemblyScript compile this file.

/** Below this many entries, waking another thread costs more than it gives. */
export const LARGE = 131072;
export const MOST_THREADS = 16;
