import { readNumber } from "../lisp/atoms.ts";
import { LispError } from "../lisp/errors.ts";
import { print, printExactNumber } from "../lisp/printer.ts";
import { keyword, LispSymbol, listOf, symbol, type Value } from "../lisp/values.ts";
import { many, optional, procedure, required, type Entry, type Group } from "./entry.ts";
import { checkSize, elementAt, stretch } from "./sequences.ts";
import * as types from "./types.ts";

const text = required(types.string, "A string.");
const radix = optional(
  types.satisfying<number>("2, 8, 10 or 16", (n) => [2, 8, 10, 16].includes(n as number)),
  "The base.",
  10,
);
const digits: Readonly<Record<number, RegExp>> = { 2: /^[+-]?[01]+$/, 8: /^[+-]?[0-7]+$/, 16: /^[+-]?[\da-f]+$/i };

function conversion(name: string, summary: string, example: string, run: (text: string) => Value): Entry {
  return procedure({ name, summary, example, positional: { text }, run: ({ text }) => run(text) });
}

function ordering(sign: string, relation: string, test: (a: string, b: string) => boolean): Entry {
  return procedure({
    name: `string${sign}?`,
    summary: `Whether each string ${relation} the next, by the codes of their characters.`,
    example: `(string${sign}? "ice" "water")\n;=> ${test("ice", "water") ? "#t" : "#f"}`,
    positional: { text },
    rest: { others: text },
    run: ({ text, others }) => others.every((other, i) => test(i === 0 ? text : others[i - 1], other)),
  });
}

function affix(name: string, verb: string, example: string, test: (text: string, part: string) => boolean): Entry {
  return procedure({
    name,
    summary: `Whether a string ${verb} with a part.`,
    example: `(${name} ${example} "plate.msh")\n;=> #t`,
    positional: { part: required(types.string, "What to look for."), text },
    run: ({ part, text }) => test(text, part),
  });
}

function joined(parts: readonly string[], separator: string): string {
  checkSize(parts.reduce((size, part) => size + part.length + separator.length, 0));
  return parts.join(separator);
}

