// A simulation's state in a file. Equations are not stored: a run resumes with the scenario that a program defines.
import { toExpression, type Expression, type Field, type Parameter } from "../field/expression.ts";
import { cellData } from "../field/fields.ts";
import { showNumber } from "../field/show.ts";
import { once } from "../field/walk.ts";
import { EngineError } from "../kernels/errors.ts";
import { counted, didYouMean } from "../lisp/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { Instance } from "../simulation/instance.ts";
import type { Scenario } from "../simulation/scenario.ts";
import { Simulation } from "../simulation/simulation.ts";
import { emptyState, type State } from "../simulation/state.ts";
import { checkedContents, type Contents, type PlainData, type StoredField } from "./checkpoint-contents.ts";
import { pack, unpack, type Format } from "./container.ts";
import { areAlike, renumbering, storeFaces } from "./stored-faces.ts";
import { restoreMesh, sameCells, storeMesh } from "./stored-mesh.ts";

const FORMAT: Format = { name: "checkpoint", version: 1 };

/** Takes the first item of this name out of a list. Namesakes are told apart by their order. */
function claim<T extends { readonly name: string }>(items: T[], name: string): T | undefined {
  const index = items.findIndex((item) => item.name === name);
  return index < 0 ? undefined : items.splice(index, 1)[0];
}

const quoted = (items: readonly { readonly name: string }[]): string => items.map(({ name }) => `"${name}"`).join(" ");

/** A simulation as it was written to a file. */
export class Checkpoint {
  readonly typeName = "cfd/fvm.Checkpoint";
  readonly #contents: Contents;
  readonly #mesh = once(() => restoreMesh(this.#contents.mesh));

  /** @internal */
  constructor(contents: unknown) {
    this.#contents = checkedContents(contents);
  }

  get mesh(): Mesh {
    return this.#mesh();
  }

  get time(): number {
    return this.#contents.clock.times[0];
  }

  /** What was written beside the simulation. */
  get data(): PlainData | undefined {
    return this.#contents.data;
  }

  /** A field's values, as an expression for the checkpoint's mesh. With `old`, those at the start of the last step. */
  field(name: string, { old = false }: { old?: boolean } = {}): Expression {
    const { fields } = this.#contents;
    const stored = fields.find((field) => field.name === name);
    if (!stored) {
      const hint = didYouMean(
        `"${name}"`,
        fields.map((field) => quoted([field])),
      );
      throw new EngineError(`The checkpoint has no field "${name}".${hint} It has ${quoted(fields) || "none"}.`);
    }
    const components = (stored.levels[old ? 1 : 0] ?? stored.levels[0]).map(cellData);
    return stored.rank === 0 ? components[0] : toExpression(components);
  }

  summary(): string {
    const { clock, fields } = this.#contents;
    return `#<checkpoint t = ${showNumber(this.time)} after ${counted(clock.steps, "step")}, holding ${quoted(fields) || "no field"}>`;
  }

  /** A simulation of a scenario that goes on from here. With the scenario that wrote it, it gives the same bits as no break would. */
  resume(scenario: Scenario): Simulation {
    if (!sameCells(this.mesh, scenario.mesh)) {
      throw new EngineError(
        `The checkpoint's mesh (${this.mesh.describe()}) does not have the same cells as the scenario's (${scenario.mesh.describe()}). ` +
          "To change mesh, transfer its checkpoint-field from its checkpoint-mesh into an initial value.",
      );
    }
    const { clock, undoClock } = this.#contents;
    const state: State = { ...emptyState(), clock, undoClock };
    const instance = new Instance(scenario, state);
    const [fields, parameters] = [[...this.#contents.fields], [...this.#contents.parameters]];
    for (const field of instance.fields) this.#restoreField(state, field, claim(fields, field.form.name), scenario);
    for (const parameter of scenario.parameters) {
      const { name, value: own } = parameter.form;
      const value = claim(parameters, name)?.value ?? own;
      state.parameters.set(parameter, value);
      if (value !== own)
        instance.notes.add(`"${name}" is ${showNumber(value)} as in the checkpoint, not ${showNumber(own)}.`);
    }
    const unused = [...fields, ...parameters];
    if (unused.length > 0)
      instance.notes.add(`The checkpoint also holds ${quoted(unused)}, which the scenario does not use.`);
    return new Simulation(instance);
  }

  #restoreField(state: State, field: Field, stored: StoredField | undefined, { mesh, options }: Scenario): void {
    const { name, rank, components, onFaces } = field.form;
    if (!stored) {
      const held = quoted(this.#contents.fields) || "none";
      throw new EngineError(`The scenario has a field "${name}", which the checkpoint lacks. It has ${held}.`);
    }
    const { faces = [] } = this.#contents;
    const sizeOf = (i: number): number | undefined => (onFaces ? faces[i]?.owner.length : mesh.cellCount);
    const [now] = stored.levels;
    // A stepper checks its own ledger, but can't know which face a value in it belongs to.
    const isLedger = field === options.stepper?.ledger;
    if (isLedger && !storeFaces(mesh.geometry).every((own, i) => faces[i] && areAlike(faces[i], own)))
      throw new EngineError(
        `The checkpoint's mesh numbers its faces otherwise, so "${name}" resumes only on a mesh that is made as the first was.`,
      );
    if (
      stored.rank !== rank ||
      (components ?? now.length) !== now.length ||
      (!isLedger && now.some(({ length }, i) => length !== sizeOf(i)))
    )
      throw new EngineError(`"${name}" has another shape in the checkpoint than in the scenario.`);
    const moves = onFaces ? storeFaces(mesh.geometry).map((own, i) => renumbering(faces[i], own, mesh.cellCount)) : [];
    stored.levels.forEach((arrays, level) =>
      state.levels[level].set(
        field,
        arrays.map((array, i) => moves[i]?.(array) ?? array),
      ),
    );
    if (stored.range) state.ranges.set(field, stored.range);
    if (stored.trail) state.trails.set(field, stored.trail);
  }
}

/** A simulation's mesh, clock, fields with their old values, and parameters, as the bytes of a file. */
export function writeCheckpoint(simulation: Simulation, data?: PlainData): Promise<Uint8Array> {
  const { clock, undoClock, levels, parameters, ranges, trails } = simulation.state();
  const allParameters = new Set<Parameter>([...simulation.scenario.parameters, ...parameters.keys()]);
  const contents: Contents = {
    mesh: storeMesh(simulation.mesh),
    clock,
    undoClock,
    fields: [...levels[0].keys()].map((field) => ({
      name: field.form.name,
      rank: field.form.rank,
      levels: levels.map((level) => level.get(field)).filter((arrays) => arrays !== undefined),
      range: ranges.get(field),
      trail: trails.get(field),
    })),
    faces: [...levels[0].keys()].some(({ form }) => form.onFaces) ? storeFaces(simulation.mesh.geometry) : undefined,
    parameters: [...allParameters].map((each) => ({ name: each.form.name, value: simulation.parameterValue(each) })),
    data,
  };
  return pack(FORMAT, contents);
}

/** Reads the bytes of a checkpoint. `name` is what errors call the file. */
export async function readCheckpoint(bytes: Uint8Array, name = "The file"): Promise<Checkpoint> {
  try {
    return new Checkpoint((await unpack(FORMAT, bytes)).contents);
  } catch (error) {
    throw error instanceof EngineError ? new EngineError(`${name} ${error.message}`) : error;
  }
}
