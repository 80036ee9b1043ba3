import { join } from "node:path";
import { expect, test } from "vitest";
import { constant } from "../../engine/library/entry.ts";
import { apiPages } from "../../src/site/reference/api-pages.ts";
import { slugOf } from "../../src/site/reference/addresses.ts";
import { namePages } from "../../src/site/reference/name-pages.ts";

const pagesOf = (...entries) =>
  namePages([
    {
      title: "Tests",
      summary: "Some.",
      entries: entries.map((each) => constant({ name: "a", summary: "One.", example: "a", value: 1, ...each })),
    },
  ]);

test("a name with no summary or no example, or with another's address, fails the build", () => {
  expect(() => pagesOf({ summary: " " })).toThrow("a has no summary");
  expect(() => pagesOf({ example: ";=> 1" })).toThrow("a has no example");
  expect(() => pagesOf({ name: "a?" }, { name: "a-p" })).toThrow("a-p has the address of another name");
});

test("a summary's signs stay text, and its names become links", () => {
  const page = pagesOf({ summary: "One. Of <b> or $2*3$, see `dot`." }).get("names/a.md");
  expect(page).toContain("Of \\<b> or \\$2\\*3\\$, see [`dot`](/reference/names/dot/).");
});

test("the addresses of names stay as they were released", () => {
  const names = ["+", "-", "<=", "let*", "advance!", "list?", "list->vector", "string<?", "scalar-point-src"];
  expect(names.map(slugOf).join(" ")).toBe(
    "plus minus less-equal let-star advance-bang list-p list-to-vector string-less-p scalar-point-src",
  );
});

test("the API's pages list every value that the package exports", async () => {
  const text = [...apiPages(join(import.meta.dirname, "../..")).values()].join("");
  const exported = Object.keys(await import("../../engine/index.ts"));
  expect(exported.filter((name) => !text.includes(`## \`${name}\``))).toEqual([]);
});
