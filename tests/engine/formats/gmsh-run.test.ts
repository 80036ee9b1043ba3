// Listed values are FiPy's with Gmsh 4.8.4. Other versions of Gmsh make other triangles, so counts are checked on that one alone.
import { describe, expect, test } from "vitest";
import { runGmsh } from "../../../src/cli/run-gmsh.ts";
import { memoryHost, messageOf, valueOf } from "../evaluate.ts";
import { expectClose } from "../mesh/inspect.ts";
import { gmshVersion, hasGmsh, sampleFile } from "./tools.ts";

const withScript = (script, code) =>
  valueOf(code, { ...memoryHost({ "part.geo": script }), runGmsh: (job) => runGmsh(job, () => undefined) });

const RINGS = `
For k In {0:1}
  r = 5 * (k + 1); p = 10 * (k + 1);
  Point(p) = {0, 0, 0, 1};
  Point(p + 1) = {r, 0, 0, 1}; Point(p + 2) = {0, r, 0, 1}; Point(p + 3) = {-r, 0, 0, 1}; Point(p + 4) = {0, -r, 0, 1};
  For i In {1:4}
    Circle(p + i) = {p + i, p, p + i % 4 + 1};
  EndFor
  Curve Loop(p) = {p + 1 : p + 4};
EndFor
Point(1) = {2, 2, 0, 0.5}; Point(2) = {-2, 2, 0, 0.5}; Point(3) = {-2, -2, 0, 0.5}; Point(4) = {2, -2, 0, 0.5};
For i In {1:4}
  Line(i) = {i, i % 4 + 1};
EndFor
Curve Loop(1) = {1:4};
Plane Surface(1) = {1}; Plane Surface(2) = {10, 1}; Plane Surface(3) = {20, 10};
Physical Surface("inner") = {1}; Physical Surface("middle") = {2}; Physical Surface("outer") = {3};
Physical Curve("north-west") = {22}; Physical Curve("rim") = {21:24}; Physical Curve("joint") = {1:4};
`;

test("a script says what it needs where Gmsh can't run", async () => {
  expect(await messageOf('(gmsh-mesh :text "Point(1) = {0, 0, 0};")')).toContain("Install Gmsh");
});

describe.skipIf(!hasGmsh)("Gmsh meshes a script", () => {
  test("M26: from a file or from text", async () => {
    const script = sampleFile("geo/mixed-tri-quad.geo").toString();
    const [file, text] = await withScript(
      script,
      `(map (lambda (mesh) [(cell-count mesh) (face-count mesh) (sum (cell-volumes mesh))])
            (list (gmsh-mesh "part.geo") (gmsh-mesh :text ${JSON.stringify(script)})))`,
    );
    expect(text).toEqual(file);
    expectClose(file, gmshVersion === "4.8.4" ? [65, 121, 2] : [file[0], file[1], 2]);
  });

  test("M29, M30: whose groups are masks, and may share a face", async () => {
    const [areas, middle, arc, lengths] = await withScript(
      RINGS,
      `(define mesh (gmsh-mesh "part.geo"))
       (define r (mag [x y]))
       [(integral mesh [(region "inner") (region "middle") (region "outer")])
        (map (lambda (mask) (cells-where mesh mask)) (list (region "middle") (and (<= r 5) (> (max (abs x) (abs y)) 2))))
        (map (lambda (mask) (faces-where mesh mask)) (list (region "north-west") (and (region "rim") (< x 0) (> y 0))))
        [(boundary-area mesh "joint") (/ (boundary-area mesh "rim") (boundary-area mesh "north-west"))]]`,
    );
    expectClose(areas, [16, 62.036, 235.619], 3);
    expect([middle[0], arc[0], arc[0].length]).toEqual([middle[1], arc[1], 16]);
    expectClose(lengths, [16, 4], 6);
  });

  // The measure is least for sides of 0.76 h. FiPy comes nearer that because it lets the boundary's small cells spread inwards.
  test.each([
    ["as FiPy asks for it", "Mesh.MeshSizeExtendFromBoundary = 1;", 0.02],
    ["and by nothing else", "", 0.1],
  ])("M31: to a size that is held on an earlier mesh, %s", async (_, setting, bound) => {
    const misses = await withScript(
      `SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1}; ${setting}`,
      `(import "maths" "")
       (define h (+ (/ x 4) 0.01))
       (let next ((mesh (crossed-triangle-mesh :nx 1 :ny 1)) (rounds 4))
         (cons (average mesh (square (- (/ (* 2 (sqrt cell-volume)) h) 1)))
               (if (= rounds 1) '() (next (gmsh-mesh "part.geo" :size h :size-on mesh) (- rounds 1)))))`,
    );
    expect(misses).toEqual(misses.toSorted((a, b) => b - a));
    expect(misses.at(-1)).toBeLessThan(bound);
  });

  test.each([
    [2, "", 1],
    [3, "Extrude {0, 0, 4} { Surface{5}; Layers{1}; Recombine; }", 4],
  ])("M32: of boxes in %dD", async (dimension, last, volume) => {
    const script = `Point(1) = {0, 0, 0};
      Extrude {1.5, 0, 0} { Point{1}; Layers{3}; }
      Extrude {0, 4, 0} { Curve{1}; Layers{2}; Recombine; } ${last}`;
    const found = await withScript(
      script,
      '(define mesh (gmsh-mesh "part.geo")) (vector-append [(mesh-dimension mesh)] (cell-volumes mesh))',
    );
    expectClose(found, [dimension, ...Array(6).fill(volume)]);
  });
});
