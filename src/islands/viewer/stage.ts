import type { LayoutOptions } from "../../../engine/plot/layout.ts";
import type { ViewerFrame } from "../../../engine/plot/viewer.ts";
import { element, rewrite } from "../dom.ts";
import type { Engine } from "../engine.ts";
import type { ViewerAction } from "../worker/services.ts";
import { paintDrawing } from "./canvas.ts";
import { Handles } from "./handles.ts";
import type { Pixel } from "./pointer.ts";

/** What a stage tells the controls round it. */
export interface StageListener {
  shown(frame: ViewerFrame): void;
  failed(error: unknown): void;
}

/** The least time between frames, in milliseconds, so that a faster screen does not mean a faster simulation. */
const frameTime = 12;

/**
 * The canvas of a viewer in the worker. It asks for one frame at a time, so a slow simulation never builds up a queue,
 * and asks for none while it is off screen.
 */
export class Stage {
  readonly canvas = element("canvas", { role: "img", tabindex: 0 });
  readonly #history = element("canvas", { role: "img", "aria-label": "The history of each probe", hidden: true });
  readonly #tip = element("output", { class: "flux-tip", hidden: true });
  readonly #cursor = element("span", { class: "flux-cursor" });
  readonly root = element("div", { class: "flux-stage" }, this.canvas, this.#tip, this.#cursor, this.#history);
  readonly #handles = new Handles(this.canvas, (handle) => this.act({ kind: "drag", handle }));
  /** The steps in each frame while it plays. A fraction is carried over to the next. */
  pace = 1;
  #owed = 0;
  readonly #engine: Engine;
  readonly #viewer: number;
  readonly #listener: StageListener;
  readonly #watching = new AbortController();
  #actions: ViewerAction[] = [];
  #frame?: ViewerFrame;
  #hovered?: Pixel;
  #playing = false;
  #onScreen = true;
  #stale = false;
  #busy = false;
  #reading = false;

  constructor(engine: Engine, viewer: number, listener: StageListener) {
    [this.#engine, this.#viewer, this.#listener] = [engine, viewer, listener];
    const { signal } = this.#watching;
    const size = new ResizeObserver(() => this.root.clientWidth !== this.#frame?.drawing.width && this.act());
    const sight = new IntersectionObserver((entries) => {
      this.#onScreen = entries.at(-1)!.isIntersecting;
      void this.#pump();
    });
    const theme = new MutationObserver(() => this.#paint());
    size.observe(this.root);
    sight.observe(this.root);
    theme.observe(document.documentElement, { attributeFilter: ["data-theme", "class"] });
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#paint(), { signal });
    document.fonts.addEventListener("loadingdone", () => this.#paint(), { signal });
    signal.addEventListener("abort", () => [size, sight, theme].forEach((observer) => observer.disconnect()));
  }

  get playing(): boolean {
    return this.#playing;
  }

  set playing(playing: boolean) {
    this.#playing = playing;
    this.act();
  }

  /** Draws again, after an action if there is one. A later setting, or place of a slider or pin, replaces one that is waiting. */
  act(action?: ViewerAction): void {
    const supersedes = (other: ViewerAction): boolean =>
      (action?.kind === "configure" && other.kind === "configure") ||
      (action?.kind === "drag" && other.kind === "drag" && other.handle.name === action.handle.name) ||
      (action?.kind === "move" && other.kind === "move" && other.slider === action.slider);
    if (action) this.#actions = [...this.#actions.filter((other) => !supersedes(other)), action];
    this.#stale = true;
    void this.#pump();
  }

  /** Shows the value under a pixel for as long as the pointer stays. */
  hover(pixel: Pixel | undefined): void {
    this.#hovered = pixel;
    if (pixel) void this.#read();
    else this.#tip.hidden = true;
  }

  close(): void {
    this.#watching.abort();
    this.#playing = this.#stale = false;
  }

  async #pump(): Promise<void> {
    if (this.#busy) return;
    this.#busy = true;
    try {
      let tick = 0;
      while ((this.#stale || (this.#playing && this.#onScreen)) && this.root.clientWidth > 0) {
        const moving = this.#playing && this.#onScreen;
        const steps = moving ? Math.floor((this.#owed += this.pace)) : 0;
        this.#owed -= steps;
        if (steps === 0 && !this.#stale) {
          tick = await nextTick(tick);
          continue;
        }
        const actions: ViewerAction[] = [...this.#actions, ...(steps > 0 ? [{ kind: "advance", steps } as const] : [])];
        [this.#actions, this.#stale] = [[], false];
        const asked = this.#engine.call("frame", this.#viewer, actions, this.#room(moving));
        [this.#frame, tick] = await Promise.all([asked, nextTick(tick)]);
        if (this.#watching.signal.aborted) return;
        if (this.#frame.finished && moving) this.playing = false;
        this.#paint();
        // A move that is still waiting has put its handle further on than this frame has.
        if (!this.#actions.some(({ kind }) => kind === "drag")) this.#handles.show(this.#frame.handles);
        this.#listener.shown(this.#frame);
        void this.#read();
      }
    } catch (error) {
      this.#playing = false;
      if (!this.#watching.signal.aborted) this.#listener.failed(error);
    } finally {
      this.#busy = false;
    }
  }

  /** A moving picture has fewer pixels than one at rest, and no more on a wide screen than in a column. */
  #room(moving: boolean): LayoutOptions {
    const width = this.root.clientWidth;
    const density = moving ? Math.min(1, 800 / width) : Math.min(2, devicePixelRatio);
    const panel = this.root.closest(":fullscreen");
    const controls = [...(panel?.children ?? [])].filter((part) => part !== this.root);
    const taken = controls.reduce((height, part) => height + part.clientHeight, 130);
    return { width, resolution: { density }, tallest: panel ? Math.max(200, innerHeight - taken) : undefined };
  }

  #paint(): void {
    if (!this.#frame) return;
    const { drawing, history, description } = this.#frame;
    paintDrawing(this.canvas, drawing);
    // A screen reader would read a label that changed in every frame over and over.
    if (!this.#playing || !this.canvas.ariaLabel) this.canvas.ariaLabel = description;
    this.#history.hidden = !history;
    if (history) paintDrawing(this.#history, history);
  }

  async #read(): Promise<void> {
    const pixel = this.#hovered;
    if (!pixel || this.#reading) return;
    this.#reading = true;
    const text = await this.#engine.call("read", this.#viewer, pixel.column, pixel.row).catch(() => undefined);
    this.#reading = false;
    this.#tip.hidden = !text || !this.#hovered;
    this.#tip.ariaLive = this.#playing ? "off" : "polite";
    rewrite(this.#tip, text ?? "");
    this.root.style.setProperty("--column", `${pixel.column}px`);
    this.root.style.setProperty("--row", `${pixel.row}px`);
    this.root.style.setProperty("--lean", `${(-100 * pixel.column) / this.root.clientWidth}%`);
    if (this.#hovered !== pixel) void this.#read();
  }
}

/** The time of the screen's next refresh that is a frame later than `last`. */
async function nextTick(last: number): Promise<number> {
  for (;;) {
    const now = await new Promise<number>(requestAnimationFrame);
    if (now - last >= frameTime) return now;
  }
}
