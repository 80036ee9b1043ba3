import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { ProgressBar } from "../../src/cli/terminal.ts";
import { fence, folderWith, program } from "./command.ts";

const tracer = readFileSync(join(import.meta.dirname, "tracer.txt"), "utf8");
const blocksOf = ({ stdout }) => JSON.parse(stdout).blocks;

test("the results table has a row for each block, and a failure does not end it", () => {
  const { status, stdout, stderr } = folderWith({ "a.jnl": 'j(+ 1 2)\n j(car 0)\nj(vector 1 "b")' }).fluxbook(
    "run",
    "a.jnl",
  );
  expect(
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => line.split(/ {2,}/))
      .toSpliced(1, 1),
  ).toEqual([
    ["Block", "Position", "Result Type", "Result Value", "Extra"],
    ["1", "1:2", "number", "3"],
    ["2", "2:3", "error", expect.stringMatching(/^car: /), "at line 2, column 3"],
    ["3", "3:2", "vector", '[1 "b"]'],
  ]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^a\.jnl:2:3: error: car: /)]);
});

test("--json prints only JSON, at full precision, also when a block fails", () => {
  const code = `(/ 1 3)\n"é"\n#f\n'(1 [2 "a"])\n(begin (display "aside") (car 0))\n(structured-mesh :nx 2)\n(/ 0 0)`;
  const ran = folderWith({ "a.md": fence(code) }).fluxbook("run", "a.md", "--json");
  expect(JSON.parse(ran.stdout)).toEqual({
    blocks: [
      { line: 2, type: "number", value: 1 / 3 },
      { line: 3, type: "string", value: "é" },
      { line: 4, type: "boolean", value: false },
      { line: 5, type: "list", value: [1, [2, "a"]] },
      { line: 6, type: "error", error: expect.stringMatching(/^car: /) },
      { line: 7, type: expect.stringMatching(/Mesh/), value: expect.stringMatching(/^#<mesh 2 cells/) },
      { line: 8, type: "number", value: "NaN" },
    ],
  });
  expect([ran.status, ran.stderr]).toEqual([1, expect.stringContaining("aside")]);
});

test("--json gives a long vector whole, through a pipe", () => {
  const [{ value }] = blocksOf(folderWith({ "a.txt": "j(range 100000)" }).fluxbook("run", "--json", "a.txt"));
  expect([value.length, value.at(-1)]).toEqual([100_000, 99_999]);
});

test("a stored output that is wrong does not fail a run, nor does an error that is foreseen", () => {
  const { status, stdout } = folderWith({ "a.md": fence("1\n;=> 2\n(car 0)\n;=> error: car") }).fluxbook("run", "a.md");
  expect([status, stdout]).toEqual([0, expect.stringContaining("stored: 2")]);
});

describe("the tracer, written as one line of plain text", () => {
  const measures = (scenario: string, time: number) =>
    `j(let ((sim (run ${scenario} :until ${time}))) [(integral sim dye-field) (max (value sim dye-field)) (min (value sim dye-field))])`;
  const withOptions = (options: string) => `(passive-transport :mesh mesh :equations [dye-equation] ${options})`;
  const after = (...more: string[]) =>
    blocksOf(folderWith({ "a.txt": tracer + more.join("\n") }).fluxbook("run", "--json", "a.txt"))
      .slice(16)
      .map(({ value }) => value);
  const fipy = [0.0999688, 13.11672, 0.328541, 14.30628];
  const errors = ([early, late]) =>
    [early[0], early[1], late[0], late[1]].map((value, i) => Math.abs(value / fipy[i] - 1));

  test("has 16 blocks, and ends in a scenario", () => {
    const ran = folderWith({ "a.txt": tracer }).fluxbook("run", "--json", "a.txt");
    const blocks = blocksOf(ran);
    expect([ran.status, blocks.length, blocks[2].value, blocks[4].value, blocks[15].type]).toEqual([
      0,
      16,
      25,
      3628800,
      "cfd/fvm.ScenarioDefinition",
    ]);
  });

  test("gives FiPy's values when solved tightly, and is within 1% with its own solver", () => {
    const tight = withOptions(":solver (jacobi-preconditioned-cg :max-iterations 1000 :tolerance 1e-12)");
    const values = after(...[tight, "scenario"].flatMap((scenario) => [measures(scenario, 1), measures(scenario, 10)]));
    expect(Math.max(...errors(values.slice(0, 2)))).toBeLessThan(2e-6);
    expect(Math.max(...errors(values.slice(2)))).toBeLessThan(0.01);
  });

  test("has its source in cell 600, and is stable in steps of 0.5", () => {
    const [first, [, peak, least]] = after(
      "j(value (run scenario :steps 1) dye-field)",
      measures(withOptions(":solver solver :dt 0.5"), 50),
    );
    expect(first.indexOf(Math.max(...first))).toBe(600);
    // No cell can hold more than the source's rate over the flow through that cell: 0.1 / (0.3 × 0.02).
    expect(peak).toBeLessThan(16.67);
    expect(peak).toBeGreaterThan(10);
    expect(least).toBeGreaterThan(-0.01);
  });
});

test("--help and --version", () => {
  const { fluxbook } = folderWith({});
  expect(fluxbook("--version")).toMatchObject({ status: 0, stdout: `${manifest.version}\n` });
  expect(fluxbook("--help")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/run \[options\] <file>[^]*check[^]*Exit status/),
  });
});

