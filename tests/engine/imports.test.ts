import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };

const engine = join(import.meta.dirname, "../../engine");
/** A folder may import only from those before it. */
const order = "kernels lisp linalg mesh field equation simulation models formats plot typeset library workbook".split(
  " ",
);
const folderOf = (file: string) => file.split(sep)[0];

const files = readdirSync(engine, { recursive: true, encoding: "utf8" }).filter(
  (file) => file.endsWith(".ts") && file !== "index.ts",
);
const imports = files.flatMap((file) =>
  ts.preProcessFile(readFileSync(join(engine, file), "utf8")).importedFiles.map(({ fileName }) => ({
    file,
    library: fileName.startsWith(".") ? undefined : fileName,
    target: relative(engine, join(engine, dirname(file), fileName)),
  })),
);
const own = imports.filter(({ library }) => !library);

test("every folder of the engine has its place in the order", () => {
  expect(new Set(files.map(folderOf))).toEqual(new Set(order));
});

test("a folder imports only from those before it", () => {
  const allowed = (file: string) => order.slice(0, order.indexOf(folderOf(file)) + 1);
  expect(own.filter(({ file, target }) => !allowed(file).includes(folderOf(target)))).toEqual([]);
  expect(own.length).toBeGreaterThan(500);
});

test("the numerical folders take from the Lisp only its ways of wording numbers and errors", () => {
  const wording = ["errors.ts", "atoms.ts", "printer.ts"].map((name) => join("lisp", name));
  const numerical = own.filter(({ file }) => !["lisp", "library", "workbook"].includes(folderOf(file)));
  expect(numerical.filter(({ target }) => folderOf(target) === "lisp" && !wording.includes(target))).toEqual([]);
});

test("the engine imports nothing of Node or Astro, and only libraries that the package depends on", () => {
  const known = [...Object.keys(manifest.dependencies).filter((name) => !/astro|codemirror/.test(name)), "mdast"];
  expect(imports.filter(({ library }) => library && !known.includes(library))).toEqual([]);
});
