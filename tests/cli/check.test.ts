import { chmodSync, lstatSync, readdirSync, statSync, symlinkSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { DomUtils, parseDocument } from "htmlparser2";
import { describe, expect, test } from "vitest";
import { fence, folderWith, program } from "./command.ts";

const right = fence('(+ 1 2)\n;=> 3\n(expect 1 1 :source "Identity")');

test("each miss has its file, line, stored and actual value, and then come the counts", () => {
  const { fluxbook } = folderWith({
    "notes/a.md": right,
    "notes/deep/b.mdx": `Text.\n\n${fence("(* 2 3)\n;=> 7\n(car 0)")}`,
    "notes/node_modules/c.md": fence("1\n;=> 2"),
    "d.txt": 'j(expect 2 3 :source "Wrong")',
  });
  const { status, stdout } = fluxbook("check", "notes", "d.txt", "notes/a.md");
  expect(stdout.trimEnd().split("\n")).toEqual([
    "notes/deep/b.mdx:4:1: the result is not the stored output",
    "    stored: 7",
    "    actual: 6",
    expect.stringMatching(/^notes\/deep\/b\.mdx:6:1: error: car: /),
    expect.stringMatching(/^d\.txt:1:2: error: expect failed: got 2, but the reference is 3/),
    "Checked 2 stored outputs and 2 documented answers in 3 files: 3 failed.",
  ]);
  expect([status, fluxbook("check", "notes/a.md").status]).toEqual([1, 0]);
});

test("finding nothing to check is a failure", () => {
  const { fluxbook } = folderWith({ "a.md": fence("(+ 1 2)"), "empty/readme.rst": "" });
  for (const path of ["a.md", "empty"])
    expect(fluxbook("check", path)).toMatchObject({ status: 1, stdout: expect.stringContaining("nothing to check") });
});

test("a missing output is counted, and fails only with --require-outputs", () => {
  const { fluxbook } = folderWith({ "a.md": right + fence("5") });
  expect(fluxbook("check", "a.md")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("1 result not stored"),
  });
  expect(fluxbook("check", "--require-outputs", "a.md")).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("a.md:7:1: no output is stored"),
  });
});

test("an unreadable file is status 2, and the others are still checked", () => {
  const { status, stdout, stderr } = folderWith({ "a.md": "text\0text", "b.md": right }).fluxbook("check", ".");
  expect([status, stdout, stderr]).toEqual([
    2,
    expect.stringContaining("1 stored output"),
    expect.stringContaining('"a.md" is not text'),
  ]);
});

test("a page that hangs is reported by name, and the next is checked", () => {
  const { status, stdout } = folderWith({ "a.md": fence("(let loop () (loop))"), "b.md": right }).fluxbook(
    "check",
    ".",
    "--time-limit",
    "1",
  );
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/^a\.md:2:\d+: error: Stopped at the time limit of 1 s[^]*in 2 files: 1 failed/),
  ]);
});

test("a check leaves no files behind unless it is asked to, though a workbook can read what it wrote", () => {
  const code = '(write-table "out/a.csv" (table "n" [4]))\n(column (read-table "./out/a.csv") 0)\n;=> [4]';
  const { fluxbook, path } = folderWith({ "a.md": fence(code) });
  expect(fluxbook("check", "a.md")).toMatchObject({ status: 0, stdout: expect.stringContaining("1 file not written") });
  expect(readdirSync(path("."))).toEqual(["a.md"]);
  expect([fluxbook("check", "a.md", "--write-files").status, readdirSync(path("out"))]).toEqual([0, ["a.csv"]]);
});

test("--junit writes each check as a case, with its text as text", () => {
  const label = `</testcase>&<![CDATA[ "quoted"`;
  const { fluxbook, bytes } = folderWith({
    "a&b.md": fence(`(+ 1 2)\n;=> 3\n(expect 1 2 :source "\\u0001" :label ${JSON.stringify(label)})`),
  });
  expect(fluxbook("check", "a&b.md", "--junit", "out/report.xml").status).toBe(1);
  const xml = bytes("out/report.xml").toString();
  const all = (name: string) => DomUtils.getElementsByTagName(name, parseDocument(xml, { xmlMode: true }));
  expect(all("testsuite").map(({ attribs }) => attribs)).toMatchObject([{ name: "a&b.md", tests: "2", failures: "1" }]);
  expect(all("testcase").map(({ attribs }) => attribs.name)).toEqual(["2:1 (+ 1 2)", `4:1 ${label}`]);
  expect(DomUtils.textContent(all("failure"))).toContain(label);
  expect(xml).not.toContain("\x01");
});

describe("--update", () => {
  const text = (output: string) => `Café ± 1\r\n\r\n${fence(`(+ 1 2)${output}`).trimEnd().replaceAll("\n", "\r\n")}`;
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");

  test.each(
    Object.entries({
      "UTF-8": (text: string) => Buffer.from(text),
      "UTF-8 with a mark": (text: string) => Buffer.from(`\ufeff${text}`),
      "UTF-16": utf16,
      "UTF-16, high byte first": (text: string) => utf16(text).swap16(),
      "Windows-1252": (text: string) => Buffer.from(text, "latin1"),
    }),
  )("keeps %s, CRLF and a missing last newline, and a second run changes nothing", (_, encode) => {
    const { fluxbook, bytes, path } = folderWith({ "a.md": encode(text("")) });
    expect(fluxbook("check", "--update", "a.md")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("1 updated"),
    });
    const { mtimeMs } = statSync(path("a.md"));
    expect(fluxbook("check", "--update", "a.md").status).toBe(0);
    expect([bytes("a.md"), statSync(path("a.md")).mtimeMs]).toEqual([encode(text("\n;=> 3")), mtimeMs]);
  });

  test("fails on what it cannot store, and stores the rest", () => {
    const code = (output: string) => Buffer.from(`é\n${fence(`(car 0)\n"\\u03c6"\n(/ 0 0)\n1${output}`)}`, "latin1");
    const { fluxbook, bytes } = folderWith({ "a.md": code("") });
    expect(fluxbook("check", "--update", "a.md")).toMatchObject({
      status: 1,
      stdout: expect.stringContaining("3 failed, 1 updated"),
    });
    expect(bytes("a.md")).toEqual(code("\n;=> 1"));
  });

  test.skipIf(process.platform === "win32")("keeps a link and the file's permissions", () => {
    const { fluxbook, bytes, path } = folderWith({ "a.md": fence("1") });
    chmodSync(path("a.md"), 0o640);
    symlinkSync(path("a.md"), path("link.md"));
    fluxbook("check", "--update", "link.md");
    expect([
      bytes("a.md").toString(),
      statSync(path("a.md")).mode & 0o777,
      lstatSync(path("link.md")).isSymbolicLink(),
    ]).toEqual([fence("1\n;=> 1"), 0o640, true]);
  });

  test.skipIf(process.platform === "win32")("leaves the file whole if the writing is cut short", () => {
    const before = `${"Prose.\n\n".repeat(2000)}${fence("1")}`;
    const { bytes, path } = folderWith({ "a.md": before });
    const limited = [
      "-c",
      'ulimit -f 4; exec "$@"',
      "sh",
      process.execPath,
      program,
      "check",
      "--update",
      path("a.md"),
    ];
    expect(spawnSync("sh", limited, { encoding: "utf8" })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Cannot write"),
    });
    expect([bytes("a.md").toString(), readdirSync(path("."))]).toEqual([before, ["a.md"]]);
  });
});
