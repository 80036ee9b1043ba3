import { expect, test } from "vitest";
import { Pace } from "../../../engine/field/graph/node.ts";
import { Space } from "../../../engine/field/space.ts";
import * as f from "../../../engine/index.ts";
import { withArena } from "../../../engine/kernels/arena.ts";
import { opcodes } from "../../../engine/kernels/operators.ts";
import { skewedMesh } from "../../../engine/mesh/patterns.ts";
import { seeded } from "../../random.ts";
import { fuseAfter } from "../fusing.ts";

const names = Object.keys(opcodes);
const binary = "add subtract multiply divide min max less lessOrEqual equal and or power remainder modulo atan2";
const arity = (name) => (name === "select" ? 3 : binary.split(" ").includes(name) ? 2 : 1);

// Rows of odd length end in half a pair. A skewed mesh's faces have no runs, so their cells are gathered.
const meshes = {
  "a grid": f.structuredMesh({ nx: 131, ny: 9 }),
  "a mesh without runs": skewedMesh({ nx: 3, ny: 301 }, 1e-4, 1),
};

test.each(Object.keys(meshes))("a formula gives the same bits before and after it is fused, on %s", (name) => {
  const { next, pick } = seeded(7);
  withArena((arena) => {
    const { geometry } = meshes[name];
    const { graph, evaluator } = new Space(geometry, arena);
    const awkward = [0, -0, 1, NaN, Infinity];
    const values = () =>
      Array.from({ length: geometry.cells.count }, () => (next() < 0.1 ? pick(awkward) : 4 * next() - 2));
    const cells = [0, 1].map(() => graph.variable("cell", Pace.eachSweep, arena.f64From(values())));
    const onFaces = cells.flatMap((cell) => [graph.gather("owner", cell), graph.gather("neighbour", cell)]);
    const uniform = graph.variable(undefined, Pace.seldom, 0.7);
    /** One operator on the results of common ones, whose own result goes through another. */
    const formula = (leaves, operator) => {
      const common = () =>
        graph.apply(pick(["add", "multiply", "less", "max"]), pick(leaves), pick([...leaves, uniform]));
      const result = graph.apply(operator, ...Array.from({ length: arity(operator) }, common));
      return next() < 0.5 ? result : graph.select(result, pick(leaves), result);
    };
    for (const operator of names) {
      const [flux, inCells] = [formula(onFaces, operator), formula(cells, operator)];
      for (const node of [flux, inCells, graph.outflow(flux, 0), graph.sum(flux, formula(onFaces, "add"), 0)]) {
        const first = evaluator.copy(node, node.site);
        fuseAfter(0);
        const fused = evaluator.copy(node, node.site);
        fuseAfter(Infinity);
        expect(
          fused.findIndex((value, i) => !Object.is(value, first[i])),
          operator,
        ).toBe(-1);
      }
    }
  });
});
