import { expect, test } from "vitest";
import { listedNames, publicNames } from "../../scripts/public-names.ts";

test("every name that was promised is still there", () => {
  const present = publicNames();
  expect(listedNames().filter((name) => !present.has(name))).toEqual([]);
});

test("the list has each kind of name", () => {
  expect(listedNames()).toEqual(
    expect.arrayContaining([
      "lisp maths/erf",
      "lisp structured-mesh :nx",
      "lisp div :scheme :van-leer",
      "export fluxbook structuredMesh",
      "export fluxbook Simulation.probe",
      "export fluxbook/astro FluxbookOptions.timeLimit",
      "command check --update",
      "route /playground/",
      "server POST /jobs",
      "route /reference/names/advance-bang/",
    ]),
  );
});
