// The ensemble at time 0, from the perturbations.
import type { Expression, Field } from "../../field/expression.ts";
import { RandomStream } from "../../field/random.ts";
import { fieldComponents, initialReader } from "../../field/read-on.ts";
import { asVector } from "../../field/tensor.ts";
import { EngineError } from "../../kernels/errors.ts";
import { combine, copy, largest, scale } from "../../linalg/vectors.ts";
import { onFaces } from "../flow/fits.ts";
import { wavesOf } from "./correlated.ts";
import { symmetricEigen, tabulate } from "./dense.ts";
import type { Ensemble } from "./ensemble.ts";
import type { Perturbation, Shape } from "./perturbation.ts";
import { blend, orthonormalise, Shelf, type Vectors } from "./span.ts";
import type { Unknowns } from "./unknowns.ts";

/** How the coefficients that are not given are drawn. */
export interface Drawing {
  readonly seed: number;
  /** Whether each odd sample is the opposite of the one before. */
  readonly paired: boolean;
}

/** A shape of norm 1, and how much of it the samples have. */
interface Ingredient {
  readonly what: string;
  readonly shape: Float64Array;
  readonly deviation?: number;
  readonly distribution?: string;
  readonly coefficients?: readonly number[];
}

/** Puts a shape in a vector, with nothing through the walls and no divergence. It gives the norm that it had before that. */
function readShape(unknowns: Unknowns, shape: Shape, vector: Float64Array, what: string): number {
  const { space, workspace, equation, open } = unknowns.flow;
  const { graph } = space;
  const reader = initialReader(space, workspace.store.nodes.parameter);
  for (const [field, value] of shape) {
    if (field !== equation.field) {
      const variables = workspace.store.variables(field);
      fieldComponents(reader, field, value, variables.length).forEach((node, i) =>
        unknowns.write(vector, variables[i], node),
      );
      continue;
    }
    onFaces((site, k) => {
      const velocity = asVector(
        reader.read(value, site),
        space.axes.length,
        `In ${what}, the shape of "${field.form.name}"`,
      );
      const across = graph.dot(velocity, space.normal(site));
      unknowns.write(vector, unknowns.flow.faces()[k], site === "inner" ? across : graph.select(open, across, 0));
    });
  }
  if (!(largest(vector) < Infinity)) throw new EngineError(`The shape of ${what} is not finite everywhere.`);
  const size = Math.sqrt(unknowns.product(vector, vector));
  unknowns.project(vector);
  return size;
}

/** The leading modes of the sum of some shapes, each with a coefficient of variance 1, and their variances. */
function principalAxes(unknowns: Unknowns, shapes: Vectors, axes: Vectors): number[] {
  const [basis, parts]: [Float64Array[], number[][]] = [[], []];
  for (const shape of shapes) {
    parts.push(orthonormalise(shape, basis, unknowns.product, 0, unknowns.project));
    if (parts[parts.length - 1].at(-1)) basis.push(shape);
  }
  const covariance = tabulate(basis.length, basis.length, (i, j) =>
    parts.reduce((sum, along) => sum + (along[i] ?? 0) * (along[j] ?? 0), 0),
  );
  const { values, vectors } = symmetricEigen(covariance);
  if (basis.length < axes.length)
    throw new EngineError(`This mesh is too coarse to hold ${axes.length} smooth modes. Ask for fewer.`);
  axes.forEach((axis, i) => blend(axis, basis, vectors[i]));
  return values.slice(0, axes.length).map((value) => Math.max(0, value));
}

