import type { Handle } from "../../../engine/plot/viewer.ts";
import { element } from "../dom.ts";
import { stepOfKey, type Pixel } from "./pointer.ts";

/** A button over each pin of a figure that can be dragged. The arrow keys move it too. */
export class Handles {
  readonly #canvas: HTMLCanvasElement;
  readonly #onMove: (handle: Handle) => void;
  readonly #buttons = new Map<string, { button: HTMLElement; at: Pixel }>();
  /** The one under the pointer, which follows that and not the figure. */
  #held: string | undefined;

  constructor(canvas: HTMLCanvasElement, onMove: (handle: Handle) => void) {
    [this.#canvas, this.#onMove] = [canvas, onMove];
  }

  show(handles: readonly Handle[]): void {
    for (const [name, { button }] of this.#buttons) button.hidden = !handles.some((handle) => handle.name === name);
    for (const handle of handles) if (handle.name !== this.#held) this.#place(handle);
  }

  #place({ name, column, row }: Handle): void {
    const button = this.#buttons.get(name)?.button ?? this.#make(name);
    this.#buttons.set(name, { button, at: { column, row } });
    button.style.translate = `${column}px ${row}px`;
  }

  #move(name: string, right: number, down: number, from: Pixel = this.#buttons.get(name)!.at): void {
    const within = (value: number, most: number): number => Math.max(0, Math.min(most, value));
    const { clientWidth, clientHeight } = this.#canvas;
    const handle = {
      name,
      column: within(from.column + right, clientWidth),
      row: within(from.row + down, clientHeight),
    };
    this.#place(handle);
    this.#onMove(handle);
  }

  #make(name: string): HTMLElement {
    const label = `Move the ${name}: drag it, or use the arrow keys`;
    const button = element("button", { type: "button", class: "flux-handle", "aria-label": label, title: label });
    let press = { x: 0, y: 0, from: { column: 0, row: 0 } };
    button.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      press = { x: event.clientX, y: event.clientY, from: this.#buttons.get(name)!.at };
      this.#held = name;
      button.setPointerCapture(event.pointerId);
    });
    button.addEventListener("pointermove", ({ clientX, clientY }) => {
      if (this.#held === name) this.#move(name, clientX - press.x, clientY - press.y, press.from);
    });
    button.addEventListener("lostpointercapture", () => {
      this.#held = undefined;
      // The next frame puts it back on its pin, if it was let go outside the picture.
      const { at } = this.#buttons.get(name)!;
      if (at.column !== press.from.column || at.row !== press.from.row) this.#move(name, 0, 0);
    });
    button.addEventListener("keydown", (event) => {
      const step = stepOfKey(event);
      if (!step) return;
      event.preventDefault();
      this.#move(name, step[0], step[1]);
    });
    this.#canvas.parentElement?.append(button);
    return button;
  }
}
