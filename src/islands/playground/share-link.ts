// A link's fragment is `#workbook=1.DATA`. The 1 is its version, and DATA is `{name, text}` as JSON, gzipped, in base64url.
// A fragment is never sent to a server. Every later release must go on reading what any earlier one wrote.
import { gunzip, gzip } from "../../../engine/formats/gzip.ts";

const start = "#workbook=";

/** The largest workbook that the playground opens, in bytes. */
export const textLimit = 2 * 2 ** 20;

/** What a link holds. */
export interface Shared {
  readonly name: string;
  readonly text: string;
}

export function isShareFragment(fragment: string): boolean {
  return fragment.startsWith(start);
}

export async function fragmentOf({ name, text }: Shared): Promise<string> {
  const bytes = await gzip([JSON.stringify({ name, text })]);
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `${start}1.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The workbook in a fragment. It rejects with a message for the user. */
export async function sharedIn(fragment: string): Promise<Shared> {
  // A mail program may wrap a link, or take the sentence's full stop into it.
  const [, version, data] = /^(\d+)\.([\w-]*)/.exec(fragment.slice(start.length).replace(/%0[AD]|%20|\s/gi, "")) ?? [];
  if (Number(version) > 1)
    throw new Error("This link was made by a later version of Fluxbook. Open it on the site that made it.");
  try {
    const bytes = Uint8Array.from(atob(data.replaceAll("-", "+").replaceAll("_", "/")), (character) =>
      character.charCodeAt(0),
    );
    const { name, text } = JSON.parse(new TextDecoder().decode(await gunzip(bytes, textLimit))) as Shared;
    if (typeof name === "string" && typeof text === "string") return { name, text };
  } catch (error) {
    if (/limit/.test(String(error)))
      throw new Error(`The workbook in this link ${(error as Error).message}`, { cause: error });
  }
  throw new Error("This link is damaged or cut short. Ask for it again, or for the workbook as a file.");
}
