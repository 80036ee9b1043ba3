import type { Statement } from "../equation/statement.ts";
import type { Expression, Field } from "../field/expression.ts";
import type { Instance } from "./instance.ts";
import type { Job } from "./iterate.ts";
import type { Workspace } from "./workspace.ts";

/** How a model with values on faces, such as a flow, takes the place of sweeping the equations in order. */
export interface Stepper {
  /** A field in which it keeps a state of its own, in arrays of any length. No step can then be taken without it. */
  readonly ledger?: Field;
  /** Called for each new workspace. */
  open?(instance: Instance, workspace: Workspace): void;
  /** Gives the faces their values, once the cells have their initial ones. */
  start(instance: Instance, workspace: Workspace): void;
  /** Called before a field is set by hand. It may give work to do once the cells have been set. */
  follow(
    instance: Instance,
    workspace: Workspace,
    field: Field,
    value: Expression,
    where: Expression,
  ): (() => void) | undefined;
  /** Takes one step, of its own choice if there is no `dt`, and no further than `until`. A step that fails is undone. */
  step(instance: Instance, groups: readonly (readonly Statement[])[], dt: number | undefined, until: number): void;
  settle(instance: Instance): Job;
}
