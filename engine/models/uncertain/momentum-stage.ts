import type { Statement } from "../../equation/statement.ts";
import { combine } from "../../linalg/vectors.ts";
import { onFaces } from "../flow/fits.ts";
import { overwrite } from "../flow/overwrite.ts";
import { Projection, type ProjectionForm } from "../flow/projection.ts";
import type { Stage } from "./stage.ts";
import type { Unknowns } from "./unknowns.ts";

/** The projection method, with one viscous solve and one pressure for the mean and for each mode. */
export class MomentumStage implements Stage {
  readonly statements: readonly Statement[];
  readonly span: readonly [number, number];
  readonly #unknowns: Unknowns;
  readonly #projection: Projection;
  readonly #change: Float64Array;
  readonly #work: Float64Array;

  constructor(unknowns: Unknowns, form: ProjectionForm) {
    const { flow } = (this.#unknowns = unknowns);
    this.statements = [flow.statement];
    this.span = [0, unknowns.parts[2].offset];
    this.#projection = new Projection(flow, form);
    [this.#change, this.#work] = [this.#projection.operators.lattice.vector(), unknowns.vector()];
  }

  weigh(capacities: Float64Array): void {
    capacities.set(this.#unknowns.weights.subarray(...this.span));
  }

  passes(): readonly number[] {
    return this.#projection.passes();
  }

  /** Readies the matrix, which is the mean's. */
  load(): void {
    this.#projection.load();
  }

  carry(): void {
    this.#projection.carry();
  }

  measure(gain: Float64Array): void {
    this.#projection.measure();
    this.#collect(this.#projection.gain, gain);
  }

  findPressure(meanExtra: Float64Array, departures: readonly Float64Array[], gains: readonly Float64Array[]): void {
    const { flow, spare } = this.#unknowns;
    const { space, projector, pressure } = flow;
    const { graph } = space;
    const { volumes } = this.#projection.operators;
    const find = projector.finder(onFaces((_, k) => graph.select(volumes[k], graph.divide(spare[k], volumes[k]), 0)));
    this.#projection.carry();
    this.#projection.findPressure();
    this.#unknowns.lend(meanExtra);
    find();
    overwrite(space, pressure, graph.add(pressure, projector.potential));
    departures.forEach((departure, i) => {
      this.#unknowns.lend(gains[i]);
      find();
      this.#addPressure(departure, projector.potential.column as Float64Array);
    });
  }

  moveMean(gain: Float64Array, share: number): void {
    this.#spread(gain, this.#projection.gain);
    this.#projection.relax(this.#unknowns.flow.faces(), share);
  }

  move(departure: Float64Array, gain: Float64Array, share: number): void {
    this.#spread(gain, this.#projection.gain);
    this.#unknowns.lend(departure);
    this.#projection.relax(this.#unknowns.spare, share);
    this.#unknowns.takeBack(departure);
  }

  finish(departures: readonly Float64Array[]): void {
    const { evaluator } = this.#unknowns.flow.space;
    this.#projection.finish();
    for (const departure of departures) {
      this.#unknowns.project(departure);
      evaluator.borrow(this.#projection.pressureChange, "cell", (change) => this.#addPressure(departure, change));
    }
  }

  cost(change: Float64Array, result: Float64Array): void {
    const unknowns = this.#unknowns;
    const { flow, spare } = unknowns;
    const { operators, inertia, gain } = this.#projection;
    this.#spread(change, this.#change);
    operators.transport.add(gain.fill(0), this.#change, { viscous: true });
    this.#collect(gain, this.#work);
    unknowns.lend(change);
    onFaces((_, k) => unknowns.write(result, flow.faces()[k], flow.space.graph.multiply(inertia[k], spare[k])));
    const own = result.subarray(...this.span);
    combine(own, 1, own, -1, this.#work);
  }

  #addPressure(departure: Float64Array, change: Float64Array): void {
    const own = this.#unknowns.view(departure, this.#unknowns.flow.pressure);
    for (let cell = 0; cell < own.length; cell++) own[cell] += change[cell];
  }

  #spread(vector: Float64Array, nodes: Float64Array): void {
    const { lattice } = this.#projection.operators;
    onFaces((_, k) => lattice.spread(nodes, k, this.#unknowns.view(vector, this.#unknowns.flow.faces()[k])));
    lattice.wrap(nodes);
  }

  #collect(nodes: Float64Array, vector: Float64Array): void {
    const { lattice } = this.#projection.operators;
    onFaces((_, k) => lattice.collect(nodes, k, this.#unknowns.view(vector, this.#unknowns.flow.faces()[k])));
  }
}
