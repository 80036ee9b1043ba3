import { describe, expect, test } from "vitest";
import { findBlocks } from "../../../engine/workbook/find.ts";
import { evaluateBlocks } from "../../../engine/workbook/session.ts";
import { seeded } from "../../random.ts";

const fence = (code: string, language = "workbook", mark = "```") => `${mark}${language}\n${code}\n${mark}\n`;
const sources = (text: string, format = "markdown") => findBlocks(text, format as never).map(({ source }) => source);
const results = async (text: string, format = "markdown") =>
  (await evaluateBlocks(findBlocks(text, format as never))).map(({ printed }) => printed);

describe.each(["text", "markdown"])("blocks in the prose of %s", (format) => {
  test.each([
    ["So j(+ 1 (* 2 3)) and (j(list)).", ["(+ 1 (* 2 3))", "(list)"]],
    ["adj(x) 2j(x) é_j(x) Ωj(x) J(x) j (x)", []],
    ["`j(a)` and ``j(`b`)`` but j(c)", ["(c)"]],
    ["A stray ` does not hide\n\nj(a) or `this`", ["(a)"]],
    ['j(f ")" #\\) ; or this)\n  1) after)', ['(f ")" #\\) ; or this)\n  1)']],
    ["j(a) ;; prose (with j(b) in it", ["(a)", "(b)"]],
    ['j(f "j(g)" `(a ,b)) j(h `c)', ['(f "j(g)" `(a ,b))', "(h `c)"]],
    [`${fence("j(a)", "text")}j(b)`, ["(b)"]],
    ["j(define (f)\n\n      (g)\n\n  ) j(h)", ["(define (f)\n\n      (g)\n\n  )", "(h)"]],
    [`j(a)\n${fence("(b) c")}j(d)`, ["(a)", "(b)", "c", "(d)"]],
  ])("%j", (text, expected) => {
    expect(sources(text, format)).toEqual(expected);
  });
});

test("an indented line is code in Markdown, but prose in plain text", () => {
  expect([sources("Text.\n\n    j(a)"), sources("Text.\n\n    j(a)", "text")]).toEqual([[], ["(a)"]]);
});

test("MDX has only fences", () => {
  expect(sources(`j(a)\n\n${fence("(b)")}`, "mdx")).toEqual(["(b)"]);
});

describe("a fence is found, with its place and its output", () => {
  const plain = fence("(+ 1\n   2)\n;=> 3");
  const behind = (prefix: string) => plain.replace(/^(?=.)/gm, prefix);
  test.each([
    ["at the top", plain, "markdown", 2, 1],
    ["under front matter", `---\ntitle: a\n---\n${plain}`, "markdown", 5, 1],
    ["with tildes", plain.replaceAll("```", "~~~~"), "markdown", 2, 1],
    ["in capitals, with more after its name", plain.replace("workbook", ' WorkBook title="a"'), "markdown", 2, 1],
    ["with CRLF and no last newline", plain.trimEnd().replaceAll("\n", "\r\n"), "markdown", 2, 1],
    ["with invisible characters by its name", plain.replace("workbook", "\u00a0workbook\u200b"), "markdown", 2, 1],
    ["with CR alone", plain.replaceAll("\n", "\r"), "markdown", 2, 1],
    ["that is never closed", plain.slice(0, -4), "markdown", 2, 1],
    ["in a list", `1. Step\n\n${behind("   ")}`, "markdown", 4, 4],
    ["in a quotation", behind("> "), "markdown", 2, 3],
    ["in a list in a quotation", `> - Step\n${behind(">   ")}`, "markdown", 3, 5],
    ["in an aside", `:::note\n${plain}:::`, "markdown", 3, 1],
    ["in HTML, after an empty line", `<details>\n\n${plain}</details>`, "markdown", 4, 1],
    ["in a component", `<Tabs>\n  <TabItem label="a">\n${behind("      ")}  </TabItem>\n</Tabs>`, "mdx", 4, 7],
  ])("%s", async (_, text, format, line, column) => {
    const found = await evaluateBlocks(findBlocks(text, format as never));
    expect(found).toMatchObject([{ block: { line, column, stored: { line: line + 2 } }, value: 3, verdict: "match" }]);
    expect(text.slice(found[0].block.stored!.start, found[0].block.stored!.end)).toBe(";=> 3");
  });
});

test("an error in a quoted fence has the file's line and column", async () => {
  const [{ error }] = await evaluateBlocks(findBlocks("> ```workbook\n> (+ 1\n>    oops)\n> ```", "markdown"));
  expect(error).toMatchObject({ line: 3, column: 6 });
});

test.each([
  ["shown in a longer fence", fence(fence("(a)"), "md", "````"), "markdown"],
  ["in an HTML comment", `<!--\n${fence("(a)\n;=> 1")}-->`, "markdown"],
  ["in an MDX comment", `{/*\n${fence("(a)\n;=> 1")}*/}`, "mdx"],
  ["of another language", fence("(a)", "scheme") + fence("(a)", ""), "markdown"],
])("a fence %s is not run", (_, text, format) => {
  expect(sources(text, format)).toEqual([]);
});

