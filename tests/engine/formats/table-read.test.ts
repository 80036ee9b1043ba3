import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { readTable } from "../../../engine/formats/table/read.ts";
import { encodeText } from "../../../engine/formats/text.ts";
import { seeded } from "../../random.ts";
import { memoryHost, messageOf, valueOf } from "../evaluate.ts";

function read(file, options = {}) {
  const table = readTable(file, options);
  return Object.fromEntries(table.columns.map(({ name }, j) => [name, Array.from(table.values(j))]));
}

function notesOf(file) {
  const notes: string[] = [];
  readTable(file, { note: (note) => notes.push(note) });
  return notes;
}

const clean = "time,Température\n0,20.5\n10,-3.25\n20,1200.5\n";
const expected = { time: [0, 10, 20], Température: [20.5, -3.25, 1200.5] };
const german = "time;Température\n0;20,5\n10;-3,25\n20;1200,5\n";

describe("a table gives the clean file's values", () => {
  test.each(
    Object.entries({
      "as it is": clean,
      "with CRLF and no last newline": clean.trimEnd().replaceAll("\n", "\r\n"),
      "with CR alone": clean.replaceAll("\n", "\r"),
      "with tabs": clean.replaceAll(",", "\t"),
      "with bars": clean.replaceAll(",", " | "),
      "in aligned columns": clean.replaceAll(",", "    ").replace(/^/gm, "  "),
      "with a space after each comma": clean.replaceAll(",", ", "),
      "with every cell quoted": clean.replace(/[^,\n]+/g, '"$&"').replaceAll(",", ", "),
      "with semicolons and points": clean.replaceAll(",", ";"),
      "with semicolons and decimal commas": german,
      "with tabs and decimal commas": german.replaceAll(";", "\t"),
      "with spaces and decimal commas": german.replaceAll(";", " "),
      "with quoted decimal commas": german.replace(/;(.*)/g, ',"$1"'),
      "with points between thousands": german.replace("1200", "1.200"),
      "with no-break spaces between thousands": german.replace("1200", "1\u00a0200"),
      "with commas between thousands": clean.replace("1200.5", '"1,200.5"'),
      "with Fortran's exponents and the Unicode minus": clean.replace("20.5", "2.05D+01").replace("-", "−"),
      "with Excel's sep= line": `sep=;\n${german}`,
      "under a title": `Run 7 with the 1/4" probe\n\n${clean}`,
      "under a title with a comma": `Heating, run 7\n\n${clean}`,
      "under a title that a spreadsheet padded": `Run 7;\n;\n${german}`,
      "under an instrument's settings": `Logger,TC-08\nRate,100\nChannels,2\n\n${clean}`,
      "among comments": `# made by hand\n${clean.replace("10,", "# a pause\n10,")}`,
      "with its header in a comment": `# Run 7\n# ${clean.replaceAll(",", " ")}`,
      "with dashes for its units": clean.replace("\n", "\n-,-\n"),
      "as a Markdown table": clean.replaceAll(",", " | ").replace(/.+/g, "| $& |").replace("\n", "\n|:--|--:|\n"),
      "with a rule under its header": clean.replaceAll(",", "  ").replace("\n", "\n==========\n"),
      "with the end mark of DOS": new TextEncoder().encode(`${clean}\x1a`),
      "with empty rows": `\n${clean.replaceAll("\n", "\n\n,\n")}`,
      "with empty columns on both sides": clean.replace(/.+/g, ",$&,,"),
      "with a comma after each row of data": clean.replace(/\d$/gm, "$&,"),
    }),
  )("%s", (_, file) => {
    expect(read(file)).toEqual(expected);
  });

  const encodings = ["utf-8", "utf-16le", "utf-16be"].flatMap((name) =>
    [true, false].map((hasByteOrderMark) => ({ name, hasByteOrderMark })),
  );
  test.each([...encodings, { name: "windows-1252", hasByteOrderMark: false }])(
    "in $name, marked $hasByteOrderMark",
    (encoding) => {
      expect(read(encodeText(german, encoding as never))).toEqual(expected);
    },
  );
});

