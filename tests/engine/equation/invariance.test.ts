// Laws that hold on any mesh, tried on random ones.
import { describe, expect, test } from "vitest";
import { schemeNames } from "../../../engine/equation/schemes.ts";
import * as f from "../../../engine/index.ts";
import { seeded } from "../../random.ts";
import { expectSound } from "../mesh/inspect.ts";
import { add, multiply } from "./manufactured.ts";

/** A shaken box of quadrilaterals and triangles, or of hexahedra. Its flat sides are named after where they lie. */
function randomTables(random, dimension) {
  const counts = Array.from({ length: dimension }, () => (dimension === 2 ? 4 : 2) + random.below(3));
  const [nx, ny, nz = 0] = counts;
  const indices = (i, j, k) =>
    Array.from({ length: i * j * k }, (_, n) => [n % i, Math.floor(n / i) % j, Math.floor(n / i / j)]);
  // In 3D whole columns move, which keeps every face flat.
  const shifts = indices(nx + 1, ny + 1, 1).map(() => [random.next() - 0.5, random.next() - 0.5]);
  const vertices = indices(nx + 1, ny + 1, nz + 1).map((place) =>
    counts.map((count, axis) => {
      const shift = place[axis] % count === 0 ? 0 : (shifts[place[0] + (nx + 1) * place[1]][axis] ?? 0);
      return (place[axis] + 0.4 * shift) / count;
    }),
  );
  const at = (i, j, k) => i + (nx + 1) * (j + (ny + 1) * k);
  const cells = indices(nx, ny, nz || 1).flatMap(([i, j, k]) => {
    const ring = (level) => [at(i, j, level), at(i + 1, j, level), at(i + 1, j + 1, level), at(i, j + 1, level)];
    if (dimension === 3) return [[...ring(k), ...ring(k + 1)]];
    return random.next() < 0.5 ? [ring(0)] : [ring(0).slice(0, 3), ring(0).toSpliced(1, 1)];
  });
  return { vertices, cells };
}

function shuffled(random, count) {
  const keys = Array.from({ length: count }, random.next);
  return keys.map((_, i) => i).sort((a, b) => keys[a] - keys[b]);
}

/** One problem in lengths times `scale`, and with x turned round if `sign` is −1. The field is the same for all. */
function solve(tables, scheme, { scale = 1, sign = 1 } = {}) {
  const vertices = tables.vertices.map((point) => point.map((part, axis) => scale * part * (axis === 0 ? sign : 1)));
  const mesh = f.rawMesh({ vertices, cells: tables.cells });
  const [x, y] = [multiply(sign / scale, f.x), multiply(1 / scale, f.y)];
  const velocity = [multiply(sign * scale, add(0.5, y)), multiply(-0.3 * scale, x), 0.2 * scale].slice(
    0,
    mesh.dimension,
  );
  const phi = f.prognosticScalarField("phi", { initialValue: multiply(x, add(y, 0.3)) });
  const law = f.equation(
    phi,
    f.ddt(phi),
    f.div(phi, 1, velocity, { scheme }),
    f.laplacian(phi, multiply(0.1 * scale * scale, add(1, x))),
    f.source(y),
  );
  const [inlet, outlet] = sign > 0 ? ["west-border", "east-border"] : ["east-border", "west-border"];
  f.setBoundaryConditions(law, mesh, {
    [inlet]: f.scalarDirichlet(y),
    [outlet]: f.scalarOutflow(),
    "north-border": f.scalarRobin(2, scale, 1),
    default: f.scalarFlux(multiply(0.1 * scale, x)),
  });
  const simulation = f.run(f.pdeSystem({ mesh, equations: [law], dt: 0.1 }), { steps: 2 });
  const before = simulation.integral(phi);
  const gain = (simulation.advance().integral(phi) - before) / 0.1;
  const outflow = mesh.boundaryNames.reduce((sum, name) => sum + simulation.boundaryFlux(law, name), 0);
  return { mesh, values: [...simulation.values(phi)], imbalance: gain + outflow - simulation.integral(y) };
}

const near = (values) => values.map((value) => expect.closeTo(value, 6));

describe.each(
  schemeNames.flatMap((scheme, i) => [2, 3].map((dimension) => [dimension, scheme, 1000 * i + 37 * dimension])),
)("on a random %dD mesh, under the %s scheme", (dimension, scheme, seed) => {
  const random = seeded(seed);
  const tables = randomTables(random, dimension);

  test("cells are closed and fluxes balance, and the answer survives renumbering, mirroring and rescaling", () => {
    const { mesh, values, imbalance } = solve(tables, scheme);
    expectSound(mesh);
    expect(imbalance).toBeCloseTo(0, 7);

    const [cellOrder, vertexOrder] = [tables.cells, tables.vertices].map(({ length }) => shuffled(random, length));
    const renumbered = {
      vertices: vertexOrder.map((old) => tables.vertices[old]),
      cells: cellOrder.map((old) => tables.cells[old].map((vertex) => vertexOrder.indexOf(vertex))),
    };
    expect(solve(renumbered, scheme).values).toEqual(near(cellOrder.map((old) => values[old])));
    expect(solve(tables, scheme, { sign: -1 }).values).toEqual(near(values));
    for (const scale of [10 ** (-9 * random.next()), 10 ** (7 * random.next())])
      expect(solve(tables, scheme, { scale }).values).toEqual(near(values));
  });
});
