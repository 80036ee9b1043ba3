import { Parser } from "htmlparser2";

/** An element of a built page. Its span runs from the start of its opening tag to the end of its closing one. */
export interface Tag {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly start: number;
  /** Where its content begins and ends. */
  readonly inside: readonly [number, number];
  readonly end: number;
}

/** Every element of a page, in the order in which they close. */
export function tagsOf(html: string): Tag[] {
  const open: { attributes: Tag["attributes"]; start: number; from: number }[] = [];
  const tags: Tag[] = [];
  const parser: Parser = new Parser({
    onopentag: (_, attributes) => open.push({ attributes, start: parser.startIndex, from: parser.endIndex + 1 }),
    onclosetag(name) {
      const { attributes, start, from } = open.pop()!;
      tags.push({ name, attributes, start, inside: [from, parser.startIndex], end: parser.endIndex + 1 });
    },
  });
  parser.end(html);
  return tags;
}
