import { paletteNames } from "../../../engine/plot/palette-names.ts";
import type { ViewerAbilities, ViewerSettings } from "../../../engine/plot/viewer.ts";
import { element } from "../dom.ts";
import { chooser, labelled, numberBox, slider, track } from "./inputs.ts";

/** The controls for what a viewer shows: the field, its colours and range, and where a solid is cut. */
export function settingsForm(abilities: ViewerAbilities, change: (changes: ViewerSettings) => void): HTMLElement {
  const { fields, composed } = abilities;
  const form = element("div", { class: "flux-settings" });
  if (fields.length > (composed ? 0 : 1)) {
    const choose = (index: number): void => change({ field: composed ? (index ? index - 1 : undefined) : index });
    form.append(labelled("Field", chooser(composed ? ["as written", ...fields] : fields, choose)));
  }
  const colours = chooser(["as written", ...paletteNames], (index) => change({ colours: paletteNames[index - 1] }));
  form.append(element("span", { "data-needs": "colours" }, labelled("Colours", colours)));
  const ends: [number | undefined, number | undefined] = [undefined, undefined];
  ["From", "To"].forEach((name, end) => {
    const box = numberBox({ placeholder: "auto" }, (value) => {
      ends[end] = value;
      change({ range: ends.every((each) => each === undefined) ? undefined : [...ends] });
    });
    form.append(labelled(name, box));
  });
  if (abilities.solid) form.append(...sliceControls(abilities, change));
  return form;
}

function sliceControls({ solid, slice }: ViewerAbilities, change: (changes: ViewerSettings) => void): HTMLElement[] {
  const holder = element("div", { class: "flux-sliders" });
  const offer = (axis: number, position: number): void => {
    const [min, max] = solid![axis];
    const cut = (to: number): void => change({ slice: { axis, position: to } });
    holder.replaceChildren(slider({ name: `Slice at ${"xyz"[axis]}`, value: position, min, max }, cut));
  };
  const choose = (index: number): void => {
    holder.replaceChildren();
    if (index === 0) return change({ slice: "whole" });
    const [axis, position] = [index - 1, (solid![index - 1][0] + solid![index - 1][1]) / 2];
    offer(axis, position);
    change({ slice: { axis, position } });
  };
  if (slice) offer(slice.axis, slice.position);
  const axes = chooser(["none", "across x", "across y", "across z"], choose, slice ? slice.axis + 1 : 0);
  return [labelled("Slice", axes), holder];
}

const speeds = new Map([
  ["⅛×", 1 / 8],
  ["¼×", 1 / 4],
  ["½×", 1 / 2],
  ["1×", 1],
  ["2×", 2],
  ["4×", 4],
  ["8×", 8],
]);

/** Chooses a factor on the steps in a frame. The steps themselves stay as they are, and so does the answer. */
export function speedChooser(onChoose: (factor: number) => void): HTMLElement {
  const factors = [...speeds.values()];
  return labelled(
    "Speed",
    chooser([...speeds.keys()], (index) => onChoose(factors[index]), factors.indexOf(1)),
  );
}

/** What the brush paints, where and how widely. */
export interface Brush {
  field: number;
  value: number;
  radius: number;
}

/** The most that a brush's radius can be, as a share of the mesh's size. */
const widestBrush = 0.15;

/** The controls of a brush, which they change in place. */
export function brushForm({ paintable }: ViewerAbilities, brush: Brush): HTMLElement {
  const size = track((position) => (brush.radius = position * widestBrush));
  size.place(brush.radius / widestBrush);
  // A press on the canvas paints before the box loses the focus, so it cannot wait for that.
  const value = numberBox({ value: brush.value }, (typed) => (brush.value = typed ?? brush.value), "input");
  return element(
    "div",
    { class: "flux-settings", hidden: true },
    labelled(
      "Paint into",
      chooser(paintable, (index) => (brush.field = index)),
    ),
    element("span", { "data-needs": "colours" }, labelled("Value", value)),
    labelled("Size", size.input),
  );
}
