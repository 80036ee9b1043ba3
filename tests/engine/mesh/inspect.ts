import { expect } from "vitest";
import { expand } from "../../../engine/mesh/geometry.ts";
import { atFaces } from "../../../engine/mesh/queries.ts";
import { structuredMesh } from "../../../engine/mesh/structured.ts";

/** 3×2 cells of 0.5×2, the same 4 deep, and 2×2 unit cells. */
export const gridA = structuredMesh({ nx: 3, ny: 2, dx: 0.5, dy: 2 });
export const gridB = structuredMesh({ nx: 3, ny: 2, nz: 1, dx: 0.5, dy: 2, dz: 4 });
export const square = structuredMesh({ nx: 2, ny: 2, dx: 1, dy: 1 });

export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const volumes = ({ geometry: { cells } }) => [...expand(cells.volume(), cells.count)];
export const centres = ({ geometry: { cells } }, axis) => [...expand(cells.centre(axis), cells.count)];
export const faces = ({ geometry }, column, axis?) => [...atFaces(geometry, (part) => part[column](axis))];

export function counts({ geometry }) {
  const { cells, inner, boundary, dimension } = geometry;
  const vertices = geometry.shape().vertices.length / dimension;
  return { cells: cells.count, faces: inner.count + boundary.count, inner: inner.count, vertices };
}

/** A named group's faces, numbered with the inner ones first. */
export function named({ geometry }, name) {
  const group = geometry.faceGroups.get(name);
  return [...group.inner, ...group.boundary.map((face) => geometry.inner.count + face)];
}

export function areaOf(mesh, name) {
  const areas = faces(mesh, "area");
  return sum(named(mesh, name).map((face) => areas[face]));
}

/** A condition on the coordinates of centres. */
export const where = (test) => (geometry, place) => {
  const places = place === "cell" ? geometry.cells : geometry[place];
  const columns = Array.from({ length: geometry.dimension }, (_, axis) => expand(places.centre(axis), places.count));
  return columns[0].map((_, k) => +test(...columns.map((column) => column[k])));
};

/** A map of points, from one of coordinates. */
export const pointwise = (change) => (points, dimension) =>
  Float64Array.from(
    Array.from({ length: points.length / dimension }, (_, k) =>
      change(...points.subarray(k * dimension, (k + 1) * dimension)),
    ).flat(),
  );

export function expectClose(actual, expected, digits = 10) {
  expect(actual).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}

/** Checks what holds for any flat Cartesian mesh: cells are closed, and the divergence of position is the dimension. */
export function expectSound(mesh) {
  const { dimension, cells, inner, boundary } = mesh.geometry;
  const [area, distance, volume] = [faces(mesh, "area"), faces(mesh, "distance"), volumes(mesh)];
  const owner = [...inner.owner, ...boundary.owner];
  const weight = expand(inner.weight(), inner.count);
  const [pyramids, along] = [volume.map(() => 0), area.map(() => 0)];
  area.forEach((size, face) => {
    pyramids[owner[face]] += (size * distance[face] * (weight[face] ?? 1)) / dimension;
    if (face < inner.count) pyramids[inner.neighbour[face]] += (size * distance[face] * (1 - weight[face])) / dimension;
  });
  expectClose(
    pyramids.map((value, cell) => value / volume[cell]),
    volume.map(() => 1),
    8,
  );
  for (let axis = 0; axis < dimension; axis++) {
    const [normal, delta] = [faces(mesh, "normal", axis), faces(mesh, "delta", axis)];
    const closure = Array(cells.count).fill(0);
    area.forEach((size, face) => {
      closure[owner[face]] += size * normal[face];
      if (face < inner.count) closure[inner.neighbour[face]] -= size * normal[face];
      along[face] += normal[face] * delta[face];
    });
    expectClose(
      closure,
      closure.map(() => 0),
    );
  }
  expectClose(along, distance);
}
