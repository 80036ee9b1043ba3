import { rangeOf } from "../field/reduce.ts";
import { EngineError } from "../kernels/errors.ts";

/** The swings of a signal in unit time. A rise through its middle counts only after it has been well below, so noise adds none. */
export function frequencyOf(times: readonly number[], values: readonly number[]): number {
  if (times.length !== values.length)
    throw new EngineError(`There are ${times.length} times, but ${values.length} values.`);
  if (times.some((time, i) => time <= times[i - 1]))
    throw new EngineError("The times must rise from each to the next.");
  const [low, high] = rangeOf(Float64Array.from(values));
  const [middle, margin] = [(low + high) / 2, (high - low) / 10];
  const rises: number[] = [];
  let armed = false;
  values.forEach((value, i) => {
    if (value < middle - margin) armed = true;
    if (!armed || value < middle) return;
    rises.push(times[i] - ((times[i] - times[i - 1]) * (value - middle)) / (value - values[i - 1]));
    armed = false;
  });
  if (rises.length < 2 || high - low <= 1e-12 * Math.max(-low, high))
    throw new EngineError(
      "The signal does not make one whole swing, so it has no frequency. It may be steady, or need a longer run.",
    );
  return (rises.length - 1) / (rises[rises.length - 1] - rises[0]);
}
