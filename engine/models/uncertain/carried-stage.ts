import { products } from "../../equation/jacobian.ts";
import type { Statement } from "../../equation/statement.ts";
import { Pace, type Node, type Variable } from "../../field/graph/node.ts";
import { showNumber } from "../../field/show.ts";
import { EngineError } from "../../kernels/errors.ts";
import { copy, largest, scale } from "../../linalg/vectors.ts";
import { describeMoment, describeSystem, notFinite, SolveError, unsolved } from "../../simulation/failures.ts";
import { sweepPlans } from "../../simulation/stepping.ts";
import { checkSigns, prepare, type SweepPlan } from "../../simulation/sweep.ts";
import type { System } from "../../simulation/system.ts";
import { Companion } from "../flow/scalars.ts";
import { padded } from "./span.ts";
import type { Stage } from "./stage.ts";
import type { Unknowns } from "./unknowns.ts";

/** An equation beside the flow's, such as that of its density. The mean and the modes share the mean's matrix. */
export class CarriedStage implements Stage {
  readonly statements: readonly Statement[];
  readonly span: readonly [number, number];
  readonly #unknowns: Unknowns;
  readonly #companion: Companion;
  readonly #plan: SweepPlan;
  readonly #system: System;
  readonly #changes: readonly Variable[];
  readonly #costs: readonly Node[];

  constructor(unknowns: Unknowns, group: readonly Statement[]) {
    const { flow } = (this.#unknowns = unknowns);
    const { graph, arena, geometry } = flow.space;
    this.statements = group;
    this.#companion = new Companion(flow, group);
    const plan = (this.#plan = this.#companion.explicit ?? sweepPlans(flow.instance, [group], "step")[0]);
    const limited = plan.statements.flatMap(({ terms }) => terms).find((term) => term.definition.iterated);
    if (limited)
      throw new EngineError(
        `An uncertain flow takes a limiter only where the flow's own velocity carries an equation's own field, unlike ${limited.text}. Give that another :scheme.`,
      );
    const { rows } = (this.#system = prepare(flow.workspace, plan));
    const [first, last] = [rows[0], rows[rows.length - 1]].map(({ unknown }) => unknowns.partOf(unknown));
    this.span = [first.offset, last.offset + padded(last.count)];
    this.#changes = rows.map(() => graph.variable("cell", Pace.eachIteration, arena.f64(geometry.cells.count)));
    const [residuals, own] = [rows.map(({ residual }) => residual), rows.map(({ unknown }) => unknown)];
    this.#costs = products(graph, residuals, own, this.#changes, false);
  }

  weigh(capacities: Float64Array): void {
    const { space, workspace } = this.#unknowns.flow;
    for (const { statement, unknown } of this.#system.rows) {
      const [{ definition, text }] = statement.terms.filter(({ name }) => name === "ddt");
      const density = workspace.reader.scalar(
        definition.parts.density,
        "cell",
        `In an uncertain flow, the density in ${text}`,
      );
      this.#unknowns.write(capacities, unknown, space.graph.multiply(density, space.volume()));
    }
  }

  passes(): readonly number[] {
    const passes = this.#companion.explicit ? this.#companion.passes() : [1];
    if (passes) return passes;
    const { clock } = this.#unknowns.flow.instance.state;
    throw new SolveError(
      `${describeSystem(this.#system.label)} is unstable in the fastest sample ${describeMoment(clock, false)}. ` +
        `Use a shorter :dt than ${showNumber(clock.dt)}, or leave :dt out.`,
    );
  }

  measure(gain: Float64Array): void {
    const system = this.#system;
    if (!system.measure().every(Number.isFinite)) throw notFinite(system, this.#moment());
    system.rows.forEach(({ unknown }, i) =>
      scale(this.#unknowns.view(gain, unknown), -1, system.part(system.residual, i)),
    );
  }

  moveMean(gain: Float64Array, share: number): void {
    checkSigns(this.#unknowns.flow.instance, this.#system, this.#plan);
    if (this.#solve(gain)) this.#system.correct(share);
  }

  move(departure: Float64Array, gain: Float64Array, share: number): void {
    const system = this.#system;
    if (!this.#solve(gain)) return;
    system.rows.forEach(({ unknown }, i) => {
      const [values, correction] = [this.#unknowns.view(departure, unknown), system.part(system.correction, i)];
      for (let cell = 0; cell < values.length; cell++) values[cell] -= share * correction[cell];
    });
  }

  /** The mean of fields that keep their bounds need not keep its own, so those hold only while there is nothing else. */
  finish(departures: readonly Float64Array[]): void {
    if (departures.length === 0) this.#companion.keepBounds();
  }

  cost(change: Float64Array, result: Float64Array): void {
    const { rows } = this.#system;
    this.#changes.forEach((variable, i) => {
      copy(variable.column as Float64Array, this.#unknowns.view(change, rows[i].unknown));
      this.#unknowns.flow.space.graph.touch(variable);
    });
    rows.forEach(({ unknown }, i) => this.#unknowns.write(result, unknown, this.#costs[i]));
  }

  /** Finds the system's correction, unless there is nothing to correct. */
  #solve(gain: Float64Array): boolean {
    const system = this.#system;
    system.rows.forEach(({ unknown }, i) =>
      scale(system.part(system.residual, i), -1, this.#unknowns.view(gain, unknown)),
    );
    if (largest(system.residual) === 0) return false;
    const report = system.solve();
    if (report.note) this.#unknowns.flow.instance.notes.add(report.note);
    if (report.outcome !== "converged") throw unsolved(system, report, this.#moment());
    return true;
  }

  #moment(): string {
    return describeMoment(this.#unknowns.flow.instance.state.clock, false);
  }
}
