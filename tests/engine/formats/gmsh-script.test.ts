import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { safeScript } from "../../../engine/formats/gmsh/script.ts";
import { sampleFile } from "./tools.ts";

test.each([
  ['SystemCall "true";', "SystemCall"],
  ['System "true";', "System"],
  ['NonBlockingSystemCall "true";', "NonBlockingSystemCall"],
  ['OnelabRun("a", "true");', "OnelabRun"],
  ["Field[1] = ExternalProcess;", "ExternalProcess"],
  ['Field[1].FileName = "a";', "FileName"],
  ['General.ErrorFileName = "a";', "ErrorFileName"],
  ['Solver.Name0 = "a";', "Solver"],
  ['Include "a.geo";', "Include"],
  ['/* " */ Merge "a.step"; /* " */', "Merge"],
  ['s = "//"; Save "a.msh";', "Save"],
  ["s = '\"'; Print 'a.png'; s = '\"';", "Print"],
  ['v() = ShapeFromFile("a.step");', "ShapeFromFile"],
  ['v() = ListFromFile("a.txt");', "ListFromFile"],
  ['s = GetEnv("HOME");', "GetEnv"],
  ["Plugin(Probe).Run;", "Plugin"],
  ['Printf("a;b") >> "a.txt";', "Printf to a file"],
  ['For k In {0:1} a = 1e0CreateDir "a";', "1e0CreateDir"],
  ["If (0) s = \"EndIf System 'true'; \";", "System"],
  ["a = 1;\0", "a control character"],
])("a script with %j is refused", (line, word) => {
  expect(() => safeScript(`h = 1;\r\n${line}`, "part.geo")).toThrow(`part.geo, line 2: ${word} is refused`);
});

test("such words may stand in names, comments and longer words", () => {
  const script = 'Physical Curve("Cooling System") = {1}; SaveTime = 2; Mesh.SaveAll = 1; Printf("%g", a > b);';
  expect(safeScript(`${script} // Merge these later`, "part.geo").trim()).toBe(script);
  for (const name of readdirSync(new URL("gmsh-files/geo", import.meta.url))) {
    expect(safeScript(sampleFile(`geo/${name}`).toString(), name)).toMatch(/Point\(|Box\(/);
  }
});
