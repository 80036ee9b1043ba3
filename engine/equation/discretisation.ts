import { fieldsIn, type Field } from "../field/expression.ts";
import { Pace, stampOf, type FaceSite, type Node, type Site } from "../field/graph/node.ts";
import { isNowhere } from "../field/places.ts";
import { Reader, type Model } from "../field/reader.ts";
import type { Space } from "../field/space.ts";
import type { Tensor } from "../field/tensor.ts";
import { remember } from "../field/walk.ts";
import { EngineError } from "../kernels/errors.ts";
import type { Mesh } from "../mesh/mesh.ts";
import { patchesOf, type Patch } from "./boundaries.ts";
import type { Statement } from "./statement.ts";
import type { Rates, Setting, Term } from "./term.ts";
import { diffusionSpans } from "./terms/diffusion.ts";
import { signCheck, type SignCheck, type SignFault } from "./terms/diffusion-cautions.ts";
import { perComponent, wallValues } from "./walls.ts";

/** The state of a simulation, as nodes. */
export type StateNodes = Omit<Model, "wall" | "spans">;

/** How time is treated. Without `rates` the state is steady. */
export interface Timing {
  readonly rates?: Rates;
  /** Whether terms weigh new against old values as they ask. Otherwise all are fully implicit. */
  readonly weighted: boolean;
}

/** A value that a field is held at, one node for each component. */
export interface Hold {
  readonly field: Field;
  readonly where: Node;
  readonly values: readonly Node[];
}

/** With the stamp at which it last found nothing. */
type KeptSignCheck = SignCheck & { soundAt?: number };

/** Puts a term's text before an error in it, once. */
function blaming<T>(statement: Statement, term: Term, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof EngineError) || error.cause) throw error;
    throw new EngineError(
      `In the equation for "${statement.equation.field.form.name}", at ${term.text}: ${error.message}`,
      { cause: error },
    );
  }
}

/** Statements on one mesh: their residuals and fluxes as formulas, and a reader that knows their boundary conditions. */
export class Discretisation {
  readonly reader: Reader;
  readonly #mesh: Mesh;
  readonly #timing: Timing;
  readonly #statements: ReadonlyMap<Field, Statement>;
  readonly #holds = new Map<Statement, Hold[]>();
  readonly #patches = new Map<Statement, Patch[]>();
  readonly #signs = new Map<Statement, KeptSignCheck>();

