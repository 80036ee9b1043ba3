import { readFileSync, writeFileSync } from "node:fs";
import { digestOf, filesUnder } from "../package.ts";
import { tagsOf, type Tag } from "./scan.ts";

/** Script comes only from the site's own files. Styles may be inline, since typeset maths and the editor need that. */
export const contentSecurityPolicy: string = [
  "default-src 'self'",
  "script-src 'self' 'wasm-unsafe-eval'",
  "style-src 'self' 'unsafe-inline'",
  "img-src 'self' data: blob:",
  "font-src 'self' data:",
  "object-src 'none'",
  "base-uri 'none'",
].join("; ");

/** A page that talks to other origins, as the playground does to a server, names them in a `data-connect-src`. */
function policyFor(tags: readonly Tag[]): string {
  const sources = tags.flatMap(({ attributes }) => attributes["data-connect-src"]?.match(/[\w*:/.-]+/g) ?? []);
  return contentSecurityPolicy + (sources.length > 0 ? `; connect-src 'self' ${sources.join(" ")}` : "");
}

function isInlineScript({ name, attributes: { src, type = "module" } }: Tag): boolean {
  return name === "script" && src === undefined && ["module", "text/javascript"].includes(type);
}

/** Gives each built page the policy, and moves its inline scripts to files, for which `serve` gives the addresses. */
export function applyPolicy(folder: string, serve: (name: string, script: string) => string): void {
  for (const file of filesUnder(folder).filter((each) => each.endsWith(".html"))) {
    let html = readFileSync(file, "utf8");
    const tags = tagsOf(html);
    for (const { inside, end } of tags.filter(isInlineScript).reverse()) {
      const script = html.slice(...inside);
      html = `${html.slice(0, inside[0] - 1)} src="${serve(`${digestOf(script)}.js`, script)}"></script>${html.slice(end)}`;
    }
    const head = tags.find(({ name }) => name === "head")?.inside[0];
    const meta = `<meta http-equiv="Content-Security-Policy" content="${policyFor(tags)}">`;
    if (head !== undefined) writeFileSync(file, html.slice(0, head) + meta + html.slice(head));
  }
}
