// Gmsh and meshio are other people's programs. The tests that need one are skipped on a machine without it.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const asked = spawnSync("gmsh", ["--version"], { encoding: "utf8" });
export const hasGmsh = asked.status === 0;
export const gmshVersion = hasGmsh ? (asked.stdout + asked.stderr).trim() : undefined;
const python = ["/usr/bin/python3", "python3"].find(
  (program) => spawnSync(program, ["-c", "import meshio"]).status === 0,
);
export const hasMeshio = python !== undefined;

export const sampleFile = (name) => readFileSync(new URL(`gmsh-files/${name}`, import.meta.url));

function inFolder(files, work) {
  const cwd = mkdtempSync(join(tmpdir(), "fluxbook-test-"));
  try {
    for (const [name, contents] of Object.entries(files)) writeFileSync(join(cwd, name), contents);
    return work(cwd);
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The file that Gmsh writes for one input, with these options. */
export function gmsh(name, contents, options, output = "out.msh") {
  return inFolder({ [name]: contents }, (cwd) => {
    execFileSync("gmsh", [name, ...options.split(" "), "-o", "out.msh"], { cwd, stdio: "ignore" });
    return readFileSync(join(cwd, output));
  });
}

const DUMP = `
import json, sys, meshio, numpy
def dump(name):
    mesh = meshio.read(name, "gmsh" if name.endswith(".msh") else None)
    return {
        "points": mesh.points.tolist(),
        "cells": [[block.type, cell] for block in mesh.cells for cell in block.data.tolist()],
        "cellData": {key: numpy.concatenate(blocks).tolist() for key, blocks in mesh.cell_data.items()},
        "pointData": {key: values.tolist() for key, values in mesh.point_data.items()},
        "fieldData": {key: values.tolist() for key, values in mesh.field_data.items()},
    }
json.dump({name: dump(name) for name in sys.argv[1:]}, open("dump.json", "w"))
`;

/** What meshio finds in each file. */
export function meshio(files) {
  return inFolder(files, (cwd) => {
    execFileSync(python, ["-c", DUMP, ...Object.keys(files)], { cwd });
    return JSON.parse(readFileSync(join(cwd, "dump.json"), "utf8"));
  });
}
