import { type ExpressionLike, toExpression } from "../field/expression.ts";
import { showExpression, showNumber } from "../field/show.ts";
import { describeShape, flatten, isVector, rankOf, type Tensor } from "../field/tensor.ts";
import { remember } from "../field/walk.ts";
import { writeGmsh } from "../formats/gmsh/write.ts";
import type { NamedValues } from "../formats/named-values.ts";
import { type Frame, writeFaceVtu, writePvd, writeVtu } from "../formats/vtk.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Task } from "../lisp/task.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Simulation } from "../simulation/simulation.ts";
import type { Context } from "./context.ts";
import { type Entry, optional, procedure, required } from "./entry.ts";
import { meshOf } from "./meshes-arguments.ts";
import { simulationOf, subjectArgument as subject } from "./model-arguments.ts";
import * as types from "./types.ts";

const rest = {
  fields: optional(types.expression, "What to write. With none, all of a simulation's fields are written."),
};
const named = { name: required(types.expression, 'An expression to write under this name: `"flux" (grad c)`.') };
const time = optional(types.number, "The time to record, in place of the simulation's.");

interface Request {
  readonly subject: Simulation | Mesh;
  readonly fields: readonly (ExpressionLike | undefined)[];
  readonly name: ReadonlyMap<string, ExpressionLike>;
  readonly time?: number;
}

function namedValues(name: string, values: Tensor<Float64Array>): NamedValues {
  const [rank, components] = [rankOf(values), flatten(values)];
  if (rank === 0 || rank === 1) return { name, rank, components };
  if (rank === 2 && isVector(values) && values.length ** 2 === components.length) return { name, rank, components };
  throw new EngineError(`"${name}" is ${describeShape(values)}. Only scalars, vectors and square tensors are written.`);
}

/** What is to be written, each under its own name. */
export function contentsOf({ subject, fields, name: given }: Request, onFaces = false): NamedValues[] {
  const all = fields.length + given.size === 0 && subject instanceof Simulation;
  const wanted = new Map<string, ExpressionLike>();
  const bare = (all ? subject.scenario.fields : fields).map((field) => toExpression(field ?? 0));
  for (const [name, field] of [...bare.map((field) => [showExpression(field), field] as const), ...given]) {
    if (wanted.has(name)) {
      throw new EngineError(`Two fields would be written as "${name}". Put a name of its own before one of them.`);
    }
    wanted.set(name, field);
  }
  return Array.from(wanted, ([name, field]) => {
    const simulation = simulationOf(subject, field);
    return namedValues(name, onFaces ? simulation.faceValues(field) : simulation.values(field));
  });
}

function timeOf({ subject, time }: Request): number {
  return time ?? (subject instanceof Simulation ? subject.time : 0);
}

/** The series that each session, or case of a study, has written, by path. */
const series = new WeakMap<Context["host"], Map<string, readonly Frame[]>>();

/** Writes a frame beside a .pvd file, and then that file, so that it never lists a frame that is missing. */
function* addFrame(context: Context, path: string, time: number, frame: string): Task<void> {
  const known = remember(series, context.host, () => new Map<string, readonly Frame[]>());
  const before = known.get(path) ?? [];
  const earlier = before.filter((other) => other.time < time);
  if (earlier.length < before.length) {
    context.note(
      `The frames of ${path} from t = ${showNumber(time)} on are replaced. To keep them, give a later :time.`,
    );
  }
  const framePath = `${path.slice(0, -".pvd".length)}-${String(earlier.length).padStart(4, "0")}.vtu`;
  const frames = [...earlier, { time, path: framePath.replace(/.*[/\\]/s, "") }];
  yield* context.writeFile(framePath, frame);
  yield* context.writeFile(path, writePvd(frames));
  known.set(path, frames);
}

export const fileEntries: readonly Entry[] = [
  procedure({
    name: "write-vtk",
    summary:
      "Writes a mesh and fields as a `.vtu` file for ParaView, and gives the path. Each call with one `.pvd` path adds a " +
      "frame to that series.",
    positional: { path: required(types.string, "A name that ends in `.vtu`, or in `.pvd` for a series."), subject },
    rest,
    keywords: {
      faces: optional(types.boolean, "Write values at the centres of faces, in place of those in cells.", false),
      time,
    },
    named,
    example: `(write-vtk "ramp.vtu" (structured-mesh :nx 2 :ny 2) "ramp" (+ x y))\n;=> "ramp.vtu"`,
    *run({ path, faces, ...request }, context) {
      if (!/\.(vtu|pvd)$/i.test(path)) {
        throw new EngineError(
          `ParaView knows a file by its ending, so "${path}" must end in .vtu, or .pvd for a series.`,
        );
      }
      const write = faces ? writeFaceVtu : writeVtu;
      const text = write(meshOf(request.subject).geometry, contentsOf(request, faces), timeOf(request));
      yield* /\.pvd$/i.test(path) ? addFrame(context, path, timeOf(request), text) : context.writeFile(path, text);
      return path;
    },
  }),
  procedure({
    name: "write-gmsh",
    summary:
      "Writes a Gmsh file of format 2.2, and gives the path. A mesh alone is written with its boundaries and regions, for " +
      "`gmsh-mesh` to read again. With fields, the file holds the cells and their values, and its format is 4.1 if " +
      "the cells are of mixed shapes.",
    positional: { path: required(types.string, "A name that ends in `.msh`."), subject },
    rest,
    keywords: { time },
    named,
    example: `(write-gmsh "square.msh" (structured-mesh :nx 2 :ny 2))\n;=> "square.msh"`,
    *run({ path, ...request }, context) {
      if (!/\.msh$/i.test(path))
        throw new EngineError(`Gmsh knows a file by its ending, so "${path}" must end in .msh.`);
      yield* context.writeFile(path, writeGmsh(meshOf(request.subject).geometry, contentsOf(request), timeOf(request)));
      return path;
    },
  }),
];