  /** Of two statements for one field, the later gives it its wall values. */
  constructor(space: Space, mesh: Mesh, state: StateNodes, statements: readonly Statement[], timing: Timing) {
    this.#mesh = mesh;
    this.#timing = timing;
    this.#statements = new Map(statements.map((statement) => [statement.field, statement]));
    this.reader = new Reader(space, {
      ...state,
      wall: (reader, field, component, gradient) => {
        const statement = this.#statements.get(field);
        if (!statement || statement.conditions.size === 0) {
          return space.graph.gather("boundary", state.cells(field, reader.outlook.level)[component]);
        }
        const outflow = (trial: Reader): Node[] => this.#total(statement, "boundary", trial, false);
        return wallValues({ reader, statement, component, gradient, outflow }, this.#patchesOf(statement));
      },
      normalPart: (field, level, site) => {
        const faces = this.#statements.get(field)?.faces;
        return faces && state.cells(faces, level)[site === "inner" ? 0 : 1];
      },
      spans: (reader, field) => {
        const statement = this.#statements.get(field);
        return statement && diffusionSpans(this.#setting(statement, reader.trying()));
      },
    });
  }

  /** For each component and cell: left side less right side, integrated over the cell. */
  residuals(statement: Statement): Node[] {
    const { graph } = this.reader;
    const [inner, boundary] = [this.fluxes(statement, "inner"), this.fluxes(statement, "boundary")];
    return this.amounts(statement).map((amount, i) => graph.add(amount, graph.outflow(inner[i], boundary[i])));
  }

  /** For each component: the part of the residual that arises within cells. */
  amounts(statement: Statement): Node[] {
    return this.#total(statement, "cell", this.reader, this.#timing.weighted);
  }

  /** For each component: what leaves each face's owner. */
  fluxes(statement: Statement, site: FaceSite): Node[] {
    const { reader } = this;
    const { graph, space } = reader;
    const { weighted } = this.#timing;
    const patches = site === "boundary" ? this.#patchesOf(statement) : [];
    const prescribed = patches.filter(({ condition }) => condition.kind === "flux");
    const free = prescribed.length > 0 && prescribed.length === patches.length;
    let fluxes = free ? this.#zeros(statement) : this.#total(statement, site, reader, weighted);
    // A prescribed flux is weighted in time like the term that it stands for.
    const leader = ["laplacian", "div"].map((name) => statement.terms.find((term) => term.name === name)).find(Boolean);
    for (const { condition, mask } of prescribed) {
      const inflow = this.#blend(weighted ? (leader?.implicit ?? 1) : 1, reader, (from) =>
        perComponent(from, statement, from.read(condition.values[0], site), `The value in ${condition.text}`),
      );
      fluxes = fluxes.map((flux, i) => graph.select(mask, graph.multiply(-1, space.area(site), inflow[i]), flux));
    }
    return fluxes;
  }

  /** What one term gives each component at a site, before any weighting in time. */
  contribution(statement: Statement, term: Term, site: Site, reader: Reader = this.reader): readonly Node[] {
    const setting = this.#setting(statement, reader);
    const { inCells, throughFaces } = term.definition;
    return blaming(statement, term, () => {
      const value: Tensor<Node> | undefined = site === "cell" ? inCells?.(setting) : throughFaces?.(setting, site);
      return value ? perComponent(reader, statement, value, "The term") : this.#zeros(statement);
    });
  }

  /** The statement's `fixed-value` terms, in order. */
  holds(statement: Statement): Hold[] {
    return remember(this.#holds, statement, () => this.#findHolds(statement));
  }

  /** What its terms have to say against the step in hand. */
  cautions(statement: Statement): string[] {
    const setting = this.#setting(statement, this.reader.old());
    return statement.terms.flatMap((term) => {
      const caution = term.definition.caution?.(setting);
      return caution ? [`In the equation for "${statement.field.form.name}", ${term.text} ${caution}`] : [];
    });
  }

  /** What is wrong with the sign of its diffusivity. One that follows time or a field is looked at only if `thorough`. */
  signFault(statement: Statement, thorough: boolean): SignFault | undefined {
    if (statement.defines || statement.faces) return undefined;
    const check: KeptSignCheck = remember(this.#signs, statement, () =>
      signCheck(this.#setting(statement, this.reader)),
    );
    const stamp = Math.max(0, ...check.watched.map(stampOf));
    if (stamp === check.soundAt || (!thorough && check.watched.some(({ pace }) => pace > Pace.seldom)))
      return undefined;
    const fault = check.find();
    if (!fault) check.soundAt = stamp;
    return fault;
  }

  #findHolds(statement: Statement): Hold[] {
    const { reader } = this;
    return statement.terms
      .filter((term) => term.name === "fixed-value")
      .map((term) =>
        blaming(statement, term, () => {
          const { where, value } = term.definition.parts;
          const values = perComponent(reader, statement, reader.read(value, "cell"), "Its value");
          const mask = reader.scalar(where, "cell", "Its condition");
          if (isNowhere(reader.space, mask, "cell")) throw new EngineError("No cell's centre meets its condition.");
          return { field: statement.equation.field, where: mask, values };
        }),
      );
  }

  #zeros({ field }: Statement): Node[] {
    return this.reader.model.cells(field, 0).map(() => this.reader.graph.constant(0));
  }

  #blend(implicit: number, reader: Reader, read: (reader: Reader) => readonly Node[]): readonly Node[] {
    if (implicit === 1 || implicit === 0) return read(implicit === 1 ? reader : reader.old());
    const before = read(reader.old());
    return read(reader).map((now, i) => reader.graph.dot([implicit, 1 - implicit], [now, before[i]]));
  }

  #total(statement: Statement, site: Site, reader: Reader, weighted: boolean): Node[] {
    const terms = statement.terms.map((term) =>
      this.#blend(weighted ? term.implicit : 1, reader, (from) => this.contribution(statement, term, site, from)),
    );
    return this.#zeros(statement).map((_, i) => reader.graph.add(...terms.map((components) => components[i])));
  }

  #patchesOf(statement: Statement): Patch[] {
    return remember(this.#patches, statement, () => patchesOf(this.reader.space, this.#mesh, statement.conditions));
  }

  #setting(statement: Statement, reader: Reader): Setting {
    return {
      reader,
      field: statement.field,
      terms: statement.terms,
      rates: this.#timing.rates,
      weighted: this.#timing.weighted,
      walls: (operand, kind) => {
        const fields = fieldsIn([operand]);
        const owner = fields.includes(statement.field) ? statement : (this.#statements.get(fields[0]) ?? statement);
        return reader.graph.add(
          ...this.#patchesOf(owner).flatMap(({ condition, mask }) => (condition.kind === kind ? [mask] : [])),
        );
      },
    };
  }
}
