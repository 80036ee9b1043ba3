import { HighlightStyle, StreamLanguage, type StreamParser, type StringStream } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import { numberPattern, specialForms } from "../../results/syntax.ts";

/** An open bracket, and the column at which its further lines begin. */
interface Bracket {
  readonly indent: number;
  /** How many of its elements have begun. */
  readonly count: number;
  /** Whether its lines go under its first argument, as in a call, rather than two columns in. */
  readonly aligns: boolean;
  readonly isList: boolean;
  readonly outer?: Bracket;
}

/** Where the reading of some code has got to. */
export interface State {
  bracket?: Bracket;
  inString: boolean;
}

const number = new RegExp(`^(?:${numberPattern})$`);
const alignedForms = new Set(["if", "and", "or", "cond"]);

function readString(stream: StringStream, state: State): string {
  state.inString = !stream.match(/^(?:[^"\\]|\\.)*"/);
  if (state.inString) stream.skipToEnd();
  return "string";
}

function token(stream: StringStream, state: State): string | null {
  if (state.inString) return readString(stream, state);
  if (stream.eatSpace()) return null;
  if (stream.match(/^;=>.*/)) return "meta";
  if (stream.match(/^;.*/)) return "comment";
  if (stream.match(/^[)\]]/)) {
    state.bracket = state.bracket?.outer;
    return "bracket";
  }
  if (stream.match(/^(?:['`]|,@?)/)) return "bracket";
  const within = state.bracket;
  if (within) {
    const indent = within.aligns && within.count === 1 ? stream.column() : within.indent;
    state.bracket = { ...within, indent, count: within.count + 1 };
  }
  const isHead = within?.isList && within.count === 0;
  if (stream.eat('"')) return readString(stream, state);
  if (stream.match(/^[([]/)) {
    const isList = stream.current() === "(";
    if (isHead) state.bracket = { ...state.bracket!, indent: stream.column() };
    state.bracket = {
      indent: stream.column() + (isList ? 2 : 1),
      count: 0,
      aligns: false,
      isList,
      outer: state.bracket,
    };
    return "bracket";
  }
  stream.match(/^[^\s()[\]";]+/);
  const word = stream.current();
  if (number.test(word) || word === "#t" || word === "#f") return "number";
  if (word.startsWith(":")) return "labelName";
  if (!isHead) return "variableName";
  state.bracket = { ...state.bracket!, aligns: alignedForms.has(word) };
  return specialForms.includes(word) ? "keyword" : "variableName.function";
}

/** The workbook's Lisp, for CodeMirror: tokens and indenting. */
export const workbookParser = {
  name: "workbook",
  startState: (): State => ({ inString: false }),
  token,
  indent: (state: State): number | null => (state.inString ? null : (state.bracket?.indent ?? 0)),
  languageData: { commentTokens: { line: ";;" }, closeBrackets: { brackets: ["(", "[", '"'] }, wordChars: "-!?*/<>=" },
} satisfies StreamParser<State>;

export const workbookLanguage: StreamLanguage<State> = StreamLanguage.define<State>(workbookParser);

/** The same classes as the build gives to code, so that nothing changes colour when editing begins. */
export const workbookHighlighting: HighlightStyle = HighlightStyle.define([
  { tag: tags.comment, class: "flux-comment" },
  { tag: tags.meta, class: "flux-output" },
  { tag: tags.string, class: "flux-string" },
  { tag: tags.number, class: "flux-number" },
  { tag: tags.labelName, class: "flux-keyword" },
  { tag: tags.keyword, class: "flux-form" },
  { tag: tags.function(tags.variableName), class: "flux-call" },
  { tag: tags.variableName, class: "flux-name" },
  { tag: tags.bracket, class: "flux-bracket" },
]);
