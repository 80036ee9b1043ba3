import { readAtom, readString } from "./atoms.ts";
import { LispError, type Position } from "./errors.ts";
import { tokenAt, type Token } from "./lexer.ts";
import { Lines } from "./lines.ts";
import { LispSymbol, listOf, nil, Pair, symbol, type Value } from "./values.ts";

/** The most brackets that may be open at once. */
export const nestingLimit = 400;

/** Where each list and vector that was read opened. */
const openings = new WeakMap<object, Position>();
/** Where the symbol that a pair holds stood, and where those in a vector did. */
const symbolPlaces = new WeakMap<Pair, Position>();
const elementPlaces = new WeakMap<readonly Value[], (Position | undefined)[]>();

/** Where a list or vector stood in the source, if it came from there. */
export function openingOf(form: Value): Position | undefined {
  return typeof form === "object" ? openings.get(form) : undefined;
}

/** Where the symbols among the elements of a list or vector stood. */
export function placesIn(form: Pair | readonly Value[]): (Position | undefined)[] {
  if (!(form instanceof Pair)) return elementPlaces.get(form) ?? [];
  const places = [];
  for (let pair: Value = form; pair instanceof Pair; pair = pair.cdr) places.push(symbolPlaces.get(pair));
  return places;
}

const prefixes: Record<string, string> = { "`": "quasiquote", ",": "unquote", ",@": "unquote-splicing" };
const dot = symbol(".");
/** Thousands set apart by a thin space, or by any before a zero; or a name with an index. */
const splitValue = /^(?:[+−-]?[1-9]\d{0,2}(?:[\u2009\u202f]\d|[ \u00a0]0)\d\d(?!\d)|\p{L}[\p{L}\d_-]*\[-?\w+\])/u;

class Reader {
  readonly #text: string;
  readonly #lines: Lines;
  #previous: Token = { kind: "end", start: 0, end: 0 };
  #depth = 0;
  #templates = 0;

  constructor(text: string, lines: Lines) {
    this.#text = text;
    this.#lines = lines;
  }

  #spelling({ start, end }: Token): string {
    return this.#text.slice(start, end);
  }

  #fault(message: string, token: Token): LispError {
    return new LispError(message, this.#lines.positionAt(token.start));
  }

  /** A comma is an unquote where a template could have one. Elsewhere it separates, as in `[0.3, 0.1]`. */
  #separates(comma: Token, previous: Token): boolean {
    const after = this.#text.slice(comma.end, comma.end + 40);
    if (/^[\s)\]]/.test(after)) return true;
    if (this.#templates > 0 || previous.end < comma.start || previous.kind === "open") return false;
    const whole = this.#spelling(previous);
    const fraction = /^\d+(?![\d.])/.exec(after);
    if (fraction && /^[+−-]?\d+$/.test(whole))
      throw this.#fault(
        `${whole},${fraction[0]} could be one number or two. Write a decimal with a point, and separate numbers with spaces.`,
        previous,
      );
    return previous.kind !== "end" && previous.kind !== "prefix";
  }

  /** Refuses what would be read as two values though one was meant: `10 000`, or `v[0]`. */
  #refuseSplit(previous: Token, token: Token): void {
    if (previous.kind !== "atom" || token.start > previous.end + 1) return;
    const [pair] = splitValue.exec(this.#text.slice(previous.start, token.end + 20)) ?? [];
    if (!pair) return;
    const advice = pair.endsWith("]")
      ? "would be two values. For an element, write (vector-ref v 0); for two values, put a space between them."
      : "could be one number or two. Write a number with no space in it.";
    throw this.#fault(`${pair} ${advice}`, previous);
  }

  /** The next token that means something. */
  next(): Token {
    for (;;) {
      const previous = this.#previous;
      const token = (this.#previous = tokenAt(this.#text, previous.end));
      this.#refuseSplit(previous, token);
      const spelling = token.kind === "prefix" ? this.#spelling(token) : "";
      if (spelling === "#;") this.#formAfter(token);
      else if (token.kind !== "comment" && !(spelling === "," && this.#separates(token, previous))) return token;
    }
  }

  form(token: Token): Value {
    const spelling = this.#spelling(token);
    if (token.kind === "atom") return readAtom(spelling, () => this.#lines.positionAt(token.start));
    if (token.kind === "string") return readString(spelling);
    if (token.kind === "close") throw this.#fault(`This ${spelling} closes nothing.`, token);
    if (token.kind === "unclosed")
      throw this.#fault(`This ${spelling.startsWith("#") ? "comment" : "string"} is never closed.`, token);
    if (token.kind === "open") {
      const form = this.#nested(token, () => this.#bracketed(token));
      if (typeof form === "object" && form !== nil) openings.set(form, this.#lines.positionAt(token.start));
      return form;
    }
    if (spelling === "`") this.#templates++;
    const form = this.#formAfter(token);
    if (spelling === "`") this.#templates--;
    return listOf([symbol(prefixes[spelling] ?? "quote"), form]);
  }

  #nested(token: Token, read: () => Value): Value {
    if (++this.#depth > nestingLimit) throw this.#fault(`Forms are nested more than ${nestingLimit} deep.`, token);
    const form = read();
    this.#depth--;
    return form;
  }

  #formAfter(prefix: Token): Value {
    return this.#nested(prefix, () => {
      const token = this.next();
      if (token.kind !== "end" && token.kind !== "close") return this.form(token);
      throw this.#fault(`This ${this.#spelling(prefix)} needs a form after it.`, prefix);
    });
  }

  #bracketed(open: Token): Value {
    const opener = this.#spelling(open);
    const closer = opener === "[" ? "]" : ")";
    const items: Value[] = [];
    const places: (Position | undefined)[] = [];
    let token = this.next();
    for (; token.kind !== "close"; token = this.next()) {
      if (token.kind === "end") throw this.#fault(`This ${opener} is never closed: a ${closer} is missing.`, open);
      const item = this.form(token);
      if (item instanceof LispSymbol) places[items.length] = this.#lines.positionAt(token.start);
      items.push(item);
    }
    if (this.#spelling(token) !== closer) {
      const { line, column } = this.#lines.positionAt(token.start);
      const found = `${this.#spelling(token)} on line ${line}, column ${column}`;
      throw this.#fault(`This ${opener} needs a ${closer}, but meets the ${found}.`, open);
    }
    const dotted = items.indexOf(dot);
    if (dotted >= 0 && (opener !== "(" || dotted === 0 || dotted !== items.length - 2))
      throw this.#fault("A dot may stand only before the last element of a list, as in (a . b).", open);
    if (opener !== "(") {
      elementPlaces.set(items, places);
      return items;
    }
    const list = dotted < 0 ? listOf(items) : listOf(items.slice(0, dotted), items[dotted + 1]);
    for (let i = 0, pair = list; pair instanceof Pair; pair = pair.cdr, i++) {
      const place = places[i];
      if (place) symbolPlaces.set(pair, place);
    }
    return list;
  }
}

/** A form with the place where it starts. */
export interface Located {
  readonly form: Value;
  readonly at: Position;
}

/** All the forms in a text, as data. */
export function read(text: string, lines: Lines = new Lines(text)): Located[] {
  const reader = new Reader(text, lines);
  const forms: Located[] = [];
  for (let token = reader.next(); token.kind !== "end"; token = reader.next())
    forms.push({ form: reader.form(token), at: lines.positionAt(token.start) });
  return forms;
}
