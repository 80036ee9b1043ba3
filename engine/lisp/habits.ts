// What people write here because they write it in other languages.

const foreignWords = new Map(
  Object.entries({
    true: "#t",
    True: "#t",
    false: "#f",
    False: "#f",
    nil: "'()",
    null: "'()",
    "==": "=",
    "!=": "(not (= a b))",
    "&&": "and",
    "||": "or",
    "**": "expt",
    "^": "expt",
    "%": "modulo",
    "×": "*",
    "÷": "/",
    "≤": "<=",
    "≥": ">=",
    def: "define",
    defun: "define",
    defmacro: "define-macro",
    fn: "lambda",
    print: "display",
    len: "length",
    mod: "modulo",
    ln: 'log, after (import "maths" "")',
    π: 'pi, after (import "maths" "")',
    "√": 'sqrt, after (import "maths" "")',
    "·": "*",
    "≠": "(not (= a b))",
    "1+": "(+ n 1)",
    add1: "(+ n 1)",
    sub1: "(- n 1)",
    setq: "set!",
    setf: "set!",
    progn: "begin",
    format: "with string, or format-numbers",
    assert: "with expect, or (unless … (error …))",
    "list-sort": "(sort list before)",
    "boolean=?": "eq?",
    "symbol=?": "eq?",
    "char=?": "string=?, since a character is a string",
    "list-set!": "with a vector and vector-set!, since lists never change",
    "let-values": "with let and a vector",
    "call-with-values": "with apply and a vector",
    "set-car!": "with a vector and vector-set!, since lists never change",
    "set-cdr!": "with a vector and vector-set!, since lists never change",
    values: "as a vector, [a b]",
    for: "with do, for-each or map",
    while: "with do or a named let",
    return: "as the last form of the procedure",
  }),
);

/** What to write in place of a habit from another language. */
export function habitAdvice(name: string): string | undefined {
  if (foreignWords.has(name)) return `Here that is written ${foreignWords.get(name)}.`;
  if (/['’»]$|^«/.test(name)) return 'A string stands in double quotes, as in "dye".';
  if (name.startsWith("//")) return "A comment starts with a semicolon.";
  if (/^[\w-]+=(?!\?$)/.test(name)) return `A keyword argument is written :${name.replace("=", " ").trim()}.`;
  if (/^(?!0x)[+-]?[\d.]+[×x·*]10/.test(name)) return "A power of ten is written with an e, as in 1.5e-3.";
  if (/[\w.][*^+/][\w.]|.[²³]$/.test(name) && !/^[a-z]{2,}\/[a-z]/.test(name))
    return "An operator comes first and stands apart, as in (* 2 a) and (expt a 2).";
  if (/^[+-]?\.?\d/.test(name)) return "It is not a number either: those look like 2, -0.5, 1e-3 and 1/40.";
  if (/^-[a-z]/i.test(name)) return `To negate, write (- ${name.slice(1)}).`;
  return undefined;
}
