import { checkpoints } from "./checkpoints.ts";
import { conditions } from "./conditions.ts";
import type { Group } from "./entry.ts";
import { equations } from "./equations.ts";
import { expressions } from "./expressions.ts";
import { fields } from "./fields.ts";
import { matrices } from "./matrices.ts";
import { meshes, meshFiles, meshGeometry } from "./meshes.ts";
import { noise } from "./noise.ts";
import { results } from "./results.ts";
import { scenarios } from "./scenarios.ts";
import { simulations } from "./simulations.ts";

/** The whole vocabulary, in the order of the reference pages. */
export const groups: readonly Group[] = [
  meshes,
  meshGeometry,
  fields,
  expressions,
  noise,
  equations,
  conditions,
  scenarios,
  simulations,
  results,
  matrices,
  meshFiles,
  checkpoints,
];
