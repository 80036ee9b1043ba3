import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { syntaxTree } from "@codemirror/language";
import type { EditorState, Extension } from "@codemirror/state";
import { hoverTooltip, type Tooltip } from "@codemirror/view";
import { element } from "../dom.ts";
import { callBefore, tokenAt, type Token, type Word, type Words } from "./words.ts";

function card(heading: string, summary: string, address?: string): HTMLElement {
  const parts = summary.split("`").map((part, i) => (i % 2 ? element("code", {}, part) : part));
  const link = address ? [" ", element("a", { href: address, target: "_blank" }, "Reference")] : [];
  return element(
    "div",
    { class: "flux-help" },
    element("p", {}, element("code", {}, heading)),
    element("p", {}, ...parts, ...link),
  );
}

/** The names that a workbook defines, each with the start of its definition. */
function definitionsIn(state: EditorState): Map<string, string> {
  const found = state.doc.toString().matchAll(/\(define(?:-macro|-syntax)?\s+\(?([^\s()[\]]+).{0,120}/g);
  return new Map(Array.from(found, ([definition, name]) => [name, definition]));
}

function keywordsFor(call: readonly string[], words: Words): Completion[] {
  const keywords = words.get(call[0])?.keywords ?? [];
  const choices = keywords.find(({ name }) => `:${name}` === call.at(-1))?.choices;
  if (choices) return choices.map((choice) => ({ label: `:${choice}` }));
  return keywords
    .filter(({ name }) => !call.includes(`:${name}`))
    .map(({ name, summary }, i) => ({ label: `:${name}`, boost: -i, info: () => card(`:${name}`, summary) }));
}

function namesIn(state: EditorState, words: Words): Completion[] {
  const [own, text] = [definitionsIn(state), state.doc.toString()];
  // A module's names are offered in the way that the workbook imports them.
  const isOffered = (name: string, { module }: Word): boolean =>
    !module || name.startsWith(`${module}/`) !== text.includes(`(import "${module}" "")`);
  return [
    ...Array.from(own, ([label, definition]) => ({
      label,
      boost: 1,
      info: () => card(definition, "Defined in this workbook."),
    })),
    ...[...words]
      .filter(([name, word]) => !own.has(name) && isOffered(name, word))
      .map(([label, { signature, summary }]) => ({ label, info: () => card(signature, summary) })),
  ];
}

function complete({ state, pos, explicit }: CompletionContext, words: Words): CompletionResult | null {
  const token = tokenAt(state, pos, -1);
  const from = token?.from ?? pos;
  const call = callBefore(state, from);
  if (token?.text.startsWith(":")) return { from, options: keywordsFor(call, words), validFor: /^:[\w-]*$/ };
  const isCode = !/^(?:prose|string|comment|meta)$/.test(syntaxTree(state).resolveInner(pos, -1).name);
  const isNewName = call.length === 1 && call[0] === "define";
  if (explicit ? !isCode : !token || isNewName || !/^[a-z]./i.test(token.text)) return null;
  return {
    from,
    options: [...(token ? [] : keywordsFor(call, words)), ...namesIn(state, words)],
    validFor: /^[^\s()[\]:]+$/,
  };
}

function helpOn({ from, text }: Token, state: EditorState, words: Words): HTMLElement | undefined {
  if (text.startsWith(":")) {
    const callee = words.get(callBefore(state, from)[0]);
    const keyword = callee?.keywords.find(({ name }) => `:${name}` === text);
    return keyword && card(text, keyword.summary, callee!.address);
  }
  const [definition, word] = [definitionsIn(state).get(text), words.get(text)];
  return definition
    ? card(definition, "Defined in this workbook.")
    : word && card(word.signature, word.summary, word.address);
}

/** Completion of names, keywords and their choices, and help on whatever the pointer rests on. */
export function help(words: () => Promise<Words>): Extension {
  return [
    autocompletion({ icons: false, override: [async (context) => complete(context, await words())] }),
    hoverTooltip(async ({ state }, position, side): Promise<Tooltip | null> => {
      const token = tokenAt(state, position, side);
      const dom = token && helpOn(token, state, await words());
      return dom ? { pos: token.from, end: token.to, above: true, create: () => ({ dom }) } : null;
    }),
  ];
}
