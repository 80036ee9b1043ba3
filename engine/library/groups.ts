import type { Group } from "./entry.ts";

/** The whole vocabulary, in the order of the reference pages. */
export const groups: readonly Group[] = [];
