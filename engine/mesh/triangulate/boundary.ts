import { EngineError } from "../../kernels/errors.ts";
import type { Outline, Side } from "./outline.ts";

/** A part of a side that is one edge of the triangulation, with the inside of its outline on its left. */
export interface Segment {
  readonly side: Side;
  /** Which outline it belongs to. */
  readonly loop: number;
  /** Its two vertices, and their shares of the way along the side. */
  readonly ends: readonly [number, number];
  readonly shares: readonly [number, number];
}

/** The points and the edges that a triangulation must have. */
export interface Layout {
  /** x and y of each vertex in turn. */
  readonly points: number[];
  readonly segments: Segment[];
}

/** The wanted length of edges, at points given as x and y in turn. */
export type Sizes = (points: Float64Array) => Float64Array;

/** More triangles than this would take minutes to make. */
export const MOST_TRIANGLES = 2_000_000;
/** An edge on an arc spans no more than this angle, so that a circle has at least twelve. */
const MOST_TURN = Math.PI / 6;

export function tooMany(): EngineError {
  return new EngineError(`The mesh would have more than ${MOST_TRIANGLES} triangles. Give a larger :size.`);
}

/** For each side, the shares of the way along it at which its edges begin, and then 1. Each edge spans as much of ∫ds/size. */
function divide(sides: readonly Side[], sizes: Sizes): number[][] {
  let samples = sides.map(() => [0, 0.25, 0.5, 0.75, 1]);
  for (;;) {
    const middles = samples.flatMap((shares, s) =>
      shares.slice(1).flatMap((end, k) => sides[s].at((shares[k] + end) / 2)),
    );
    if (middles.length > MOST_TRIANGLES) throw tooMany();
    const wanted = sizes(Float64Array.from(middles));
    let next = 0;
    const spans = samples.map((shares, s) => {
      const { length, turn } = sides[s];
      return shares
        .slice(1)
        .map((end, k) => (end - shares[k]) * Math.max(length / wanted[next++], Math.abs(turn) / MOST_TURN));
    });
    if (spans.flat().reduce((a, b) => a + b) > MOST_TRIANGLES / 10) throw tooMany();
    if (spans.every((list) => list.every((span) => span <= 0.5)))
      return samples.map((shares, s) => equalParts(shares, spans[s]));
    samples = samples.map((shares, s) =>
      shares.flatMap((share, k) => (spans[s][k] > 0.5 ? [share, (share + shares[k + 1]) / 2] : share)),
    );
  }
}

function equalParts(shares: readonly number[], spans: readonly number[]): number[] {
  const total = spans.reduce((a, b) => a + b);
  const count = Math.max(1, Math.ceil(total - 0.3));
  const cuts = [0];
  for (let part = 1, k = 0, passed = 0; part < count; part++) {
    const wanted = (total * part) / count;
    while (passed + spans[k] < wanted) passed += spans[k++];
    cuts.push(shares[k] + ((shares[k + 1] - shares[k]) * (wanted - passed)) / spans[k]);
  }
  return [...cuts, 1];
}

/** Divides outlines into edges of the wanted size, adding them to a layout. */
export function addOutlines({ points, segments }: Layout, outlines: readonly Outline[], sizes: Sizes): void {
  const cuts = divide(
    outlines.flatMap((outline) => outline.sides),
    sizes,
  );
  let next = 0;
  outlines.forEach(({ sides, area }, loop) => {
    const first = points.length / 2;
    for (const side of sides) {
      const shares = cuts[next++];
      for (let k = 0; k + 1 < shares.length; k++) {
        const from = points.length / 2;
        const to = side === sides[sides.length - 1] && k + 2 === shares.length ? first : from + 1;
        points.push(...side.at(shares[k]));
        if (area > 0) segments.push({ side, loop, ends: [from, to], shares: [shares[k], shares[k + 1]] });
        else segments.push({ side, loop, ends: [to, from], shares: [shares[k + 1], shares[k]] });
      }
    }
  });
}

/** Halves a segment at a new vertex on its side's true curve. */
export function split({ points, segments }: Layout, index: number): void {
  const segment = segments[index];
  const { ends, shares } = segment;
  const [vertex, share] = [points.length / 2, (shares[0] + shares[1]) / 2];
  points.push(...segment.side.at(share));
  segments[index] = { ...segment, ends: [ends[0], vertex], shares: [shares[0], share] };
  segments.push({ ...segment, ends: [vertex, ends[1]], shares: [share, shares[1]] });
}
