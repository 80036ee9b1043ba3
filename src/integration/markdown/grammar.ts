import type { LanguageRegistration } from "shiki/core";
import { numberPattern, specialForms } from "../../results/syntax.ts";

const word = String.raw`[^\s()\[\]";'\`,][^\s()\[\]";]*`;
const wordEnd = String.raw`(?![^\s()\[\]";])`;

/** The workbook's Lisp as a TextMate grammar, for Shiki or an editor. */
export const workbookGrammar: LanguageRegistration = {
  name: "workbook",
  scopeName: "source.workbook",
  repository: {},
  patterns: [
    { name: "markup.inserted.output.workbook", begin: ";=>.*$", end: String.raw`^(?!\s*;  )`, patterns: [] },
    { name: "comment.line.semicolon.workbook", match: ";.*$" },
    { name: "string.quoted.double.workbook", begin: '"', end: '"', patterns: [{ match: String.raw`\\.` }] },
    { name: "constant.numeric.workbook", match: `(?:${numberPattern}|#t|#f)${wordEnd}` },
    { name: "entity.other.attribute-name.workbook", match: `:${word}` },
    {
      name: "keyword.control.workbook",
      match: `(?<=\\()(?:${specialForms.join("|").replaceAll("*", "\\*")})${wordEnd}`,
    },
    { name: "entity.name.function.workbook", match: `(?<=\\()${word}` },
    { name: "variable.other.workbook", match: word },
    { name: "punctuation.bracket.workbook", match: String.raw`[()\[\]'\`]|,@?` },
  ],
};
