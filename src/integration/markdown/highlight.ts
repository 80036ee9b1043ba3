import type { ElementContent } from "hast";
import { h } from "hastscript";
import { createHighlighterCoreSync, type ThemedToken } from "shiki/core";
import { createJavaScriptRegexEngine } from "shiki/engine/javascript";
import { indentOf } from "../../results/syntax.ts";
import { workbookGrammar } from "./grammar.ts";

/** The class, less its prefix, that the style sheet colours for each scope. */
const roles = {
  "markup.inserted": "output",
  comment: "comment",
  string: "string",
  constant: "number",
  "entity.other": "keyword",
  keyword: "form",
  "entity.name": "call",
  variable: "name",
  punctuation: "bracket",
};

/** Its theme's colours are only the names of roles, so that one style sheet serves light, dark and the editor. */
const highlighter = createHighlighterCoreSync({
  engine: createJavaScriptRegexEngine(),
  langs: [workbookGrammar],
  themes: [
    {
      name: "roles",
      settings: Object.entries(roles).map(([scope, role]) => ({ scope, settings: { foreground: `var(--${role})` } })),
    },
  ],
});

/** Code as lines of coloured spans, whose text is exactly the code. `addressOf` may give a name a link. */
export function highlight(code: string, addressOf: (name: string) => string | undefined): ElementContent[] {
  const lines = highlighter.codeToTokensBase(code, { lang: "workbook", theme: "roles", tokenizeTimeLimit: 0 });
  const spanOf = ({ content, color = "" }: ThemedToken): ElementContent | string => {
    const role = /^var\(--(\w+)\)$/.exec(color)?.[1];
    const href = role === "call" || role === "form" ? addressOf(content) : undefined;
    // Hundreds of links would make the page a trial for whoever moves through it by Tab.
    if (href) return h("a", { class: `flux-${role}`, href, tabindex: -1 }, content);
    // A plain name needs a span only so that it does not break at a hyphen.
    return role && (role !== "name" || content.includes("-")) ? h("span", { class: `flux-${role}` }, content) : content;
  };
  return lines.map((tokens, line) => {
    const indent = indentOf(tokens.map(({ content }) => content).join(""));
    const style = indent > 0 ? `--indent:${indent}` : undefined;
    return h("span", { class: "flux-line", style }, tokens.map(spanOf), line + 1 < lines.length ? "\n" : []);
  });
}
