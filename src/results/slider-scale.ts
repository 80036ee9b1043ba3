import type { Slider } from "../../engine/plot/live-view.ts";

/** How a slider's values lie along its track, which runs from 0 to 1. */
export interface SliderScale {
  readonly positionOf: (value: number) => number;
  /** A value with no more digits than the track can tell apart. */
  readonly valueAt: (position: number) => number;
}

/** A slider that spans two decades or more is logarithmic. One that lacks an end has no track. */
export function sliderScale({ min, max }: Slider): SliderScale | undefined {
  if (min === undefined || max === undefined || !(max > min)) return undefined;
  const log = min > 0 && max / min >= 100;
  const [low, high] = log ? [Math.log(min), Math.log(max)] : [min, max];
  const grain = 10 ** Math.floor(Math.log10((high - low) / 200));
  return {
    positionOf: (value) => Math.min(1, Math.max(0, ((log ? Math.log(value) : value) - low) / (high - low) || 0)),
    valueAt(position) {
      const along = low + (high - low) * position;
      const round = log ? Math.exp(along).toPrecision(3) : (Math.round(along / grain) * grain).toPrecision(12);
      return position <= 0 ? min : position >= 1 ? max : Math.min(max, Math.max(min, Number(round)));
    },
  };
}

/** A parameter's value, as it might be typed. */
export function showValue(value: number): string {
  const short = Number(value.toPrecision(6));
  return short !== 0 && (Math.abs(short) < 1e-3 || Math.abs(short) >= 1e6)
    ? short.toExponential().replace("+", "")
    : String(short);
}
