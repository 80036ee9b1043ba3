import type { Column } from "../../kernels/arena.ts";
import type { Operator } from "../../kernels/operators.ts";
import { simplify, type Algebra } from "../calculus.ts";
import { remember } from "../walk.ts";
import {
  isZero,
  Pace,
  type Computation,
  type Detail,
  type Node,
  type Operand,
  type Side,
  type Site,
  type Variable,
} from "./node.ts";

function union(nodes: readonly Node[]): readonly Variable[] {
  let all: readonly Variable[] = [];
  for (const { variables } of nodes) {
    if (all.length === 0) all = variables;
    else if (variables !== all && variables.some((variable) => !all.includes(variable))) {
      all = [...new Set([...all, ...variables])].sort((a, b) => a.id - b.id);
    }
  }
  return all;
}

/** Builds the formulas of one mesh. Equal formulas are one node, so shared parts are computed once. */
export class Graph implements Algebra<Node> {
  readonly #nodes = new Map<string, Node>();
  readonly #identities = new WeakMap<object, number>();
  #size = 0;
  #clock = 0;

  /** How many nodes it has made. */
  get size(): number {
    return this.#size;
  }

  variable(site: Site | undefined, pace: number, column: Column): Variable {
    const variables: Variable[] = [];
    const variable: Variable = {
      kind: "variable",
      id: this.#size++,
      site,
      args: [],
      variables,
      pace,
      column,
      stamp: 0,
    };
    variables.push(variable);
    return variable;
  }

  /** Records that a variable has changed, to `column` if that is given. */
  touch(variable: Variable, column?: Column): void {
    if (typeof column === "number" && Object.is(column, variable.column)) return;
    if (column !== undefined) variable.column = column;
    variable.stamp = ++this.#clock;
  }

  constant(value: number): Node {
    return this.#intern(`${value}`, { kind: "constant", value: value + 0 }, undefined, []);
  }

  constantValue(node: Node): number | undefined {
    return node.kind === "constant" ? node.value : undefined;
  }

  negated(node: Node): Node | undefined {
    return node.kind === "operator" && node.operator === "negate" ? node.args[0] : undefined;
  }

  apply(operator: Operator, ...operands: Operand[]): Node {
    const args = operands.map((operand) => this.#node(operand));
    const simpler =
      simplify<Node>(this, operator, args) ?? (operator === "power" ? this.#cheapPower(args[0], args[1]) : undefined);
    if (simpler) return simpler;
    const site = args.find((arg) => arg.site)?.site;
    if (args.some((arg) => arg.site && arg.site !== site))
      throw new Error(`The operands of ${operator} lie at different sites.`);
    return this.#intern(operator, { kind: "operator", operator }, site, args);
  }

  add(...terms: Operand[]): Node {
    return terms.reduce<Node>((sum, term) => this.apply("add", sum, term), this.constant(0));
  }

  multiply(...factors: Operand[]): Node {
    return factors.reduce<Node>((product, factor) => this.apply("multiply", product, factor), this.constant(1));
  }

  subtract(a: Operand, b: Operand): Node {
    return this.apply("subtract", a, b);
  }

  divide(a: Operand, b: Operand): Node {
    return this.apply("divide", a, b);
  }

  negate(a: Operand): Node {
    return this.apply("negate", a);
  }

  less(a: Operand, b: Operand): Node {
    return this.apply("less", a, b);
  }

  select(condition: Operand, whereTrue: Operand, whereFalse: Operand): Node {
    return this.apply("select", condition, whereTrue, whereFalse);
  }

  dot(a: readonly Operand[], b: readonly Operand[]): Node {
    return this.add(...a.map((element, i) => this.multiply(element, b[i])));
  }

  /** Whichever is nearer zero, or zero if their signs differ. */
  minmod(a: Operand, b: Operand): Node {
    return this.add(this.apply("max", 0, this.apply("min", a, b)), this.apply("min", 0, this.apply("max", a, b)));
  }

  gather(side: Side, cell: Node): Node {
    if (!cell.site) return cell;
    return this.#intern(side, { kind: "gather", side }, side === "boundary" ? "boundary" : "inner", [cell]);
  }

  sum(toOwner: Operand, toNeighbour: Operand, fromBoundary: Operand): Node {
    const args = [toOwner, toNeighbour, fromBoundary].map((operand) => this.#node(operand));
    return args.every(isZero) ? args[0] : this.#intern("sum", { kind: "sum" }, "cell", args);
  }

  /** The net flow out of each cell, from the flow out of each face's owner. */
  outflow(inner: Operand, boundary: Operand): Node {
    return this.sum(inner, this.negate(inner), boundary);
  }

  lagged(node: Node): Node {
    return this.#hold("lagged", node);
  }

  frozen(node: Node): Node {
    return this.#hold("frozen", node);
  }

  /** Two computed nodes are the same if they have the same `identity`, site and operands. */
  computed(identity: object | string, site: Site | undefined, args: readonly Node[], compute: Computation): Node {
    const name = typeof identity === "string" ? identity : remember(this.#identities, identity, () => this.#size++);
    return this.#intern(`computed ${name} ${site}`, { kind: "computed", compute }, site, args);
  }

  /** `failure` is the message for the user if no root is found. */
  root(unknown: Variable, residual: Node, slope: Node, scale: Node, failure: string): Node {
    const args = [residual, slope, scale];
    const variables = union(args).filter((variable) => variable !== unknown);
    return this.#intern("root", { kind: "root", unknown, failure }, unknown.site, args, variables);
  }

  #node(operand: Operand): Node {
    return typeof operand === "number" ? this.constant(operand) : operand;
  }

  #hold(kind: "lagged" | "frozen", node: Node): Node {
    const unknown = node.variables.some((variable) => variable.site && variable.pace >= Pace.eachSweep);
    return unknown && node.kind !== kind ? this.#intern(kind, { kind }, node.site, [node]) : node;
  }

  /** Small whole powers as products, which are many times faster than the general power. */
  #cheapPower(base: Node, exponent: Node): Node | undefined {
    const n = this.constantValue(exponent);
    if (n === 0.5) return this.apply("sqrt", base);
    if (n === undefined || !Number.isInteger(n) || Math.abs(n) > 8) return undefined;
    if (n < 0) return this.divide(1, this.apply("power", base, -n));
    const half = this.apply("power", base, n >> 1);
    return this.multiply(half, half, n % 2 === 1 ? base : 1);
  }

  #intern(
    name: string,
    detail: Detail,
    site: Site | undefined,
    args: readonly Node[],
    given?: readonly Variable[],
  ): Node {
    let key = name;
    for (const arg of args) key += ` ${arg.id}`;
    let node = this.#nodes.get(key);
    if (!node) {
      const variables = given ?? union(args);
      let pace: number = Pace.never;
      for (const variable of variables) pace = Math.max(pace, variable.pace);
      node = { id: this.#size++, site, args, variables, pace, ...detail };
      this.#nodes.set(key, node);
    }
    return node;
  }
}
