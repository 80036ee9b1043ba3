import type { Slider } from "../../../engine/plot/player.ts";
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
): HTMLInputElement {
  const input = element("input", { type: "number", step: "any", ...attributes });
  input.addEventListener("change", () =>
    onEnter(Number.isFinite(input.valueAsNumber) ? input.valueAsNumber : undefined),
  );
  return input;
}

const notches = 1000;

/** A slider with a box for its exact value. One that spans two decades or more is logarithmic. */
export function slider({ name, value, min, max }: Slider, onMove: (value: number) => void): HTMLElement {
  let current = value;
  const box = numberBox({ value, min, max, "aria-label": `${name}, exact value` }, (typed) =>
    move(Math.min(max ?? Infinity, Math.max(min ?? -Infinity, typed ?? current))),
  );
  const range = element("input", { type: "range", min: 0, max: notches, step: 5 });
  const bounded = min !== undefined && max !== undefined && max > min;
  const log = bounded && min > 0 && max / min >= 100;
  const [low, high] = log ? [Math.log(min), Math.log(max)] : [min ?? 0, max ?? 1];
  const show = (): void => {
    box.value = String(current);
    range.setAttribute("aria-valuetext", String(current));
  };
  const place = (): void => {
    range.valueAsNumber = (notches * ((log ? Math.log(current) : current) - low)) / (high - low);
  };
  const move = (to: number, dragged = false): void => {
    current = to;
    show();
    if (!dragged) place();
    onMove(to);
  };
  range.addEventListener("input", () => {
    const along = low + ((high - low) * range.valueAsNumber) / notches;
    const grain = 10 ** Math.floor(Math.log10((high - low) / 200));
    const round = log ? Math.exp(along).toPrecision(3) : (Math.round(along / grain) * grain).toPrecision(12);
    move(Math.min(max!, Math.max(min!, Number(round))), true);
  });
  show();
  place();
  return element("div", { class: "flux-slider" }, ...(bounded ? [labelled(name, range), box] : [labelled(name, box)]));
}
