import type { Plugin } from "vite";
import { isInLibrary } from "./deferred-words.ts";

/** As much of a node of a syntax tree as is needed here. */
interface Node {
  readonly type?: string;
  readonly start: number;
  readonly end: number;
  readonly name?: string;
  readonly key?: Node;
  readonly value?: Node;
  readonly shorthand?: boolean;
  readonly method?: boolean;
  readonly callee?: Node;
  readonly arguments?: readonly Node[];
}

/** The text that only the reference pages read. What a required argument is for stays, since an error may quote it. */
function manualIn(node: Node, code: string): Node[] {
  const { type, key, value, shorthand, method, callee } = node;
  if (type === "Property" && !shorthand && !method && ["summary", "example"].includes(key!.name ?? "")) return [value!];
  if (type === "CallExpression" && ["optional", "many"].includes(callee!.name ?? ""))
    return node.arguments!.slice(1, 2);
  // An entry that a helper makes has its summary and its example as the last two arguments.
  const texts = (node.arguments ?? []).slice(-2).filter(({ start }) => /["'`]/.test(code[start]));
  if (texts.length === 2 && /(\\n|\n);=>/.test(code.slice(texts[1].start, texts[1].end))) return texts;
  return Object.values(node).flatMap((child: unknown) =>
    child && typeof child === "object" ? manualIn(child as Node, code) : [],
  );
}

/** Leaves the library's summaries and examples out of the worker, which never shows them. */
export function withoutManual(): Plugin {
  return {
    name: "fluxbook:without-manual",
    enforce: "post",
    transform(code, id) {
      if (!isInLibrary(id)) return undefined;
      const spans = manualIn(this.parse(code) as Node, code).sort((a, b) => b.start - a.start);
      return {
        code: spans.reduce((text, { start, end }) => `${text.slice(0, start)}""${text.slice(end)}`, code),
        map: null,
      };
    },
  };
}
