// In a built site the rarer words stand here as bare names, and their code is fetched when a block first uses one.
import { EngineError } from "../../../engine/kernels/errors.ts";
import type { Entry } from "../../../engine/library/entry.ts";
import { plainSpelling } from "../../../engine/lisp/atoms.ts";

/** All that the vocabulary needs to know of an entry until it is used. */
export type BareEntry = Pick<Entry, "kind" | "name" | "module">;

const waiting = new Set<{ readonly entries: readonly BareEntry[]; readonly fetch: () => Promise<readonly Entry[]> }>();

/** Gives the entries back. They are filled in, in place, by `loadWordsIn`. */
export function later(entries: readonly BareEntry[], fetch: () => Promise<readonly Entry[]>): readonly BareEntry[] {
  waiting.add({ entries, fetch });
  return entries;
}

/** Fetches the words that some code names, or all of them if it can make names up. Call it before evaluating that code. */
export async function loadWordsIn(source: string): Promise<void> {
  const words = new Set(plainSpelling(source).split(/[\s()[\]'`,@";]+/));
  const isNamed = ({ name, module }: BareEntry): boolean => words.has(module ?? name) || words.has("string->symbol");
  const loads = [...waiting]
    .filter(({ entries }) => entries.some(isNamed))
    .map(async (part) => {
      const whole = await part.fetch().catch(() => {
        throw new EngineError("A part of the engine could not be fetched. Check the connection, and reload the page.");
      });
      part.entries.forEach((entry, i) => Object.assign(entry, whole[i]));
      waiting.delete(part);
    });
  await Promise.all(loads);
}
