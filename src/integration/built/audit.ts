import { readFileSync } from "node:fs";
import { filesUnder, pathFrom } from "../package.ts";
import { tagsOf } from "./scan.ts";

/** Any origin will do: it only marks which addresses are the site's own. */
const origin = "http://site.invalid";

interface Page {
  readonly anchors: ReadonlySet<string>;
  readonly links: ReadonlySet<string>;
  readonly badMaths: readonly string[];
}

function readPage(html: string): Page {
  const [anchors, links, badMaths] = [new Set(["", "top"]), new Set<string>(), [] as string[]];
  for (const { name, attributes } of tagsOf(html)) {
    const { id, href, src, title = "" } = attributes;
    for (const anchor of [id, name === "a" ? attributes.name : undefined]) if (anchor) anchors.add(anchor);
    for (const link of [href, src]) if (link) links.add(link);
    if (attributes.class === "katex-error") badMaths.push(title);
  }
  return { anchors, links, badMaths };
}

function decodePath(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** What is wrong with a built site: maths that did not typeset and, if asked, links to what it does not have. */
export function auditSite(folder: string, base: string, checkLinks: boolean): string[] {
  const files = new Map(filesUnder(folder).map((file) => [base + pathFrom(folder, file), file]));
  const pages = new Map<string, Page>();
  for (const [path, file] of files) if (path.endsWith(".html")) pages.set(path, readPage(readFileSync(file, "utf8")));

  const faultOf = (link: string, from: string): string | undefined => {
    const target = URL.parse(link, origin + from);
    if (target?.origin !== origin) return undefined;
    const path = decodePath(target.pathname);
    const found = [path, `${path.replace(/\/$/, "")}/index.html`, `${path}.html`].find((file) => files.has(file));
    if (!found) return `The link to ${link} leads nowhere.`;
    const anchor = decodePath(target.hash.slice(1).split(":~:")[0]);
    return pages.get(found)?.anchors.has(anchor) === false
      ? `The link to ${link} names no part of that page.`
      : undefined;
  };
  return [...pages].flatMap(([path, { links, badMaths }]) => {
    const broken = checkLinks ? [...links].flatMap((link) => faultOf(link, path) ?? []) : [];
    return [...badMaths, ...broken].map((fault) => `${path.replace(/index\.html$/, "")}: ${fault}`);
  });
}