export const strings: Group = {
  title: "Strings and symbols",
  summary: "A string never changes. There is no type for characters: one is a string of length 1.",
  entries: [
    procedure({
      name: "string-append",
      summary: "Strings joined end to end.",
      example: `(string-append "run-" (number->string 3))\n;=> "run-3"`,
      rest: {
        strings: many(
          { ...types.string, advise: () => " Turn it into one with number->string, or use string." },
          "Strings.",
        ),
      },
      run: ({ strings }) => joined(strings, ""),
    }),
    procedure({
      name: "string",
      summary: "Any values as one string, each as `display` shows it.",
      example: `(string "Re = " 100 " at " [0.5 1])\n;=> "Re = 100 at [0.5 1]"`,
      rest: { values: many(types.anything, "Any values.") },
      run: ({ values }) =>
        joined(
          values.map((value) => print(value, { bare: true })),
          "",
        ),
    }),
    procedure({
      name: "make-string",
      summary: "A string, repeated.",
      example: `(make-string 3 "-")\n;=> "---"`,
      positional: {
        count: required(types.natural, "How many times."),
        fill: optional(types.string, "What to repeat.", " "),
      },
      run: ({ count, fill }) => (checkSize(count * fill.length) > 0 ? fill.repeat(count) : ""),
    }),
    conversion(
      "string-length",
      "The number of characters.",
      `(string-length "Péclet")\n;=> 6`,
      (text) => Array.from(text).length,
    ),
    procedure({
      name: "string-ref",
      summary: "The character at an index, as a string.",
      example: `(string-ref "flux" 3)\n;=> "x"`,
      positional: { text, index: required(types.integer, "Counted from 0.") },
      run: ({ text, index }) => elementAt(Array.from(text), index, "string-ref"),
    }),
    procedure({
      name: "substring",
      summary: "Part of a string.",
      example: `(substring "workbook" 0 4)\n;=> "work"`,
      positional: {
        text,
        start: required(types.natural, "The index of its first character."),
        end: optional(types.natural, "The index after its last. Without it, the part runs to the end."),
      },
      run: ({ text, start, end }) => stretch(Array.from(text), start, end, "substring").join(""),
    }),
    procedure({
      name: "string-contains",
      summary: "The index at which a part first stands in a string, or `#f`.",
      example: `(string-contains "workbook" "book")\n;=> 4`,
      positional: { text, part: required(types.string, "What to look for.") },
      run: ({ text, part }) => text.includes(part) && Array.from(text.slice(0, text.indexOf(part))).length,
    }),
    procedure({
      name: "string-join",
      summary: "Strings joined, with a separator between them.",
      example: `(string-join '("a" "b") ", ")\n;=> "a, b"`,
      positional: {
        strings: required(types.vectorOf(types.string, "a list or vector of strings"), "The strings."),
        separator: optional(types.string, "What goes between them.", " "),
      },
      run: ({ strings, separator }) => joined(strings, separator),
    }),
    procedure({
      name: "string-split",
      summary: "The list of a string's parts.",
      example: `(string-split "a,b" ",")\n;=> ("a" "b")`,
      positional: { text, separator: optional(types.string, "What stands between them. Without it, any white space.") },
      run: ({ text, separator }) =>
        listOf(separator === undefined ? (text.match(/\S+/g) ?? []) : text.split(separator)),
    }),
    conversion(
      "string-trim",
      "A string without the white space at its ends.",
      `(string-trim " dye ")\n;=> "dye"`,
      (text) => text.trim(),
    ),
    conversion("string-upcase", "A string in capitals.", `(string-upcase "cfd")\n;=> "CFD"`, (text) =>
      text.toUpperCase(),
    ),
    conversion("string-downcase", "A string in small letters.", `(string-downcase "CFD")\n;=> "cfd"`, (text) =>
      text.toLowerCase(),
    ),
    conversion(
      "string-copy",
      "The same string, since none ever changes.",
      `(string-copy "dye")\n;=> "dye"`,
      (text) => text,
    ),
    affix("string-prefix?", "starts", '"plate"', (text, part) => text.startsWith(part)),
    affix("string-suffix?", "ends", '".msh"', (text, part) => text.endsWith(part)),
    conversion("string-null?", "Whether a string is empty.", `(string-null? "")\n;=> #t`, (text) => text === ""),
    ordering("=", "is the same as", (a, b) => a === b),
    ordering("<", "comes before", (a, b) => a < b),
    ordering(">", "comes after", (a, b) => a > b),
    ordering("<=", "does not come after", (a, b) => a <= b),
    ordering(">=", "does not come before", (a, b) => a >= b),
    procedure({
      name: "number->string",
      summary: "A number with all the digits that it needs to be read back. For fewer, see `format-numbers`.",
      example: `(number->string 1/8)\n;=> "0.125"`,
      positional: { number: required(types.anyNumber, "A number."), radix },
      run({ number, radix }) {
        if (radix === 10) return printExactNumber(number);
        if (Number.isInteger(number)) return number.toString(radix);
        throw new LispError(`number->string: only a whole number can be written in base ${radix}.`);
      },
    }),
    procedure({
      name: "string->number",
      summary: "The number that a string spells, or `#f`.",
      example: `(string->number "1e-3")\n;=> 0.001\n(string->number "one")\n;=> #f`,
      positional: { text, radix },
      run: ({ text, radix }) =>
        radix === 10 ? (readNumber(text) ?? false) : digits[radix].test(text) && parseInt(text, radix),
    }),
    conversion("string->list", "The list of a string's characters.", `(string->list "xy")\n;=> ("x" "y")`, (text) =>
      listOf(Array.from(text)),
    ),
    procedure({
      name: "list->string",
      summary: "A string from a list of its characters.",
      example: `(list->string '("x" "y"))\n;=> "xy"`,
      positional: { characters: required(types.vectorOf(types.string, "a list of strings"), "The characters.") },
      run: ({ characters }) => joined(characters, ""),
    }),
    conversion("string->symbol", "The symbol with a name.", `(string->symbol "dye")\n;=> dye`, symbol),
    procedure({
      name: "symbol->string",
      summary: "A symbol's name.",
      example: `(symbol->string 'dye)\n;=> "dye"`,
      positional: { symbol: required(types.instanceOf(LispSymbol, "a symbol"), "A symbol.") },
      run: ({ symbol }) => symbol.name,
    }),
    conversion("string->keyword", "The keyword with a name.", `(string->keyword "inlet")\n;=> :inlet`, keyword),
    procedure({
      name: "keyword->string",
      summary: "A keyword's name, without its colon.",
      example: `(keyword->string :inlet)\n;=> "inlet"`,
      positional: { keyword: required(types.name, "A keyword.") },
      run: ({ keyword }) => keyword,
    }),
    procedure({
      name: "gensym",
      summary: "A new symbol that is no other, for a macro's own variables.",
      example: `(eq? (gensym) (gensym))\n;=> #f`,
      positional: { name: optional(types.anything, "How it prints.", "g") },
      run: ({ name }) => new LispSymbol(print(name, { bare: true })),
    }),
  ],
};
