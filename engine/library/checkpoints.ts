import type { PlainData } from "../formats/checkpoint-contents.ts";
import { Checkpoint, readCheckpoint, writeCheckpoint } from "../formats/checkpoint.ts";
import { EngineError } from "../kernels/errors.ts";
import { wait, type Task } from "../lisp/task.ts";
import { isVector, type Value } from "../lisp/values.ts";
import type { Context } from "./context.ts";
import { optional, procedure, required, type Group } from "./entry.ts";
import { growthExample, noting, scenarioType, simulationArgument } from "./model-arguments.ts";
import * as types from "./types.ts";

function isPlain(value: Value): boolean {
  if (isVector(value)) return value.every(isPlain);
  return typeof value === "number" ? Number.isFinite(value) : typeof value !== "object";
}

const plainData = types.satisfying<PlainData>("a finite number, a string, a boolean or a vector of these", isPlain);
const path = required(types.string, "The file, which by custom ends in `.checkpoint`.");
const checkpoint = required(
  types.either(types.instanceOf(Checkpoint, "a checkpoint"), types.string),
  "What `read-checkpoint` gave, or the file's path.",
);

function* opened(source: Checkpoint | string, context: Context): Task<Checkpoint> {
  if (source instanceof Checkpoint) return source;
  return yield* wait(readCheckpoint(yield* context.readFile(source), `"${source}"`));
}

const written = `${growthExample}
(write-checkpoint "growth.checkpoint" (run scenario :steps 2) :data ["trial" 7])
;=> "growth.checkpoint"`;

export const checkpoints: Group = {
  title: "Checkpoints",
  summary: "A simulation in one compressed file, from which it goes on to the same bits as if it had never stopped.",
  entries: [
    procedure({
      name: "write-checkpoint",
      summary:
        "Writes a simulation's mesh, time, parameters and fields with their old values, and gives the path. An earlier file is replaced whole or not at all.",
      positional: { path, simulation: simulationArgument },
      keywords: { data: optional(plainData, "Anything else to keep with it.") },
      example: written,
      *run({ path, simulation, data }, context) {
        yield* context.writeFile(path, yield* wait(writeCheckpoint(simulation, data)));
        return path;
      },
    }),
    procedure({
      name: "resume",
      summary:
        "A simulation of a scenario that goes on from a checkpoint. Fields and parameters are matched by name, and the mesh must have the same cells.",
      positional: { scenario: required(scenarioType, "The equations, which a checkpoint does not hold."), checkpoint },
      example: `${written}\n(value (advance! (resume scenario "growth.checkpoint") :until 3) c)\n;=> [3]`,
      *run({ scenario, checkpoint }, context) {
        return noting((yield* opened(checkpoint, context)).resume(scenario), context);
      },
    }),
    procedure({
      name: "read-checkpoint",
      summary: "Reads a checkpoint once, to look at its parts or to resume from it more than once.",
      positional: { path },
      example: `${written}\n(read-checkpoint "growth.checkpoint")\n;=> #<checkpoint t = 1 after 2 steps, holding "c">`,
      run: ({ path }, context) => opened(path, context),
    }),
    procedure({
      name: "checkpoint-mesh",
      summary: "The mesh in a checkpoint, with its boundaries and regions.",
      positional: { checkpoint },
      example: `${written}\n(cell-count (checkpoint-mesh "growth.checkpoint"))\n;=> 1`,
      *run({ checkpoint }, context) {
        return (yield* opened(checkpoint, context)).mesh;
      },
    }),
    procedure({
      name: "checkpoint-field",
      summary: "A field's values in a checkpoint, as an expression to read on its mesh.",
      positional: { checkpoint, name: required(types.string, "The field's name.") },
      keywords: { old: optional(types.boolean, "Give its values at the start of the last step.", false) },
      example: `${written}
(define saved (read-checkpoint "growth.checkpoint"))
(value (checkpoint-mesh saved) [(checkpoint-field saved "c") (checkpoint-field saved "c" :old #t)])
;=> [[1] [0.5]]`,
      *run({ checkpoint, name, old }, context) {
        return (yield* opened(checkpoint, context)).field(name, { old });
      },
    }),
    procedure({
      name: "checkpoint-time",
      summary: "The time of the simulation in a checkpoint.",
      positional: { checkpoint },
      example: `${written}\n(checkpoint-time "growth.checkpoint")\n;=> 1`,
      *run({ checkpoint }, context) {
        return (yield* opened(checkpoint, context)).time;
      },
    }),
    procedure({
      name: "checkpoint-data",
      summary: "What was given as `:data` when a checkpoint was written.",
      positional: { checkpoint },
      example: `${written}\n(checkpoint-data "growth.checkpoint")\n;=> ["trial" 7]`,
      *run({ checkpoint }, context) {
        const { data } = yield* opened(checkpoint, context);
        if (data === undefined) throw new EngineError("The checkpoint was written without :data.");
        return data;
      },
    }),
  ],
};
