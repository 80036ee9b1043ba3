// What sits on a front goes with it. Each of the front's faces carries its share, so the total never changes.
import { Term, termParts } from "../../equation/term.ts";
import type { ExpressionLike } from "../../field/expression.ts";
import { remember } from "../../field/walk.ts";
import { expand, type Geometry, type Lists } from "../../mesh/geometry.ts";
import { cellFaces } from "../../mesh/queries.ts";
import { CellQueue } from "./cell-queue.ts";
import { levelProfile, projectedArea } from "./front.ts";
import { jump, requireSteps } from "./jump.ts";

/** A level-set function in cells, and the `projectedArea` of each inner face. */
export interface Front {
  readonly phi: Float64Array;
  readonly areas: Float64Array;
}

/** A neighbouring cell, and the share of something that goes with the face to it. */
export interface Share {
  readonly cell: number;
  readonly share: number;
}

const facesByCell = new WeakMap<Geometry, Lists>();

/** The neighbours to which `weigh` gives a positive weight, with shares in proportion. `area` is projected, out of the cell. */
function sharesOf(
  geometry: Geometry,
  { areas }: Front,
  cell: number,
  weigh: (other: number, area: number) => number,
): Share[] {
  const { starts, items } = remember(facesByCell, geometry, () => cellFaces(geometry));
  const { count, owner, neighbour } = geometry.inner;
  const found: Share[] = [];
  let total = 0;
  for (let k = starts[cell]; k < starts[cell + 1]; k++) {
    const face = items[k];
    if (face >= count) continue;
    const other = owner[face] === cell ? neighbour[face] : owner[face];
    const share = weigh(other, owner[face] === cell ? areas[face] : -areas[face]);
    if (!(share > 0)) continue;
    found.push({ cell: other, share });
    total += share;
  }
  return found.map((each) => ({ cell: each.cell, share: each.share / total }));
}

/** How a cell's load is split among its faces on the way to the front: up the slope of a negative φ, and down a positive one. */
export function sharesTowardsFront(geometry: Geometry, front: Front, cell: number): Share[] {
  const { phi } = front;
  const way = phi[cell] < 0 ? 1 : -1;
  return sharesOf(geometry, front, cell, (other, area) => (way * (phi[other] - phi[cell]) > 0 ? way * area : 0));
}

/** Marks the cells that the front has passed over, and those within two of it. */
function sweptCells({ inner: { count, owner, neighbour } }: Geometry, before: Front, { phi }: Front): Uint8Array {
  const beside = new Uint8Array(phi.length);
  for (let face = 0; face < count; face++) {
    if (phi[owner[face]] < 0 !== phi[neighbour[face]] < 0) beside[owner[face]] = beside[neighbour[face]] = 1;
  }
  const swept = new Uint8Array(phi.length);
  for (let face = 0; face < count; face++) {
    const a = owner[face];
    const b = neighbour[face];
    const passed = phi[a] < 0 !== before.phi[a] < 0 || phi[b] < 0 !== before.phi[b] < 0;
    if (passed || beside[a] || beside[b]) swept[a] = swept[b] = 1;
  }
  return swept;
}

/**
 * Moves the amounts in cells from one front to the next. What lay on a face that the front has left is passed from cell to cell
 * until it meets the front again, which is an upwind solution of ∇·(Γm) = 0. Where a front has vanished, its load stays.
 */
function carry(geometry: Geometry, before: Front, after: Front, amounts: Float64Array, result: Float64Array): void {
  const { phi } = after;
  const moving = new Map<number, number>();
  const queue = new CellQueue(phi.length);
  const send = (cell: number, amount: number): void => {
    moving.set(cell, (moving.get(cell) ?? 0) + amount);
    queue.set(cell, -Math.abs(phi[cell]));
  };
  const heldFaces = (front: Front, cell: number): Share[] =>
    front.phi[cell] < 0
      ? []
      : sharesOf(geometry, front, cell, (other, area) => +(front.phi[other] < 0) * Math.abs(area));

  const swept = sweptCells(geometry, before, after);
  result.fill(0);
  for (let cell = 0; cell < phi.length; cell++) {
    const amount = amounts[cell];
    if (amount === 0 || !swept[cell]) {
      result[cell] += amount;
      continue;
    }
    const faces = phi[cell] < 0 ? [] : heldFaces(before, cell);
    for (const { cell: other, share } of faces) {
      if (phi[other] < 0) result[cell] += share * amount;
      else send(other, share * amount);
    }
    if (faces.length > 0) continue;
    if (heldFaces(after, cell).length > 0) result[cell] += amount;
    else send(cell, amount);
  }

  while (queue.size > 0) {
    const cell = queue.take();
    const amount = moving.get(cell) ?? 0;
    moving.delete(cell);
    const shares = sharesTowardsFront(geometry, after, cell);
    if (shares.length === 0) result[cell] += amount;
    for (const { cell: other, share } of shares) {
      if (phi[other] < 0 === phi[cell] < 0) send(other, share * amount);
      else result[phi[cell] < 0 ? other : cell] += share * amount;
    }
  }
}

/** Keeps a concentration in the cells that hold the front of φ, as that moves either way. φ's equation should come first. */
export function frontTransport(concentration: ExpressionLike, phi: ExpressionLike): Term {
  const parts = termParts({ operand: concentration, front: phi });
  return new Term({
    name: "front-transport",
    measure: { factors: ["operand"], time: -1 },
    parts,
    onLeft: true,
    inCells(setting) {
      const { reader } = setting;
      const { graph, space } = reader;
      requireSteps(setting);
      const fronts = [reader.old(), reader].map((from) => levelProfile(from, parts.front));
      const before = reader.old().scalar(parts.operand, "cell", "What it carries");
      const operands = [
        graph.multiply(before, space.volume()),
        ...fronts.flatMap((front) => [front.cell, projectedArea(space, front)]),
      ];
      const moved = graph.computed("front-transport", "cell", operands, ([amounts, ...columns], result) => {
        const [first, second] = [0, 2].map((k) => ({
          phi: expand(columns[k], result.length),
          areas: expand(columns[k + 1], space.geometry.inner.count),
        }));
        carry(space.geometry, first, second, expand(amounts, result.length), result);
      });
      return jump(setting, parts.operand, before, graph.divide(moved, space.volume()));
    },
  });
}
