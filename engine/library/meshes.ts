import type { Group } from "./entry.ts";
import { algebraEntries } from "./meshes-algebra.ts";
import { fileEntries } from "./meshes-files.ts";
import { gridEntries } from "./meshes-grids.ts";
import { queryEntries } from "./meshes-queries.ts";
import { shapeEntries } from "./meshes-shapes.ts";

export const meshes: Group = {
  title: "Meshes",
  summary: "Grids, triangles and meshes from files, and the ways to cut, join and name them.",
  entries: [...gridEntries, ...shapeEntries, ...algebraEntries],
};

export const meshGeometry: Group = {
  title: "Mesh geometry",
  summary: "A mesh's cells, faces and vertices as plain numbers.",
  entries: queryEntries,
};

export const meshFiles: Group = {
  title: "VTK and Gmsh output",
  summary: "Meshes and results as files for ParaView, Gmsh and other tools.",
  entries: fileEntries,
};