describe("a near miss is an error, and does not go unchecked", () => {
  test.each([
    ...["workbok", "wrokbook", "work book", "workbooks", "fluxbook", "{workbook}", "lisp workbook"].map((name) => [
      fence("(a)", name),
      /This fence is called/,
    ]),
    ...["; => 3", ";; => 3", ";;=> 3", ";= 3", ";-> 3", ";==> 3", "; ⇒ 3", "; so ;=> 3"].map((output) => [
      fence(`(+ 1 1)\n${output}`),
      /looks like a stored output/,
    ]),
    ...[":=> 3", ";>= 3", ";➔ 3", ";\uf0e8 3", ";=&gt; 3", ";\u200b=> 3"].flatMap((output) => [
      [fence(`(+ 1 1) ${output}`), /looks like a stored output/],
      [`j(+ 1 1) ${output}`, /looks like a stored output/],
    ]),
    ["J(+ 1 1) ;=> 3", /a small j and no space/],
    ["j (+ 1 1) ;=> 3", /a small j and no space/],
    [fence("workbook\n(+ 1 1)", ""), /has no name/],
    [fence("", "workbook (+ 1 1)"), /first line would not be run/],
    [fence("(+ 1 1)").replaceAll("\n", "\u2028"), /three backticks/],
    ["```sh\nls\n\n" + fence("(+ 1 1)"), /fence is never closed/],
    ["```workbook\n1\n\n" + fence("(+ 1 1)"), /fence is never closed/],
    [fence("(+ 1 1)\n=> 3"), /stored output/],
    [fence("(+ 1 1) # => 3"), /cannot be read/],
    [fence("(+ 1 1)\n;=> 2\n;=> 3"), /belongs to no form/],
    [fence(";=> 3"), /belongs to no form/],
    [fence("(list (+ 1 1)\n;=> 3\n)"), /never closed/],
    [`${fence("(+ 1 1)")};=> 3`, /belongs to no form/],
    ["j(+ 1 1) ; => 3", /looks like a stored output/],
    ["j(+ 1 1), which is ;=> 3", /belongs to no form/],
    ["j(+ 1 1) ;=> 2 and j(+ 2 2)", /runs to the end of its line/],
    [`<div>\n${fence("(a)")}</div>`, /part of the HTML above it/],
    [`Text.\n\n${fence("(a)").replace(/^/gm, "    ")}`, /indented too far/],
    ["``workbook\n(+ 1 1)\n;=> 3\n``", /three backticks/],
    ["'''workbook\n(+ 1 1)\n'''", /three backticks/],
  ] as [string, RegExp][])("%j", async (text, message) => {
    expect(await results(text)).toContainEqual(expect.stringMatching(message));
  });

  test("also in the prose of MDX", async () => {
    expect(await results(`j(+ 1 1) ;=> 3\n\n${fence("(+ 1 1)")};=> 3`, "mdx")).toEqual([
      expect.stringContaining("MDX has no j(…) blocks"),
      "2",
      expect.stringContaining("belongs to no form"),
    ]);
  });

  test("but an ordinary comment is none", async () => {
    expect(await results(fence("(+ 1 1) ; = the sum\n; a -> b\n; >= 0"))).toEqual(["2"]);
  });
});

describe("an unclosed bracket is reported where it opened, and the blocks after it run", () => {
  test.each([
    [fence("(define (f n)\n  (* n n)\n\n(+ 1 2)"), 2, 1],
    [fence("(+ 1 [2 3\n;=> 5\n(+ 1 2)"), 2, 6],
    [fence('(list "open)\n(+ 1 2)'), 2, 7],
    [fence("(list 1") + fence("(+ 1 2)"), 2, 1],
    ["One j(list 1 and then j(+ 1 2) more.", 1, 6],
    ["j(list (+ 1 1)\n\nProse (with brackets).\nj(+ 1 2)", 1, 2],
    ["j(list (+ 1 1)\n\nj(+ 1 2)\n\n1) A list.", 1, 2],
    ['j(list "open)\n\nj(+ 1 2) and "a quotation".', 1, 8],
  ])("%j", async (text, line, column) => {
    const found = await evaluateBlocks(findBlocks(text, "markdown"));
    expect(found).toMatchObject([
      { error: { line, column, message: expect.stringContaining("never closed") } },
      { value: 3 },
    ]);
  });
});

test("any damaged document gives blocks that are in order and lie where they say", () => {
  const random = seeded(6);
  const document = `---\ntitle: a\n---\nj(f "a") ;=> 1\n\n- item\n\n  ~~~workbook\n  (g\n   [1])\n  ;=> [1\n  ;   2]\n  ~~~\n\n> ${fence("> (h)\n> ").replace("\n> \n", "\n> ")}`;
  const pieces = [
    ...'()[]`"\n\r\t>; '.split(""),
    "j(",
    ";=>",
    "```",
    "~~~",
    "```workbook\n",
    "<!--",
    "    ",
    "#|",
    "#;",
  ];
  for (let trial = 0; trial < 1500; trial++) {
    const text = random.damage(document, pieces);
    let reached = 0;
    for (const { start, end, source, stored } of findBlocks(text, random.pick(["text", "markdown", "mdx"] as const))) {
      const seen = {
        text,
        inOrder: start >= reached,
        ends: [text[start], text[end - 1]],
        mark: stored && text.slice(stored.start, stored.start + 3),
      };
      expect(seen).toEqual({ text, inOrder: true, ends: [source[0], source.at(-1)], mark: stored && ";=>" });
      reached = stored?.end ?? end;
    }
  }
});
