import type { ProjectionForm } from "./projection.ts";

/** A way to couple velocity and pressure. */
export type FlowMethod = "projection" | "simple";

/** How a flow is solved, beyond what every scenario says. */
export interface FlowSettings {
  /**
   * Unless given, steps are projections wherever the mesh allows. A steady state is then sought by SIMPLE, unless the way to it
   * matters: where other fields drive the flow, a force turns it, or no wall holds it.
   */
  readonly method?: FlowMethod;
  /** Of a projection. `rotational` unless given. */
  readonly form?: ProjectionForm;
  /** Of the velocity, in a steady solve by SIMPLE. Unless given, it is lowered until the solve converges. */
  readonly relaxation?: number;
  /** The residual at which a steady solve stops, against the flow's own accelerations. */
  readonly tolerance?: number;
  /** The most iterations of SIMPLE in a steady solve, or in one step. */
  readonly maxIterations?: number;
}