test.each([
  [[], /Usage/],
  [["rnu", "a.md"], /Did you mean run/],
  [["run"], /missing required argument/],
  [["run", "a.md", "a.md"], /too many arguments/],
  [["run", "a.md", "--jsno"], /Did you mean --json/],
  [["run", "a.md", "--root", "nowhere"], /not a folder/],
  [["run", "missing.md"], /^Cannot read "missing.md": there is no such file/],
  [["run", "."], /it is a folder/],
  [["run", "picture.md"], /is not text/],
  [["run", "huge.md"], /larger than the limit of 16 MiB/],
  [["check", "missing"], /Cannot read "missing"/],
])("bad usage or an unreadable file is status 2: %j", (args, message) => {
  const huge = args.includes("huge.md" as never) ? " ".repeat(2 ** 24 + 1) : "";
  const { fluxbook } = folderWith({
    "a.md": "",
    "picture.md": Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10, 0, 1),
    "huge.md": huge,
  });
  const { status, stdout, stderr } = fluxbook(...args);
  expect([status, stdout, stderr]).toEqual([2, "", expect.stringMatching(message)]);
  expect(stderr).not.toMatch(/\n +at /);
});

describe("a workbook's files", () => {
  const data = "a\n1\n2\n";
  const reading = (...paths: string[]) =>
    fence(paths.map((path) => `(row-count (read-table ${JSON.stringify(path)}))`).join("\n"));
  const outcomes = (ran) =>
    blocksOf(ran).map(({ value, error }) => value ?? (/lies outside/.test(error) ? "refused" : error));

  test("are found however their accents are stored, and a slip in a name is explained", () => {
    const { fluxbook } = folderWith({
      "a.md":
        reading("données/été.csv", "B.CSV", "https://example.org/b.csv") +
        fence(String.raw`(write-table "out\temp.csv" (table "a" [1]))`),
      ["données/été.csv".normalize("NFD")]: data,
      "b.csv": data,
    });
    expect(outcomes(fluxbook("run", "--json", "a.md"))).toEqual([
      2,
      // Some file systems take no heed of case.
      expect.toBeOneOf([2, expect.stringContaining('but there is "b.csv"')]),
      expect.stringContaining("does not use the network"),
      expect.stringContaining("Write a path with /"),
    ]);
  });

  test("are found from its folder, and must lie under that, the working directory or a --root", () => {
    const { fluxbookIn } = folderWith({
      "book/a.md": reading("données/a.csv", "données\\a.csv", "../here/b.csv", "../book-2/c.csv"),
      "book/données/a.csv": data,
      "here/b.csv": data,
      "book-2/c.csv": data,
    });
    expect(outcomes(fluxbookIn("here", "run", "--json", "../book/a.md"))).toEqual([2, 2, 2, "refused"]);
    expect(outcomes(fluxbookIn("here", "run", "--json", "../book/a.md", "--root", "../book-2"))).toEqual([2, 2, 2, 2]);
  });

  test("cannot be reached through a link, to read or to write", () => {
    const writing = (path: string) => `(write-table "${path}" (table "a" [1]))`;
    const { path, fluxbookIn, bytes } = folderWith({
      "book/a.md":
        reading("file.csv", "folder/b.csv") +
        fence(["file.csv", "folder/new/c.csv", "../d.csv", "loose.csv", "a.md"].map(writing).join("\n")),
      "private/b.csv": data,
    });
    symlinkSync(path("private/b.csv"), path("book/file.csv"));
    symlinkSync(path("private"), path("book/folder"));
    symlinkSync(path("private/e.csv"), path("book/loose.csv"));
    expect(outcomes(fluxbookIn("book", "run", "--json", "a.md"))).toEqual([
      ...Array(5).fill("refused"),
      expect.stringMatching(/^Cannot write "loose.csv"/),
      expect.stringContaining("it is the workbook itself"),
    ]);
    expect(["private/new", "d.csv", "private/e.csv"].filter((name) => existsSync(path(name)))).toEqual([]);
    expect(bytes("private/b.csv").toString()).toBe(data);
  });
});

test("a workbook's text cannot drive the terminal", () => {
  const { stdout, stderr } = folderWith({
    "a.txt": 'j(display "\\u001b[2J") j(error "\\u001b]0;title\\u0007")',
  }).fluxbook("run", "a.txt");
  expect(stdout + stderr).toContain("\\u001b[2J");
  expect(stdout + stderr).not.toContain("\x1b");
});

test("running out of memory is an error of the workbook's, with no dump", () => {
  const { path } = folderWith({
    "a.txt": "j(+ 1 2)\nj(let grow ((all '())) (grow (cons (range 1000) all)))\nj(+ 3 4)",
  });
  const ran = spawnSync(process.execPath, ["--max-old-space-size=128", program, "run", "--json", path("a.txt")], {
    encoding: "utf8",
  });
  expect(blocksOf(ran)).toMatchObject([{ value: 3 }, { error: expect.stringMatching(/memory/) }, { value: 7 }]);
  expect(ran.status).toBe(1);
});

test("a progress bar shows on a terminal, and nowhere else", () => {
  vi.useFakeTimers();
  const written = [true, false].map((isTTY) => {
    let text = "";
    const bar = new ProgressBar({ isTTY, columns: 60, write: (more) => ((text += String(more)), true) });
    vi.advanceTimersByTime(200);
    bar.show("a.md:3", { done: 0.5, label: "t = 1" });
    bar.clear();
    return text;
  });
  vi.useRealTimers();
  expect(written).toEqual([`\r\x1b[K${"█".repeat(12)}${"░".repeat(12)}  50%  a.md:3  t = 1\r\x1b[K`, ""]);
});