function ingredientsOf(unknowns: Unknowns, { source }: Perturbation, what: string, shelf: () => Shelf): Ingredient[] {
  if (source.kind === "shape") {
    const [shape] = shelf().take(1);
    const given = readShape(unknowns, source.shape, shape, what);
    if (orthonormalise(shape, [], unknowns.product, 1e-8 * given)[0] > 0) return [{ ...source, what, shape }];
    throw new EngineError(
      given === 0
        ? `The shape of ${what} is zero everywhere.`
        : `Nothing is left of ${what} once its divergence and its flow through the walls are taken out. Make it with from-stream-function.`,
    );
  }
  const { field, length, modes } = source;
  const isVelocity = field === unknowns.flow.equation.field;
  if (!isVelocity && field.form.rank > 0)
    throw new EngineError(
      `A correlated perturbation is of a scalar or of the flow's velocity, and "${field.form.name}" is neither.`,
    );
  const waves = wavesOf(unknowns.flow.space.geometry, length, isVelocity, modes);
  const [shapes, axes] = [shelf().take(waves.length), shelf().take(modes)];
  waves.forEach((wave, i) => readShape(unknowns, new Map<Field, Expression>([[field, wave]]), shapes[i], what));
  const variances = principalAxes(unknowns, shapes, axes);
  const total = variances.reduce((a, b) => a + b);
  return axes.map((shape, i) => ({ what, shape, deviation: source.deviation * Math.sqrt(variances[i] / total) }));
}

/** Each ingredient's coefficients. Those that are drawn have exactly no mean, no correlation with any other, and their deviation. */
function sampleAll(
  { samples }: Ensemble,
  ingredients: readonly Ingredient[],
  { seed, paired }: Drawing,
  shelf: () => Shelf,
): Vectors {
  const [all, whitened] = [shelf().take(ingredients.length), shelf().take(ingredients.length)];
  const basis = [samples.one];
  const whiten = (i: number): boolean => {
    copy(whitened[i], all[i]);
    return orthonormalise(whitened[i], basis, samples.product, 0).at(-1) !== 0 && basis.push(whitened[i]) > 0;
  };
  ingredients.forEach(({ coefficients }, i) => {
    if (coefficients) all[i].set(coefficients);
    if (coefficients) whiten(i);
  });
  ingredients.forEach(({ deviation, distribution }, i) => {
    if (!deviation) return;
    const random = new RandomStream(seed, i);
    for (let sample = 0; sample < samples.count; sample++) {
      random.moveTo(sample);
      const drawn = distribution === "uniform" ? random.uniform() - 0.5 : random.gaussian();
      all[i][sample] = paired && sample % 2 === 1 ? -all[i][sample - 1] : drawn;
    }
    if (!whiten(i))
      throw new EngineError(
        `${samples.count} samples are too few for ${ingredients.length} independent modes. ` +
          `Take :samples ${paired ? 2 * ingredients.length : ingredients.length + 1} or more.`,
      );
    scale(all[i], deviation, whitened[i]);
  });
  return all;
}

/** Fills a new simulation's ledger. Coefficients that were given with a mean add that much of their shape to the flow's own start. */
export function beginEnsemble(ensemble: Ensemble, perturbations: readonly Perturbation[], drawing: Drawing): void {
  const { unknowns, samples } = ensemble;
  const arena = unknowns.flow.space.arena.child();
  const [fields, random] = [unknowns.length, samples.one.length].map((length) => () => new Shelf(arena, length));
  try {
    const ingredients = perturbations.flatMap((each, i) =>
      ingredientsOf(unknowns, each, `perturbation ${i + 1}`, fields),
    );
    const amounts = sampleAll(ensemble, ingredients, drawing, random);
    const [mean] = fields().take(1);
    unknowns.save(mean);
    const modes: Float64Array[] = [];
    const parts = ingredients.map(({ shape, what, coefficients }, i) => {
      const offset = coefficients ? samples.product(amounts[i], samples.one) : 0;
      combine(amounts[i], 1, amounts[i], -offset, samples.one);
      combine(mean, 1, mean, offset, shape);
      const along = orthonormalise(shape, modes, unknowns.product, 1e-8, unknowns.project);
      if (!along.at(-1))
        throw new EngineError(`The shape of ${what} is a combination of those before it. Leave it out.`);
      modes.push(shape);
      return along;
    });
    unknowns.load(mean);
    const coefficients = random().take(modes.length);
    coefficients.forEach((values, i) =>
      blend(
        values,
        amounts,
        parts.map((along) => along[i] ?? 0),
      ),
    );
    ensemble.begin();
    ensemble.adopt({ modes, coefficients });
    ensemble.record();
  } finally {
    arena.release();
  }
}
