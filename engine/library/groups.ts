import { arrays } from "./arrays.ts";
import { checkpoints } from "./checkpoints.ts";
import { checks } from "./checks.ts";
import { conditions } from "./conditions.ts";
import type { Group } from "./entry.ts";
import { equations } from "./equations.ts";
import { expressions } from "./expressions.ts";
import { fields } from "./fields.ts";
import { flow } from "./flow.ts";
import { flowReadings } from "./flow-readings.ts";
import { histories } from "./histories.ts";
import { levelSets } from "./level-sets.ts";
import { higherOrder } from "./higher-order.ts";
import { lists } from "./lists.ts";
import { maths } from "./maths.ts";
import { matrices } from "./matrices.ts";
import { meshes, meshFiles, meshGeometry } from "./meshes.ts";
import { noise } from "./noise.ts";
import { numbers } from "./numbers.ts";
import { paths } from "./paths.ts";
import { figures } from "./plots.ts";
import { layers } from "./plots-layers.ts";
import { predicates } from "./predicates.ts";
import { reductions } from "./reductions.ts";
import { results } from "./results.ts";
import { scenarios } from "./scenarios.ts";
import { simulations } from "./simulations.ts";
import { strings } from "./strings.ts";
import { studies } from "./studies.ts";
import { syntax } from "./syntax.ts";
import { tables } from "./tables.ts";
import { uncertainty } from "./uncertainty.ts";
import { units } from "./units.ts";
import { coordinates, vectors } from "./vectors.ts";
import { verification } from "./verification.ts";

/** The whole vocabulary, in the order of the reference pages. */
export const groups: readonly Group[] = [
  syntax,
  numbers,
  maths,
  predicates,
  lists,
  higherOrder,
  strings,
  vectors,
  reductions,
  arrays,
  units,
  checks,
  meshes,
  meshGeometry,
  coordinates,
  fields,
  expressions,
  noise,
  equations,
  conditions,
  scenarios,
  simulations,
  results,
  histories,
  studies,
  verification,
  matrices,
  flow,
  flowReadings,
  uncertainty,
  levelSets,
  paths,
  figures,
  layers,
  tables,
  meshFiles,
  checkpoints,
];
