import { describe, expect, test } from "vitest";
import { groups } from "../../../engine/library/groups.ts";
import { parametersOf } from "../../../engine/library/signature.ts";
import { specialForms } from "../../../engine/lisp/forms/index.ts";
import { missesOf, showMiss } from "../../../engine/workbook/check.ts";
import { memoryHost, resultsOf } from "../evaluate.ts";

const entries = groups.flatMap((group) => group.entries);

describe.each(groups)("the examples of $title", (group) => {
  test.each(group.entries)("$name", async ({ name, example }) => {
    const results = await resultsOf(example, memoryHost());
    const misses = results.flatMap((result) => missesOf(result, { requireOutputs: true }));
    expect(misses.map((miss) => showMiss(name, miss))).toEqual([]);
    expect(results.length).toBeGreaterThan(0);
  });
});

test("no name is defined twice", () => {
  const names = entries.map(({ name }) => name);
  expect(names.filter((name, i) => names.indexOf(name) !== i)).toEqual([]);
});

test("every entry and argument is described in whole sentences", () => {
  const texts = entries.flatMap((entry) => [
    [entry.name, entry.summary],
    ...parametersOf(entry).map(({ name, description }) => [`${entry.name} ${name}`, description]),
  ]);
  expect(texts.filter(([, text]) => !text.endsWith("."))).toEqual([]);
});

test("every example uses its own name", () => {
  const shorthands = { quote: "'", quasiquote: "`", unquote: ",", "unquote-splicing": ",@" };
  const strays = entries.filter(({ name, example }) => !example.includes(shorthands[name] ?? name));
  expect(strays.map(({ name }) => name)).toEqual([]);
});

test("every special form has an entry", () => {
  const described = entries.filter(({ kind }) => kind === "syntax").map(({ name }) => name);
  expect(described.toSorted()).toEqual([...specialForms.keys()].toSorted());
});
