/** A piece of source text. An `unclosed` one is a string or block comment that runs to the end. */
export interface Token {
  readonly kind: (typeof patterns)[number][0] | "end";
  readonly start: number;
  readonly end: number;
}

// A word processor's curly quotes stand for straight ones, and its invisible characters for nothing.
const blank = /[\s\u200b-\u200f\u2060\u00ad]*/y;
const patterns = [
  ["open", /#?\(|\[/y],
  ["close", /[)\]]/y],
  ["comment", /;[^\r\n]*|#\|[^]*?\|#/y],
  ["string", /"[^"\\]*(?:\\[^][^"\\]*)*"|[“”„][^"“”\\]*(?:\\[^][^"“”\\]*)*["“”]/y],
  ["unclosed", /(?:["“”„]|#\|)[^]*/y],
  ["prefix", /['‘’`]|,@?|#;/y],
  ["atom", /#\\[^][a-z]*|[^\s()[\];"“”„,`]+/uy],
] as const;

/** The first token at or after an offset. */
export function tokenAt(text: string, offset: number): Token {
  blank.lastIndex = offset;
  blank.test(text);
  const start = blank.lastIndex;
  for (const [kind, pattern] of patterns) {
    pattern.lastIndex = start;
    if (pattern.test(text)) return { kind, start, end: pattern.lastIndex };
  }
  return { kind: "end", start, end: start };
}

/** Where the form that starts at an offset ends, or `undefined` if it never does. Brackets need only balance. */
export function endOfForm(text: string, offset: number, onToken?: (token: Token) => void): number | undefined {
  let depth = 0;
  for (let token = tokenAt(text, offset); ; token = tokenAt(text, token.end)) {
    if (token.kind === "end" || token.kind === "unclosed") return undefined;
    onToken?.(token);
    if (token.kind === "open") depth++;
    else if (token.kind === "close") depth--;
    if (depth <= 0 && token.kind !== "prefix" && token.kind !== "comment") return token.end;
  }
}
