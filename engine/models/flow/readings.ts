// What an engineer reads off a flow.
import { checkBoundaryName, DEFAULT } from "../../equation/boundaries.ts";
import { equationsOf, type Conditions } from "../../equation/equation.ts";
import { derivative } from "../../field/derivative.ts";
import { faceGrad } from "../../field/differences.ts";
import { operate, perform, x, y, z, type Expression, type ExpressionLike } from "../../field/expression.ts";
import type { Operation } from "../../field/forms.ts";
import type { Node } from "../../field/graph/node.ts";
import { faceArea, faceNormal, region } from "../../field/places.ts";
import { compensatedSum } from "../../field/reduce.ts";
import { asVector, isVector, mapTensor, type Tensor } from "../../field/tensor.ts";
import { dot } from "../../field/vectors.ts";
import { EngineError } from "../../kernels/errors.ts";
import type { Simulation } from "../../simulation/simulation.ts";
import { FlowCondition } from "./conditions.ts";
import { onFaces, overFaces } from "./fits.ts";
import { MomentumEquation } from "./momentum.ts";

const curl: Operation = {
  name: "vorticity",
  measure: { factors: 1, length: -1 },
  lower(reader, [velocity], site) {
    const { graph, space } = reader;
    const size = space.axes.length;
    if (size === 1) throw new EngineError("A vector on a 1D mesh has no vorticity.");
    asVector(reader.read(velocity, site), size, "On this mesh the velocity of a vorticity");
    const slopes = reader.gradient(velocity, site) as Node[][];
    const about = (a: number, b: number): Node => graph.subtract(slopes[a][b], slopes[b][a]);
    return size === 2 ? about(0, 1) : [about(1, 2), about(2, 0), about(0, 1)];
  },
};

/** ∇×u. In 2D it is the scalar ∂v/∂x − ∂u/∂y, which is positive where the fluid turns anticlockwise. */
export function vorticity(velocity: ExpressionLike): Expression {
  return perform(curl, velocity);
}

const turnover: Operation = {
  name: "courant-number",
  measure: {},
  lower(reader, [velocity], site) {
    const { graph, space, model } = reader;
    const flows = onFaces((faces) => {
      const parts = (): readonly Node[] =>
        asVector(reader.read(velocity, faces), space.axes.length, "On this mesh the velocity");
      const along = reader.heldNormalPart(velocity, faces) ?? graph.dot(parts(), space.normal(faces));
      return graph.multiply(space.area(faces), graph.apply("abs", along));
    });
    const cells = graph.divide(graph.multiply(0.5, model.timeStep(), overFaces(space, flows)), space.volume());
    return site === "cell" ? cells : space.interpolate(cells, site);
  },
};

/** The share of each cell that flows out of it in the step in hand. */
export function courantNumber(velocity: ExpressionLike): Expression {
  return perform(turnover, velocity);
}

/** An expression's integral over a boundary. */
export function boundaryIntegral(simulation: Simulation, expression: ExpressionLike, name: string): Tensor<number> {
  checkBoundaryName(simulation.mesh, name);
  return mapTensor(simulation.faceValues(operate("multiply", expression, faceArea), name), compensatedSum);
}

/**
 * −ν(∇u + ∇uᵀ)·n on faces. Along a wall the second part is the slope of the wall's own velocity, which is known exactly. Across a
 * rigid one it is zero.
 */
function friction({ field, viscosity, conditions }: MomentumEquation): Expression {
  const own = (condition: Conditions | undefined): ExpressionLike =>
    condition instanceof FlowCondition && condition.kind === "dirichlet" ? condition.values[0] : 0;
  const named = [...conditions].filter(([name]) => name !== DEFAULT);
  const moving = named.reduce(
    (rest, [name, condition]) => operate("select", region(name), own(condition), rest),
    own(conditions.get(DEFAULT)),
  );
  const lower: Operation["lower"] = (reader, _, site) => {
    if (site === "cell")
      throw new EngineError(
        "wall-shear has values on faces, but is needed here in cells. Read it with face-values or boundary-integral.",
      );
    const { graph, space } = reader;
    const [slopes, normal] = [reader.gradient(field, site) as Node[][], space.normal(site)];
    const turning = space.axes.map((axis) => {
      const slope = site === "inner" ? slopes[axis] : reader.read(derivative(moving, [x, y, z][axis]), site);
      return isVector(slope) ? graph.dot(slope as Node[], normal) : graph.constant(0);
    });
    const across = graph.dot(turning, normal);
    const scale = graph.negate(reader.scalar(viscosity, site, "The viscosity"));
    return normal.map((n, axis) => {
      const outward = graph.dot(
        slopes.map((row) => row[axis]),
        normal,
      );
      return graph.multiply(scale, graph.add(outward, graph.subtract(turning[axis], graph.multiply(across, n))));
    });
  };
  return perform({ name: "viscous-stress", measure: { factors: 2, length: -1 }, lower }, field, viscosity);
}

/** On faces: the force per unit area with which the fluid drags a wall along. */
export function wallShear(equation: MomentumEquation): Expression {
  const whole = friction(equation);
  return operate("subtract", whole, operate("multiply", dot(whole, faceNormal), faceNormal));
}

/** The force of a simulation's fluid on a boundary, by pressure and viscosity together. */
export function boundaryForce(simulation: Simulation, name: string): number[] {
  const momentum = simulation.scenario.equations
    .flatMap(equationsOf)
    .find((equation) => equation instanceof MomentumEquation);
  if (!momentum)
    throw new EngineError(
      "The simulation has no flow, so nothing pushes on its boundaries. Its scenario must be an incompressible-flow.",
    );
  const traction = operate("add", operate("multiply", momentum.pressure, faceNormal), friction(momentum));
  return boundaryIntegral(simulation, traction, name) as number[];
}

/** The mean of ∂T/∂n over a boundary, times a length and over a difference in T. It is positive where heat enters the fluid. */
export function nusseltNumber(
  simulation: Simulation,
  temperature: ExpressionLike,
  name: string,
  { length = 1, difference = 1 } = {},
): number {
  const total = boundaryIntegral(simulation, dot(faceNormal, faceGrad(temperature)), name);
  if (typeof total !== "number") throw new EngineError("A Nusselt number is that of a scalar field.");
  return (total * length) / (difference * (boundaryIntegral(simulation, 1, name) as number));
}
