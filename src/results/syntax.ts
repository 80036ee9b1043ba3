// What the build's highlighter and the editor must agree on.

/** The words that begin a special form. */
export const specialForms: readonly string[] = (
  "define define-macro lambda if cond else case when unless and or let let* letrec letrec* do begin set! " +
  "quote quasiquote import"
).split(" ");

/** A decimal or a fraction, as the source of a regular expression. */
export const numberPattern: string = String.raw`[+-]?(?:\d+/\d+|(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)`;

/** How many spaces a line begins with. What does not fit on it continues a little further in than that. */
export function indentOf(line: string): number {
  return /^ */.exec(line)![0].length;
}
