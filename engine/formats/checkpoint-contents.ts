// What a checkpoint holds. Gzip's checksum shows that a file is as it was written, but not that Fluxbook wrote it.
import { initialClock, type Clock, type Trail } from "../simulation/state.ts";
import { damagedError } from "./gzip.ts";
import type { StoredFaces } from "./stored-faces.ts";
import { soundCellCount, type StoredMesh } from "./stored-mesh.ts";

/** What can be kept in a checkpoint beside the simulation. */
export type PlainData = number | string | boolean | readonly PlainData[];

export interface StoredField {
  readonly name: string;
  readonly rank: number;
  /** Its components now, at the start of the last step, and one step earlier, as far as those are kept. */
  readonly levels: Float64Array[][];
  readonly range?: readonly [number, number];
  readonly trail?: Trail;
}

export interface Contents {
  readonly mesh: StoredMesh;
  readonly clock: Clock;
  readonly undoClock?: Clock;
  readonly fields: readonly StoredField[];
  /** Only if a field lies on faces. */
  readonly faces?: readonly StoredFaces[];
  readonly parameters: readonly { readonly name: string; readonly value: number }[];
  readonly data?: PlainData;
}

/** Whether a value has the parts of a model, each of the same type. */
function isLike(value: unknown, model: unknown): boolean {
  if (typeof model !== "object") return typeof value === typeof model;
  return Object.entries(model!).every(([key, part]) => isLike((value as Record<string, unknown>)[key], part));
}

function isSound({ mesh, clock, undoClock = clock, fields, faces = [], parameters }: Contents): boolean {
  const cells = soundCellCount(mesh);
  const isArray = (array: unknown): boolean => array instanceof Float64Array;
  const fits = ({ name, rank, levels, range = [0, 0], trail }: StoredField): boolean =>
    isLike([name, rank, range], ["", 0, [0, 0]]) &&
    levels.length > 0 &&
    levels.length <= 3 &&
    levels[0].length > 0 &&
    levels.every((level) => level.length === levels[0].length) &&
    levels.every((level) => level.every((array, i) => isArray(array) && array.length === levels[0][i].length)) &&
    (!trail || trail.corrections.every(isArray));
  return (
    cells > 0 &&
    isLike([clock, undoClock], [initialClock, initialClock]) &&
    fields.every(fits) &&
    faces.every(({ owner, neighbour, normal }) =>
      [neighbour, ...normal].every(({ length }) => length === owner.length),
    ) &&
    parameters.every((parameter) => isLike(parameter, { name: "", value: 0 }))
  );
}

/** What a file held, if that has the shape of a checkpoint. An error's message continues a sentence about the file. */
export function checkedContents(contents: unknown): Contents {
  try {
    if (isSound(contents as Contents)) return contents as Contents;
  } catch {
    // A part is missing altogether.
  }
  throw damagedError();
}
