// A page for each name of the vocabulary, and one that lists them all.
import type { Entry, Group } from "../../../engine/library/entry.ts";
import { parametersOf, signatureOf, type Parameter } from "../../../engine/library/signature.ts";
import { print } from "../../../engine/lisp/printer.ts";
import { addressOfName, slugOf } from "./addresses.ts";
import { code, page, prose, table, fence, type Pages } from "./markdown.ts";

const link = ({ name }: Entry): string => `[${code(name)}](${addressOfName(name)})`;
const anchorOf = ({ title }: Group): string =>
  title
    .toLowerCase()
    .replace(/[^a-z\d -]/g, "")
    .replaceAll(" ", "-");
const escaped = (text: string): string => text.replace(/[<&]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** A summary's first sentence, and the rest. */
function sentencesOf({ summary }: Entry): [string, string] {
  const end = /^(?:`[^`]*`|[^`])*?\.(?= [^a-z]|$)/.exec(summary)?.[0].length ?? summary.length;
  return [summary.slice(0, end), summary.slice(end).trim()];
}

/** An entry's text, with links to the other names in it. Its own arguments may share a name with one of those. */
function linked(entry: Entry, text: string): string {
  const own = new Set([
    entry.name,
    ...parametersOf(entry)
      .filter(({ role }) => role !== "keywords")
      .map(({ name }) => name),
  ]);
  return prose(text, (name) => (own.has(name) ? undefined : addressOfName(name)));
}

function argumentRow(entry: Entry, { role, name, required, fallback, type, description }: Parameter): string[] {
  const written = { positional: name, rest: `${name} …`, keywords: `:${name}`, named: `:name ${name} …` }[role];
  const kind = prose(capitalised(type.name), () => undefined).replace(/(?<!\w):[a-z][\w-]*|#[tf]\b/g, code);
  const leftOut = fallback === undefined ? "Optional." : `By default ${code(print(fallback, { exact: true }))}.`;
  const need = role === "named" || (required && role !== "keywords") ? "" : required ? " Required." : ` ${leftOut}`;
  return [code(written), `${linked(entry, description)} <small>${kind}.${need}</small>`];
}

/** A line may break between two words of it, but not at a hyphen. */
function signatureLine(entry: Entry): string {
  return `<p class="signature"><code>${escaped(signatureOf(entry)).replace(/\S+/g, "<span>$&</span>")}</code></p>`;
}

/** As HTML, since thousands of links in Markdown would slow the build. */
function relatedNames(entry: Entry, group: Group): string {
  const links = group.entries
    .filter((other) => other !== entry)
    .map(({ name }) => `<a href="../${slugOf(name)}/"><code>${escaped(name)}</code></a>`);
  const more = `More in <a href="../../vocabulary/#${anchorOf(group)}">${escaped(group.title)}</a>:`;
  return `<nav class="related" aria-label="Related names" data-pagefind-ignore><p>${more}</p><p>${links.join(" ")}</p>\n</nav>`;
}

function namePage(entry: Entry, group: Group): string {
  const [first, rest] = sentencesOf(entry);
  const { module, name } = entry;
  const rows = parametersOf(entry).map((parameter) => argumentRow(entry, parameter));
  const importing = `It is in a module: ${code(`(import "${module}")`)} binds it as ${code(`${module}/${name}`)}, and ${code(`(import "${module}" "")`)} as ${code(name)}.`;
  return page(
    { title: name, description: first.replaceAll("`", ""), sidebar: { hidden: true }, tableOfContents: false },
    entry.kind === "constant" ? "" : signatureLine(entry),
    linked(entry, rest),
    module ? importing : "",
    rows.length > 0 ? `<div class="arguments">\n\n${table(["Argument", "Meaning"], rows)}\n\n</div>` : "",
    "## Example",
    fence("workbook", entry.example),
    relatedNames(entry, group),
  );
}

function vocabularyPage(groups: readonly Group[]): string {
  return page(
    { title: "Vocabulary", description: "Every name that a workbook can use.", sidebar: { order: 1 } },
    "Each name has a page with its arguments and an example that the build checks. In the code on any page, a call links to it too.",
    ...groups.flatMap((group) => [
      `## ${group.title}`,
      prose(group.summary, addressOfName),
      '<div class="names" data-pagefind-ignore>',
      table(
        ["Name", "Summary"],
        group.entries.map((entry) => [link(entry), linked(entry, sentencesOf(entry)[0])]),
      ),
      "</div>",
    ]),
  );
}

/** The vocabulary's pages. It throws if a name has no summary, no example, or the address of another. */
export function namePages(groups: readonly Group[]): Pages {
  const entries = groups.flatMap((group) => group.entries);
  const faults = entries.flatMap(({ name, summary, example }, i) => [
    ...(summary?.trim() ? [] : [`${name} has no summary.`]),
    ...(example?.replace(/;.*/g, "").trim() ? [] : [`${name} has no example.`]),
    ...(entries.findIndex((other) => slugOf(other.name) === slugOf(name)) < i
      ? [`${name} has the address of another name.`]
      : []),
  ]);
  if (faults.length > 0) throw new Error(`The reference cannot be written. ${faults.join(" ")}`);
  return new Map([
    ["vocabulary.md", vocabularyPage(groups)],
    ...groups.flatMap((group) =>
      group.entries.map((entry) => [`names/${slugOf(entry.name)}.md`, namePage(entry, group)] as const),
    ),
  ]);
}
