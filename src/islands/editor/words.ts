import { syntaxTree } from "@codemirror/language";
import type { EditorState } from "@codemirror/state";

/** A name of the vocabulary, as the editor's help shows it. */
export interface Word {
  readonly name: string;
  readonly module?: string;
  readonly signature: string;
  readonly summary: string;
  /** Its page in the reference. */
  readonly address: string;
  readonly keywords: readonly {
    readonly name: string;
    readonly summary: string;
    readonly choices?: readonly string[];
  }[];
}

/** The words by every name that they may be written as. */
export type Words = ReadonlyMap<string, Word>;

export function indexWords(words: readonly Word[]): Words {
  return new Map(
    words.flatMap((word) => [
      [word.name, word],
      ...(word.module ? [[`${word.module}/${word.name}`, word] as const] : []),
    ]),
  );
}

/** A name or a keyword in code. */
export interface Token {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** The name or keyword on one side of a position. There is none in prose, a string or a comment. */
export function tokenAt(state: EditorState, position: number, side: -1 | 1): Token | undefined {
  const { name, from, to } = syntaxTree(state).resolveInner(position, side);
  return /^(?:variableName|labelName|keyword)/.test(name) ? { from, to, text: state.sliceDoc(from, to) } : undefined;
}

/** The elements, from the procedure on, of the innermost call that is open at a position. A nested form is an empty string. */
export function callBefore(state: EditorState, position: number): string[] {
  const open: string[][] = [];
  syntaxTree(state).iterate({
    from: Math.max(0, position - 5000),
    to: position,
    enter({ name, from, to, type }) {
      if (type.isTop || to > position || name === "comment") return;
      if (name === "prose") open.length = 0;
      else if (name !== "bracket") open.at(-1)?.push(state.sliceDoc(from, to));
      else
        for (const character of state.sliceDoc(from, to)) {
          if (")]".includes(character)) open.pop();
          if (!"([".includes(character)) continue;
          open.at(-1)?.push("");
          open.push([]);
        }
    },
  });
  return open.at(-1) ?? [];
}
