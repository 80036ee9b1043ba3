// The vocabulary, for the playground's completion and help.
import type { APIRoute } from "astro";
import { groups } from "../../../engine/library/groups.ts";
import { parametersOf, signatureOf } from "../../../engine/library/signature.ts";
import type { Word } from "../../islands/editor/words.ts";
import { addressOf } from "../../site/address.ts";
import { addressOfName } from "../../site/reference/addresses.ts";

const words = groups
  .flatMap(({ entries }) => entries)
  .map((entry): Word => {
    const { name, module, summary } = entry;
    const keywords = parametersOf(entry)
      .filter(({ role }) => role === "keywords")
      .map(({ name, description, type }) => ({ name, summary: description, choices: type.choices }));
    return { name, module, summary, keywords, signature: signatureOf(entry), address: addressOf(addressOfName(name)!) };
  });

export const GET: APIRoute = () => Response.json(words);
