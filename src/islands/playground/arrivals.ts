// The ways in which a workbook comes to the playground: in a link, from a page of the site, or as a file.
import { decodeText } from "../../../engine/formats/text.ts";
import type { BuiltWorkbook } from "../../results/workbook.ts";
import { addressOf } from "../../site/address.ts";
import type { PageAsWorkbook } from "../../site/playground/page-text.ts";
import { SavedEdits, type Edit } from "../page/saved-edits.ts";
import type { Contents } from "./draft.ts";
import { isShareFragment, sharedIn, textLimit } from "./share-link.ts";

/** The largest mesh or table that can be added, in bytes. */
const fileLimit = 256 * 2 ** 20;

/** The editor ends every line in one way. */
const plainLines = (text: string): string => text.replace(/\r\n?/g, "\n");

async function fetched(address: string): Promise<Response> {
  const response = await fetch(address).catch(() => undefined);
  if (response?.ok) return response;
  throw new Error("That page could not be fetched. Check the link and the connection, and reload.");
}

/** A page's text with a reader's edits in it. One whose fence cannot be found goes at the end, and so is not lost. */
function withEdits(text: string, edits: readonly Edit[]): string {
  const places = edits.map(({ original, twin, code }) => {
    const fences = [...text.matchAll(/^(`{3,}|~{3,})workbook.*\n([^]*?)\n\1$/dgim)].filter(
      (fence) => fence[2] === original,
    );
    return { code, span: fences[twin]?.indices![2] };
  });
  const strays = places
    .filter(({ span }) => !span)
    .map(({ code }) => `\nYou also edited this:\n\n\`\`\`text\n${code}\n\`\`\`\n`);
  const placed = places
    .flatMap(({ code, span }) => (span ? [{ code, span }] : []))
    .sort((a, b) => b.span[0] - a.span[0]);
  return (
    placed.reduce((edited, { code, span }) => edited.slice(0, span[0]) + code + edited.slice(span[1]), text) +
    strays.join("")
  );
}

async function fromPage(path: string): Promise<Contents> {
  if (!/^[\w-]+(?:\/[\w-]+)*\.mdx?$/.test(path)) throw new Error("That link names no page of this site.");
  const { name, text, built } = (await (
    await fetched(addressOf(`/playground/pages/${path}.json`))
  ).json()) as PageAsWorkbook;
  const { files } = (await (await fetched(built)).json()) as BuiltWorkbook;
  const contents = Object.entries(files).map(
    async ([file, address]) => [file, new Uint8Array(await (await fetched(address as string)).arrayBuffer())] as const,
  );
  return { name, text: withEdits(text, new SavedEdits(path).read()), files: new Map(await Promise.all(contents)) };
}

/** The workbook that an address brings, if it brings one. It rejects with a message for the user. */
export async function fromAddress({ hash, search }: Location): Promise<Contents | undefined> {
  if (isShareFragment(hash)) {
    const { name, text } = await sharedIn(hash);
    return { name, text: plainLines(text), held: true };
  }
  const path = new URLSearchParams(search).get("page");
  return path === null ? undefined : fromPage(path);
}

/** A file's bytes. It rejects with a message for the user. */
export async function bytesOf(file: File, limit: number = fileLimit): Promise<Uint8Array> {
  if (file.size > limit)
    throw new Error(
      `"${file.name}" is larger than the playground's limit of ${limit / 2 ** 20} MiB. Use the command line.`,
    );
  const buffer = await file
    .arrayBuffer()
    .catch(() => Promise.reject(new Error(`"${file.name}" cannot be read. Is it a folder?`)));
  return new Uint8Array(buffer);
}

export async function fromFile(file: File): Promise<Contents> {
  return { name: file.name, text: plainLines(decodeText(await bytesOf(file, textLimit), `"${file.name}"`).text) };
}

/** Whether a dropped file is a workbook, and not something for one to read. A `.txt` may be either. */
export async function isWorkbook(file: File): Promise<boolean> {
  if (!/\.txt$/i.test(file.name)) return /\.(?:md|markdown|mdx|jnl)$/i.test(file.name);
  return /\bj\(|```workbook/i.test((await file.slice(0, textLimit).text()).replaceAll("\0", ""));
}
