import type { Contents, Sections } from "./contents.ts";
import type { Scanner } from "./scanner.ts";

/** The sections of formats 2.0 to 2.2. Each begins with a count in text, even in a binary file. */
export function version2(scanner: Scanner, contents: Contents): Sections {
  const total = (what: string): number => {
    const count = scanner.count(scanner.number(), what);
    if (scanner.binary) scanner.restOfLine();
    return count;
  };

  const nodes = (parametric: boolean): void => {
    for (let left = total("nodes"); left > 0; left--) {
      contents.readNode(scanner.int(), 0);
      if (!parametric) continue;
      const [dimension] = [scanner.int(), scanner.int()];
      for (let k = 0; k < dimension % 3; k++) scanner.real();
    }
  };

  /** The first of an element's tags is its physical group. An element in several groups is written once for each. */
  const element = (tag: number, type: number, tags: number): void => {
    const groups = scanner.count(tags, "tags") > 0 ? [scanner.int()] : [];
    for (let k = 1; k < tags; k++) scanner.int();
    contents.readElement(tag, contents.typeOf(type), groups, false);
  };

  const elements = (): void => {
    for (let left = total("elements"); left > 0;) {
      const [first, second, tags] = [scanner.int(), scanner.int(), scanner.int()];
      if (scanner.binary) {
        if (!(second > 0 && second <= left))
          throw scanner.fault(`a block claims ${second} of the ${left} elements that are left.`);
        for (let k = 0; k < second; k++, left--) element(scanner.int(), first, tags);
      } else {
        element(first, second, tags);
        left--;
      }
    }
  };

  return new Map([
    ["$Nodes", () => nodes(false)],
    ["$ParametricNodes", () => nodes(true)],
    ["$Elements", elements],
  ]);
}
