import type { Element, ElementContent } from "hast";
import { fromHtml } from "hast-util-from-html";
import { h } from "hastscript";
import type { Slider } from "../../../engine/plot/live-view.ts";
import { asSymbol } from "../../../engine/plot/symbols.ts";
import { showValue, sliderScale } from "../../results/slider-scale.ts";
import type { VerifiedFence } from "../verify/verified-page.ts";

/** A button that the page's script knows by its name. */
export function action(name: string, text: string, attributes: Record<string, string> = {}): Element {
  return h("button", { type: "button", "data-action": name, "data-icon": name, ...attributes }, text);
}

/** A slider at rest. It takes the room of the live one, so that the page does not move when that comes. */
function sliderOf(slider: Slider): Element {
  const position = sliderScale(slider)?.positionOf(slider.value);
  return h(
    "div",
    { class: "flux-slider" },
    h("span", { class: "flux-field" }, h("span", asSymbol(slider.name))),
    position === undefined ? [] : h("span", { class: "flux-track", style: `--at:${position.toFixed(3)}` }),
    h("span", { class: "flux-value" }, showValue(slider.value)),
  );
}

/** A result's picture as the build drew it, if it has one. */
export function figureOf(result: VerifiedFence["rows"][number], row: number): Element | undefined {
  const { still, picture, caption, controls } = result;
  if (!still) return undefined;
  const svg = (text: string): ElementContent => fromHtml(text, { fragment: true }).children[0] as Element;
  return h(
    "figure",
    { class: "flux-figure", "data-row": row, "data-live": picture === "live" },
    h(
      "div",
      { class: "flux-still" },
      h("div", { class: "flux-wide" }, svg(still.wide)),
      h("div", { class: "flux-narrow" }, svg(still.narrow)),
      h(
        "div",
        { class: "flux-transport" },
        controls?.playable ? action("play", "Play", { class: "flux-primary" }) : action("explore", "Explore"),
      ),
      h("div", { class: "flux-sliders" }, controls?.sliders.map(sliderOf)),
    ),
    caption ? h("figcaption", caption) : [],
  );
}