test("a row of units joins the names, and a name finds its column without its unit", () => {
  for (const units of ["s,°C", "[s],(°C)"]) {
    const table = readTable(`time,T\n${units}\n0,20\n1,21\n2,22`);
    expect(table.column("T").name).toBe("T (°C)");
    expect([...(table.values("TIME") as Float64Array)]).toEqual([0, 1, 2]);
    expect(() => table.column("T (K)")).toThrow('no column "T (K)"');
  }
  expect(read("x,y,z\n,m,\n1,2,3\n4,5,6")).toEqual({ x: [1, 4], "y (m)": [2, 5], z: [3, 6] });
  expect(read("t,T\n0,300")).toEqual({ t: [0], T: [300] });
});

test("missing values are NaN, and words stay words", () => {
  expect(read('site,depth,remark\nA,1.5,"dry, then\nwet"\nB,,\nC,#N/A,ok\nD,NA,\nE,2,')).toEqual({
    site: ["A", "B", "C", "D", "E"],
    depth: [1.5, NaN, NaN, NaN, 2],
    remark: ["dry, then\nwet", "", "ok", "", ""],
  });
  expect(read("name,colour\nice,blue\nfire,red")).toEqual({ name: ["ice", "fire"], colour: ["blue", "red"] });
});

test("a table needs no header, and may have one column", () => {
  expect(read("0.5 1\n1.5 2")).toEqual({ "column 0": [0.5, 1.5], "column 1": [1, 2] });
  expect(read("A title\ndepth\n1.5\n2.5\n3")).toEqual({ depth: [1.5, 2.5, 3] });
});

describe("what could be read in two ways is an error that names the line and the way out", () => {
  test.each([
    [
      "n;mass\n1;1,234\n2;2,500",
      /line 2: "1,234" could be 1234 or 1.234. Give read-table :decimal/,
      { decimal: "," },
      [1.234, 2.5],
    ],
    ["n;mass\n1;1.234\n2;2.500", /line 2: "1.234" could be 1.234 or 1234/, { decimal: "." }, [1.234, 2.5]],
    ["mass\n1,5\n2,25", /line 2: this could be two columns or one/, { decimal: "," }, [1.5, 2.25]],
    ["n,mass\n1,1.5\n2,2.5\n3,3.5\ntotal,7.5", /line 5: "total" is not a number.*:rows/, { rows: 3 }, [1.5, 2.5, 3.5]],
  ])("%j", (file, message, options, masses) => {
    expect(() => read(file)).toThrow(message);
    expect(read(file, options).mass).toEqual(masses);
  });

  test("but another column can settle it", () => {
    expect(read("a;b\n0,5;1,234\n1,5;2,500").b).toEqual([1.234, 2.5]);
  });
});

test.each([
  ["x,y\n1,2\n3,4,5\n6,7", /line 3: it has 3 cells, but the header on line 1 has 2/],
  ["x,y\n1,5,2,5\n3,5,4,5", /line 2: it has 4 cells.*If its commas are decimal/],
  ["x y z\n1 2 3\n4 5\n6 7 8", /line 3: it has 2 cells/],
  ["x,y\n1,2O\n3,4\n5,6", /line 2: "2O" is not a number/],
  ["x,y\nl,2\n3,4\n5,6", /line 2: "l" is not a number/],
  ["x;y\n1;2,5\n3;4.5", /line 3: "4.5" has another decimal mark/],
  ['x,y\n1,2\n3,"4\n5,6', /line 3: a quotation mark is never closed/],
  ["x,y\n", /has no rows of data/],
  [Buffer.concat([Buffer.from("é,è\n1,2\n"), Buffer.of(0xe9)]), /is UTF-8, but line 3 has a byte that is not/],
  ["", /has no rows of data/],
  [Uint8Array.of(80, 75, 3, 4, 20, 0), /is a spreadsheet.*Save the table as CSV/],
])("a fault is reported: %j", (file, message) => {
  expect(() => read(file)).toThrow(message);
});

