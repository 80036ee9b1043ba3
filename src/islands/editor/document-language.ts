import { StreamLanguage, type StringStream } from "@codemirror/language";
import { tags } from "@lezer/highlight";
import { workbookParser, type State } from "./language.ts";

interface DocumentState {
  /** The backticks or tildes that opened the fence that this is in. */
  fence?: string;
  /** Set inside a workbook fence or a `j(…)` block. */
  code?: State;
}

const fenceLine = /^[\s>]*(`{3,}|~{3,})\s*([^\s`]*)[^`]*$/;

function fenceToken(stream: StringStream, state: DocumentState): boolean {
  const [, mark, language] = fenceLine.exec(stream.string) ?? [];
  if (!mark || (state.fence && (language || !mark.startsWith(state.fence)))) return false;
  state.code = !state.fence && language.toLowerCase() === "workbook" ? workbookParser.startState() : undefined;
  state.fence = state.fence ? undefined : mark;
  stream.skipToEnd();
  return true;
}

function token(stream: StringStream, state: DocumentState): string | null {
  if (stream.sol() && fenceToken(stream, state)) return "prose";
  // A block that is still unclosed ends where the next begins.
  if (!state.fence && stream.sol() && stream.match(/^j\(/, false)) state.code = undefined;
  if (state.code) {
    const type = workbookParser.token(stream, state.code);
    if (!state.fence && !state.code.bracket) state.code = undefined;
    return type;
  }
  if (state.fence) stream.skipToEnd();
  else if (stream.match(/^;=>.*/)) return "meta";
  else if (stream.match(/^j(?=\()/)) state.code = workbookParser.startState();
  else if (!stream.match(/^(?:(`+).*?\1|[\p{L}\p{N}\p{M}_]+|\s+)/u)) stream.next();
  return "prose";
}

/** A whole workbook, for CodeMirror: prose, with Lisp in its fences and its `j(…)` blocks. */
export const documentLanguage: StreamLanguage<DocumentState> = StreamLanguage.define<DocumentState>({
  name: "workbook document",
  startState: () => ({}),
  copyState: ({ fence, code }) => ({ fence, code: code && { ...code } }),
  token,
  indent({ code, fence }) {
    const column = code ? workbookParser.indent(code) : null;
    // A block that begins far into a line of prose has nothing to line up with.
    return column !== null && !fence && column > 40 ? 2 : column;
  },
  tokenTable: { prose: tags.content },
  languageData: workbookParser.languageData,
});
