// Expressions for what an uncertain flow's samples have in common, and how they differ.
import { perform, toExpression, type Expression, type ExpressionLike } from "../../field/expression.ts";
import type { Operation } from "../../field/forms.ts";
import { showExpression } from "../../field/show.ts";
import { mapTensor } from "../../field/tensor.ts";
import { EngineError } from "../../kernels/errors.ts";
import { counted } from "../../lisp/errors.ts";
import { ensembleIn } from "./scenario.ts";
import { Understudy } from "./understudy.ts";

/** One scalar of an expression, as the understudy has it. */
interface Reading {
  readonly understudy: Understudy;
  readonly expression: Expression;
  readonly linear: boolean;
  read(this: void): Float64Array;
}

function statistic(name: string, compute: (reading: Reading) => Float64Array): Pick<Operation, "name" | "lower"> {
  return {
    name,
    lower({ graph, space, outlook }, [expression], site) {
      if (outlook.level > 0) throw new EngineError(`${name} has no old value.`);
      const ensemble = ensembleIn(space, name);
      const understudy = Understudy.of(ensemble);
      const linear = understudy.isLinear(expression, name);
      const state = [...ensemble.unknowns.parts.map(({ variable }) => variable), ...ensemble.variables];
      return mapTensor(understudy.reader.read(expression, site), (node) => {
        const others = node.variables.filter((variable) => !understudy.variables.includes(variable));
        const read = (): Float64Array => space.evaluator.copy(node, site);
        return graph.computed({}, site, [...state, ...others], (_, result) => {
          // A statistic within the expression needs the understudy too, so it is brought up to date first.
          understudy.play([]);
          read();
          result.set(compute({ understudy, expression, linear, read }));
        });
      });
    },
  };
}

/** The mean and the variance over all samples, by Welford's running sums. */
function moments({ understudy, read }: Reading): { mean: Float64Array; variance: Float64Array } {
  const [mean, squares] = [read().fill(0), read().fill(0)];
  understudy.eachSample((sample) =>
    read().forEach((value, i) => {
      const departure = value - mean[i];
      mean[i] += departure / (sample + 1);
      squares[i] += departure * (value - mean[i]);
    }),
  );
  return { mean, variance: squares.map((sum) => sum / understudy.ensemble.samples.count) };
}

const meanOverSamples = statistic("ensemble-mean", (reading) => {
  if (!reading.linear) return moments(reading).mean;
  reading.understudy.play([]);
  return reading.read();
});

/** An expression's mean over the samples. A field by itself is its own mean, but the mean of u² is more than the mean's square. */
export function ensembleMean(expression: ExpressionLike): Expression {
  return perform(meanOverSamples, expression);
}

const varianceOverSamples: Operation = {
  measure: { factors: 2 },
  ...statistic("variance", (reading) => {
    const { understudy, linear, read } = reading;
    if (!linear) return moments(reading).variance;
    const total = read().fill(0);
    understudy.ensemble.energies.forEach((energy, i) =>
      understudy.slope(i, read).forEach((slope, k) => (total[k] += energy * slope * slope)),
    );
    return total;
  }),
};

/** An expression's variance over the samples, with their number as the divisor. A vector has one for each component. */
export function variance(expression: ExpressionLike): Expression {
  const operand = toExpression(expression);
  // Its unit is that of the operand times itself.
  return perform(varianceOverSamples, ...(operand.hasUnits ? [operand, operand] : [operand]));
}

/** The change in a linear expression for one unit of a mode's coefficient. Modes count from 0, the most energetic first. */
export function mode(expression: ExpressionLike, index: number): Expression {
  const operation = statistic("mode", ({ understudy, expression: operand, linear, read }) => {
    const count = understudy.ensemble.at().modes.length;
    if (!linear)
      throw new EngineError(
        `Only what is linear in the fields has modes, and ${showExpression(operand)} is not. Take the mode first, as in (mag (mode u 0)).`,
      );
    if (!(Number.isInteger(index) && index >= 0 && index < count))
      throw new EngineError(
        `There is no mode ${index}, counting from 0. The flow has ${counted(count, "mode")} at present.`,
      );
    return understudy.slope(index, read);
  });
  return perform({ ...operation, detail: `${index}`, measure: {} }, expression);
}
