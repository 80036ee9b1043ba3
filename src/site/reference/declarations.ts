// Reads what a module exports from its source alone. Every export has its types written out, so no checker is needed.
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ts from "typescript";

/** One exported name. */
export interface Declaration {
  readonly name: string;
  /** The file that declares it. */
  readonly file: string;
  readonly comment: string;
  /** As a declaration file would have it: with no bodies and nothing private. */
  readonly text: string;
}

const parse = (file: string, text = readFileSync(file, "utf8")): ts.SourceFile =>
  ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true);

function commentOf(node: ts.Node): string {
  const comments = ts.getJSDocCommentsAndTags(
    ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node,
  );
  return comments
    .map((each) => ts.getTextOfJSDocComment(each.comment) ?? "")
    .join(" ")
    .replace(/\s+/g, " ")
    .trim();
}

function nameOf(statement: ts.Statement): string | undefined {
  const named = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0] : statement;
  return ts.getNameOfDeclaration(named as ts.Declaration)?.getText();
}

function isHidden(member: ts.ClassElement): boolean {
  const isPrivate = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.NonPublicAccessibilityModifier;
  return (
    isPrivate !== 0 ||
    member.name?.getText().startsWith("#") === true ||
    /@internal/.test(member.getFullText().slice(0, member.getLeadingTriviaWidth()))
  );
}

/** Whether it is the body that stands behind some overloads. */
function implementsOverloads(node: ts.Node, previous: ts.Node | undefined): boolean {
  const hasBody = (each: ts.Node): boolean => "body" in each && each.body !== undefined;
  return previous?.kind === node.kind && ts.isFunctionLike(node) && hasBody(node) && !hasBody(previous);
}

/** A function, method or value up to where its body or its value begins. */
function headOf(node: ts.Node): string {
  const { body, initializer, type } = (ts.isVariableStatement(node) ? node.declarationList.declarations[0] : node) as {
    body?: ts.Node;
    initializer?: ts.Node;
    type?: ts.Node;
  };
  const end = body?.getStart() ?? (initializer && type ? type.end : node.end);
  const head = node.getSourceFile().text.slice(node.getStart(), end).trimEnd();
  return /[;}]$/.test(head) && !body ? head : `${head};`;
}

function textOf(statement: ts.Statement): string {
  if (!ts.isClassDeclaration(statement)) return headOf(statement);
  const members = statement.members.filter(
    (member, i, all) => !isHidden(member) && !implementsOverloads(member, all[i - 1]),
  );
  const lines = members.map((member) => {
    const comment = /\/\*\*[^]*\*\//.exec(member.getFullText().slice(0, member.getLeadingTriviaWidth()));
    return `${comment ? `  ${comment[0]}\n` : ""}  ${headOf(member)}\n`;
  });
  return `${statement.getSourceFile().text.slice(statement.getStart(), statement.members.pos)}\n${lines.join("")}}`;
}

function declarationIn(source: ts.SourceFile, name: string): Declaration {
  const all = source.statements.filter((statement) => nameOf(statement) === name);
  const shown = all.filter((statement, i) => !implementsOverloads(statement, all[i - 1]));
  if (shown.length === 0) return exportsOf(source.fileName).find((each) => each.name === name)!;
  const text = shown.map((statement) => textOf(statement).replace(/^export (?:default )?/, "")).join("\n");
  return { name, file: source.fileName, comment: shown.map(commentOf).join(" ").trim(), text };
}

/** All that a module exports, in its own order. */
export function exportsOf(file: string): Declaration[] {
  const source = parse(file);
  return source.statements.flatMap((statement) => {
    if (!ts.isExportDeclaration(statement))
      return statement.getText().startsWith("export ") ? [declarationIn(source, nameOf(statement)!)] : [];
    const origin = parse(join(dirname(file), (statement.moduleSpecifier as ts.StringLiteral).text));
    return (statement.exportClause as ts.NamedExports).elements.map(({ name, propertyName = name }) => ({
      ...declarationIn(origin, propertyName.text),
      name: name.text,
    }));
  });
}
