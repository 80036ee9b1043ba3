import type { Slider } from "../../../engine/plot/live-view.ts";
import { asSymbol } from "../../../engine/plot/symbols.ts";
import { showValue, sliderScale } from "../../results/slider-scale.ts";
import { element } from "../dom.ts";

/** A control with its name beside it. */
export function labelled(name: string, control: HTMLElement): HTMLLabelElement {
  return element("label", { class: "flux-field" }, element("span", {}, name), control);
}

/** A list to choose from. It reports the index of the choice. */
export function chooser(names: readonly string[], onChoose: (index: number) => void, chosen = 0): HTMLSelectElement {
  const select = element("select", {}, ...names.map((name, i) => element("option", { selected: i === chosen }, name)));
  select.addEventListener("change", () => onChoose(select.selectedIndex));
  return select;
}

/** A box for a number. It reports nothing when it is empty. */
export function numberBox(
  attributes: Record<string, string | number | undefined>,
  onEnter: (value: number | undefined) => void,
  event: "change" | "input" = "change",
): HTMLInputElement {
  const input = element("input", { type: "number", step: "any", ...attributes });
  input.addEventListener(event, () => onEnter(Number.isFinite(input.valueAsNumber) ? input.valueAsNumber : undefined));
  return input;
}

const notches = 200;

/** A track from 0 to 1. The style sheet fills it as far as its thumb. */
export function track(onDrag: (position: number) => void): { input: HTMLInputElement; place: (at: number) => void } {
  const input = element("input", { type: "range", min: 0, max: notches });
  const place = (position: number): void => {
    input.valueAsNumber = notches * position;
    input.style.setProperty("--at", String(position));
  };
  input.addEventListener("input", () => {
    place(input.valueAsNumber / notches);
    onDrag(input.valueAsNumber / notches);
  });
  return { input, place };
}

/** A slider with a box for its exact value. */
export function slider(given: Slider, onMove: (value: number) => void): HTMLElement {
  const { name, min, max } = given;
  const scale = sliderScale(given);
  let current = given.value;
  const box = numberBox({ min, max, "aria-label": `${name}, exact value` }, (typed) => {
    move(Math.min(max ?? Infinity, Math.max(min ?? -Infinity, typed ?? current)));
    if (scale) place(scale.positionOf(current));
  });
  const { input, place } = track((position) => move(scale!.valueAt(position)));
  const show = (): void => {
    box.value = input.ariaValueText = showValue(current);
  };
  const move = (to: number): void => {
    current = to;
    show();
    onMove(to);
  };
  show();
  if (!scale) return element("div", { class: "flux-slider" }, labelled(asSymbol(name), box));
  input.ariaLabel = name;
  place(scale.positionOf(current));
  return element("div", { class: "flux-slider" }, labelled(asSymbol(name), input), box);
}
