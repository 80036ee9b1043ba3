import { LispError, type Position } from "./errors.ts";
import { keyword, symbol, type Value } from "./values.ts";

const decimal = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const specialNumbers = new Map([
  ["NaN", NaN],
  ["+nan.0", NaN],
  ["Infinity", Infinity],
  ["+inf.0", Infinity],
  ["-Infinity", -Infinity],
  ["-inf.0", -Infinity],
]);
const hashWords = new Map<string, Value>([
  ["#t", true],
  ["#true", true],
  ["#f", false],
  ["#false", false],
  ["#\\space", " "],
  ["#\\newline", "\n"],
  ["#\\tab", "\t"],
]);
const escapes = new Map(Object.entries({ n: "\n", t: "\t", r: "\r", b: "\b", f: "\f", '"': '"', "\\": "\\" }));

/** A word without what typesetting did to it: dashes for the minus sign, ligatures, invisible characters. */
export function plainSpelling(word: string): string {
  if (/^[ -~]*$/.test(word)) return word;
  return word
    .replace(/[\u2010-\u2014\u2212]/g, "-")
    .replace(/\u2217/g, "*")
    .replace(/[\u200b-\u200f\u2060\u00ad]/g, "")
    .replace(/[\ufb00-\ufb06]/g, (ligature) => ligature.normalize("NFKC"))
    .normalize("NFC");
}

/** The number that a word spells, as in `-2.5`, `.5`, `1E-03` or `1/40`. */
export function readNumber(text: string): number | undefined {
  const word = plainSpelling(text);
  if (decimal.test(word)) return Number(word);
  const parts = word.split("/");
  if (parts.length === 2 && parts.every((part) => decimal.test(part))) return Number(parts[0]) / Number(parts[1]);
  return specialNumbers.get(word);
}

/** The text of a string token. A backslash that starts no escape stays, as in a Windows path. */
export function readString(token: string): string {
  return token
    .slice(1, -1)
    .replace(/\r\n?/g, "\n")
    .replace(/\\(u[\da-fA-F]{4}|[^])/g, (whole, code: string) =>
      code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (escapes.get(code) ?? whole),
    );
}

/** A number, boolean, keyword or symbol. A character such as `#\a` is a string of one. */
export function readAtom(token: string, at: () => Position): Value {
  const word = plainSpelling(token);
  const literal = readNumber(word) ?? hashWords.get(word);
  if (literal !== undefined) return literal;
  if (/^#\\.$/su.test(word)) return word.slice(2);
  if (/^:[\w-]+=/.test(word))
    throw new LispError(`A keyword takes no equals sign: write ${word.replace("=", " ").trim()}`, at());
  if (/^#?:./.test(word)) return keyword(word.slice(word.indexOf(":") + 1));
  if (word.startsWith("#"))
    throw new LispError(`${word} cannot be read. Booleans are #t and #f, and a comment starts with a semicolon.`, at());
  if (/^[a-z][\w-]*:$/i.test(word))
    throw new LispError(`A keyword has its colon in front: write :${word.slice(0, -1)}, not ${word}`, at());
  if (/[{}]/.test(word))
    throw new LispError("Braces mean nothing here. A call is written (f a b), and a vector [a b].", at());
  return symbol(word);
}

/** Whether a word is one that other languages write between its operands. */
export function isInfixWord(word: string): boolean {
  return /^(?:[-+*/^=<>]|[<>=]=|\*\*)$/.test(word);
}

/** What is wrong with such a word where it stands alone. */
export function infixProblem(word: string): string {
  return `This ${word} does nothing here. An operator comes first, inside brackets, as in (+ a b) and (define a 2).`;
}