test("a table of too many lines is refused", () => {
  expect(() => read("1\n".repeat(4e6))).toThrow("more than the limit of 3000000 lines");
});

test("a fault in one column leaves the others usable", () => {
  expect(Array.from(readTable("id,y\n7,1\n7b,2\n8,3").values("y"))).toEqual([1, 2, 3]);
});

test("no line is passed over or filled in without a note", () => {
  expect(notesOf(clean)).toEqual([]);
  expect(notesOf(`Run 7\n${clean}`)).toEqual([expect.stringContaining("above line 2 is taken for a title")]);
  expect(notesOf(`${clean}30`)).toEqual([expect.stringContaining("line 5: it has fewer cells")]);
  expect(notesOf("1.5,2O\n3.5,4\n5.5,6")).toEqual([expect.stringContaining("line 1 is taken for the header")]);
});

test("a workbook reads a compressed table, and is told of one that is cut short or unpacks without end", async () => {
  const packed = gzipSync(german);
  const host = memoryHost({
    "a.gz": packed,
    "b.gz": packed.subarray(0, 30),
    "c.gz": gzipSync(new Uint8Array(2 ** 27)),
  });
  expect(await valueOf(`(column (read-table "a.gz") 1)`, host)).toEqual(expected.Température);
  expect(await messageOf(`(read-table "b.gz")`, host)).toMatch(/^"b.gz" is damaged or cut short/);
  expect(await messageOf(`(read-table "c.gz")`, host)).toMatch(/more than the limit of 64 MiB/);
});

test("a damaged table gives values or a message, and never a crash", () => {
  const random = seeded(11);
  const kinds = new Set();
  for (let trial = 0; trial < 4000; trial++) {
    try {
      read(random.damage(random.pick([clean, german]), [...',;\t"\n #.-eT'.split(""), "\r\n", "sep=", "1,234"]));
      kinds.add("read");
    } catch (error) {
      kinds.add((error as Error).name);
    }
  }
  expect(kinds).toEqual(new Set(["read", "EngineError"]));
});

test("a table in a Markdown fence is read without it, and a last row of totals is noted", () => {
  const notes = [];
  const table = readTable("```csv\npart,mass\na,1\nb,2\nTotal,3\n```\n", { note: (text) => notes.push(text) });
  expect([...table.columns[1].values]).toEqual([1, 2, 3]);
  expect(notes).toEqual([expect.stringMatching(/line 5: this looks like a total.*:rows 2/)]);
});

test("Windows-1252 is read, and Cyrillic is not taken for it", () => {
  expect(readTable(Buffer.from("Größe;Température °C\n1;2", "latin1")).columns[1].name).toBe("Température °C");
  // "Время" in Windows-1251.
  const cyrillic = Buffer.from([...Buffer.from("x\n"), 0xc2, 0xf0, 0xe5, 0xec, 0xff, ...Buffer.from("\n1")]);
  expect(() => readTable(cyrillic)).toThrow("is in a code page that cannot be told from its bytes, as line 2 shows");
});

test("a unit in brackets stays with its name, where spaces separate", () => {
  expect(read("time (s)  T [deg C] n\n0 1.5 2\n")).toEqual({ "time (s)": [0], "T [deg C]": [1.5], n: [2] });
});

test("a row that only a # keeps from being data is noted", () => {
  expect([notesOf("run,T\n#1,5\n2,6\n"), notesOf("run,T\n# a pause\n2,6\n")]).toEqual([
    [expect.stringContaining("line 2: this looks like data")],
    [],
  ]);
});
