import type { Graph } from "./graph/graph.ts";
import { isZero, type FaceSite, type Node } from "./graph/node.ts";
import type { Profile } from "./reader.ts";
import type { Space } from "./space.ts";

/**
 * Where a field kinks or jumps at an inner face, each side's slope would need another distance than the true one to make
 * up the difference between the two cells. These are those distances, along the normal.
 */
export interface Spans {
  readonly owner: Node;
  readonly neighbour: Node;
}

/** What a cell's gradient is fitted to. On the boundary the value is `wall` + `tilt` · gradient. */
export interface Surroundings {
  readonly cell: Node;
  readonly difference: Node;
  readonly wall: Node;
  readonly tilt: readonly Node[];
  readonly spans?: Spans;
}

/** The inverse of a symmetric matrix of size 1 to 3, by cofactors. */
export function invert(graph: Graph, m: readonly (readonly Node[])[]): Node[][] {
  const size = m.length;
  const at = (i: number, j: number): Node => m[i % size][j % size];
  const cofactor = (i: number, j: number): Node => {
    if (size === 1) return graph.constant(1);
    if (size === 2) return i === j ? at(i + 1, j + 1) : graph.negate(m[0][1]);
    return graph.subtract(
      graph.multiply(at(i + 1, j + 1), at(i + 2, j + 2)),
      graph.multiply(at(i + 1, j + 2), at(i + 2, j + 1)),
    );
  };
  const cofactors = m.map((row, i) => row.map((_, j) => cofactor(Math.min(i, j), Math.max(i, j))));
  const determinant = graph.dot(m[0], cofactors[0]);
  return cofactors.map((row) => row.map((entry) => graph.divide(entry, determinant)));
}

/**
 * The gradient g that best fits the slopes towards a cell's neighbours and walls: (Σ d⊗d/|d|²) g = Σ d Δφ/|d|².
 * It is exact for a linear field on any mesh. On a grid it is the mean of the slopes on each side, which is Gauss's gradient.
 */
export function cellGradient(space: Space, { cell, difference, wall, tilt, spans }: Surroundings): Node[] {
  const { graph, axes } = space;
  const rise = graph.subtract(wall, graph.gather("boundary", cell));
  const sides = [spans?.owner, spans?.neighbour].map((span) => span ?? space.distance("inner"));

  if (space.geometry.rectilinear && tilt.every(isZero)) {
    const half = (site: FaceSite, axis: number, run: Node): Node =>
      graph.divide(graph.multiply(0.5, space.normal(site)[axis]), run);
    return axes.map((axis) => {
      const [toOwner, toNeighbour] = sides.map((run) => graph.multiply(half("inner", axis, run), difference));
      return graph.sum(toOwner, toNeighbour, graph.multiply(half("boundary", axis, space.distance("boundary")), rise));
    });
  }

  const [offset, normal] = [space.offset("inner"), space.normal("inner")];
  const rays = [
    ...sides.map((span) => axes.map((axis) => graph.add(offset[axis], graph.multiply(span, normal[axis])))),
    space.delta("boundary").map((part, axis) => graph.subtract(part, tilt[axis])),
  ];
  const weighted = rays.map((ray) => ray.map((part) => graph.divide(part, graph.dot(ray, ray))));
  // On a surface nothing fixes the gradient's normal part, so the normal joins the fit with a slope of zero.
  const outward = space.surfaceNormal();
  const moment = (i: number, j: number): Node => {
    const [toOwner, toNeighbour, fromWall] = rays.map((ray, side) => graph.multiply(weighted[side][i], ray[j]));
    return graph.add(
      graph.sum(toOwner, toNeighbour, 0),
      graph.sum(0, 0, fromWall),
      outward ? graph.multiply(outward[i], outward[j]) : 0,
    );
  };
  const inverse = invert(
    graph,
    axes.map((i) => axes.map((j) => moment(Math.min(i, j), Math.max(i, j)))),
  );
  const pull = axes.map((axis) => {
    const [toOwner, toNeighbour, fromWall] = [difference, difference, rise].map((step, side) =>
      graph.multiply(weighted[side][axis], step),
    );
    return graph.sum(toOwner, toNeighbour, fromWall);
  });
  const gradient = inverse.map((row) => graph.dot(row, pull));
  return outward
    ? gradient.map((part, axis) => graph.subtract(part, graph.multiply(graph.dot(gradient, outward), outward[axis])))
    : gradient;
}

/** The cells' gradients, interpolated to faces. */
export function meanGradient(space: Space, profile: Profile, site: FaceSite): Node[] {
  return profile.gradient().map((part) => space.interpolate(part, site));
}

/** The gradient on the boundary itself: the cell's, carried there by the way that it changes towards the inner neighbours. */
export function wallGradient(space: Space, profile: Profile): Node[] {
  const { graph } = space;
  const toWall = space.delta("boundary");
  const flat = space.axes.map(() => graph.constant(0));
  return profile.gradient().map((cell) => {
    const own = graph.gather("boundary", cell);
    if (!cell.site) return cell;
    const difference = graph.subtract(graph.gather("neighbour", cell), graph.gather("owner", cell));
    const change = cellGradient(space, { cell, difference, wall: own, tilt: flat });
    // The wall enters that fit with no change, which halves the slope towards it.
    return graph.add(
      own,
      graph.multiply(
        2,
        graph.dot(
          change.map((part) => graph.gather("boundary", part)),
          toWall,
        ),
      ),
    );
  });
}

/** A profile on the boundary, without the change along the wall from the foot of the cell's centre. */
export function squareWall(profile: Profile): Node {
  return profile.squareWall?.() ?? profile.wall();
}

/** The change in a profile across a face, as if the face were square to the line between centres. */
export function twoPointRise({ graph }: Space, profile: Profile, site: FaceSite): Node {
  return site === "inner" ? profile.difference : graph.subtract(squareWall(profile), graph.gather(site, profile.cell));
}

/** The change in a profile along a face's normal, over `Space.distance`: the two-point difference less what happens along the face. */
export function normalRise(space: Space, profile: Profile, site: FaceSite): Node {
  const { graph } = space;
  const rise = site === "inner" ? profile.difference : graph.subtract(profile.wall(), graph.gather(site, profile.cell));
  return space.geometry.rectilinear
    ? rise
    : graph.subtract(rise, graph.dot(meanGradient(space, profile, site), space.offset(site)));
}

/** The gradient at faces: two-point along the normal, and the mean of the cells' gradients along the face. */
export function faceGradient(space: Space, profile: Profile, site: FaceSite): Node[] {
  const { graph } = space;
  const slope = graph.divide(normalRise(space, profile, site), space.distance(site));
  const normal = space.normal(site);
  if (space.axes.length === 1) return [graph.multiply(slope, normal[0])];
  const mean = meanGradient(space, profile, site);
  const across = graph.dot(mean, normal);
  return mean.map((part, axis) =>
    graph.add(graph.subtract(part, graph.multiply(across, normal[axis])), graph.multiply(slope, normal[axis])),
  );
}
