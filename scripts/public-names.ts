// The names that the compatibility promise covers, one to a line. `npm run names` adds the new ones to the stored list.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { groups } from "../engine/library/groups.ts";
import { parametersOf } from "../engine/library/signature.ts";
import { program } from "../src/cli/commands.ts";
import { serverRoutes } from "../src/cli/serve/server.ts";
import { filesUnder, pathFrom } from "../src/integration/package.ts";
import { apiPages } from "../src/site/reference/api-pages.ts";
import { exportsOf } from "../src/site/reference/declarations.ts";
import { namePages } from "../src/site/reference/name-pages.ts";

const root = join(import.meta.dirname, "..");
const listFile = join(root, "tests/compatibility/public-names.txt");

function lispNames(): string[] {
  return groups
    .flatMap(({ entries }) => entries)
    .flatMap((entry) => {
      const word = `lisp ${entry.module ? `${entry.module}/` : ""}${entry.name}`;
      const uses = parametersOf(entry).flatMap(({ role, name, type }) => {
        const keyword = role === "keywords" ? `${word} :${name}` : word;
        return [keyword, ...(type.choices ?? []).map((choice) => `${keyword} :${choice}`)];
      });
      return [word, ...uses];
    });
}

/** The members of a class or interface, as its page in the reference shows them. */
function membersIn(declaration: string): string[] {
  const [statement] = ts.createSourceFile("", declaration, ts.ScriptTarget.Latest, true).statements;
  if (!ts.isClassDeclaration(statement) && !ts.isInterfaceDeclaration(statement)) return [];
  return [...statement.members].flatMap(({ name }) => name?.getText() ?? []);
}

function exportedNames(): string[] {
  const modules = { fluxbook: "engine/index.ts", "fluxbook/astro": "src/integration/index.ts" };
  return Object.entries(modules).flatMap(([module, file]) =>
    exportsOf(join(root, file)).flatMap(({ name, text }) =>
      ["", ...membersIn(text).map((member) => `.${member}`)].map((member) => `export ${module} ${name}${member}`),
    ),
  );
}

function commandNames(): string[] {
  return [program, ...program.commands].flatMap((command) => {
    const flags = command.options.flatMap(({ short, long }) => [short, long]).filter((flag) => flag !== undefined);
    return ["", ...flags].map((flag) => `command ${command.name()} ${flag}`.trimEnd());
  });
}

function routes(): string[] {
  const under = (folder: string): string[] =>
    filesUnder(join(root, folder)).map((file) => pathFrom(join(root, folder), file));
  const generated = [...namePages(groups).keys(), ...apiPages(root).keys()].map((path) => `reference/${path}`);
  return [...under("content"), ...under("src/pages"), ...generated]
    .filter((path) => /\.(?:mdx?|astro)$/.test(path))
    .map((path) => `route /${path.replace(/\.\w+$/, "/").replace(/index\/$/, "")}`);
}

/** Every public name that there is now. */
export function publicNames(): Set<string> {
  return new Set([
    ...lispNames(),
    ...exportedNames(),
    ...commandNames(),
    ...routes(),
    ...serverRoutes.map((route) => `server ${route}`),
  ]);
}

/** Those that have been promised. */
export function listedNames(): string[] {
  return readFileSync(listFile, "utf8").split(/\r?\n/).filter(Boolean);
}

if (import.meta.main) {
  // It only ever adds, so that a refresh cannot hide a break.
  const listed = listedNames();
  const all = [...new Set([...listed, ...publicNames()])].sort();
  writeFileSync(listFile, `${all.join("\n")}\n`);
  console.log(`Added ${all.length - listed.length}; the list has ${all.length} names.`);
}
