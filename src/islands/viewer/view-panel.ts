import type { ViewerAbilities, ViewerFrame, ViewerSettings } from "../../../engine/plot/viewer.ts";
import { button, element, messageOf, rewrite } from "../dom.ts";
import type { Engine } from "../engine.ts";
import { disclosure, fullScreenButton } from "./buttons.ts";
import { slider } from "./inputs.ts";
import { followPointer } from "./pointer.ts";
import { savingButtons } from "./saving.ts";
import { brushForm, settingsForm, speedChooser, type Brush } from "./settings.ts";
import { Stage } from "./stage.ts";

let lastViewer = 0;

/** Degrees of turn for each pixel of a drag. */
const turnRate = 0.5;

/** A figure or a simulation on a canvas, with its controls. */
export class ViewPanel {
  readonly root = element("div", { class: "flux-viewer", "data-loading": true });
  #markDrawn = (): void => {};
  /** Settles when it first has something to show, or is closed. */
  readonly drawn = new Promise<void>((resolve) => (this.#markDrawn = resolve));
  readonly #engine: Engine;
  readonly #viewer: number;
  readonly #abilities: ViewerAbilities;
  readonly #stage: Stage;
  readonly #playButton = button("Play", () => this.#toggle(), { "data-icon": "play", class: "flux-primary" });
  readonly #clock = element("span", { class: "flux-clock" });
  readonly #clearButton = button("Clear probes", () => this.#stage.act({ kind: "clear-probes" }), {
    hidden: true,
    "data-icon": "clear",
  });
  readonly #alert = element("p", { class: "flux-alert", role: "alert", hidden: true });
  readonly #note = element("p", { class: "flux-note", hidden: true });
  #settings: ViewerSettings = {};
  #frame?: ViewerFrame;
  #painting = false;
  #digits = 5;

  /** Opens the value of a block of the engine's last run, counted from 0. It is drawn once `root` is in the document. */
  static async open(engine: Engine, block: number): Promise<ViewPanel> {
    const viewer = ++lastViewer;
    return new ViewPanel(engine, viewer, await engine.call("open", viewer, block));
  }

  private constructor(engine: Engine, viewer: number, abilities: ViewerAbilities) {
    [this.#engine, this.#viewer, this.#abilities] = [engine, viewer, abilities];
    const stage = new Stage(engine, viewer, {
      shown: (frame) => this.#show(frame),
      failed: (error) => this.#fail(error),
    });
    this.#stage = stage;
    const brush: Brush = { field: 0, value: abilities.brushValue, radius: 0.04 };
    const brushControls = brushForm(abilities, brush);
    const settings = settingsForm(abilities, (changes) => this.#configure(changes));
    stage.pace = abilities.stepsPerFrame;
    if (abilities.playable) settings.append(speedChooser((factor) => (stage.pace = factor * abilities.stepsPerFrame)));
    const options = element(
      "div",
      { hidden: true },
      settings,
      savingButtons(abilities, {
        canvas: stage.canvas,
        export: (format) => engine.call("export", viewer, format),
        play: () => this.play(),
        fail: (error) => this.#fail(error),
      }),
    );
    const brushButton = disclosure("Brush", brushControls, () => {
      this.#painting = !brushControls.hidden;
      this.#showDragging();
    });
    const bar = element(
      "div",
      { class: "flux-transport" },
      ...(abilities.playable ? this.#transport() : []),
      this.#clock,
      this.#clearButton,
      ...(abilities.paintable.length > 0 ? [brushButton] : []),
      disclosure("Options", options),
      ...(document.fullscreenEnabled ? [fullScreenButton(this.root)] : []),
    );
    const sliders = abilities.sliders.map((each, index) =>
      slider(each, (value) => stage.act({ kind: "move", slider: index, value })),
    );
    const parameters = element("div", { class: "flux-sliders" }, ...sliders);
    this.root.append(stage.root, this.#alert, this.#note, bar, parameters, brushControls, options);
    followPointer(stage.canvas, {
      dragging: () => this.#dragging,
      hover: (pixel) => stage.hover(pixel),
      pick: (pixel) => abilities.playable && stage.act({ kind: "probe", ...pixel }),
      paint: (pixel) => stage.act({ kind: "paint", stroke: { ...brush, ...pixel } }),
      turn: (right, down) => this.#turn(right, down),
      togglePlaying: () => this.#toggle(),
    });
  }

  get playing(): boolean {
    return this.#stage.playing;
  }

  /** Plays on, or from the start if it had reached its end. */
  play(): void {
    if (!this.#abilities.playable) return;
    if (this.#frame?.finished) this.#stage.act({ kind: "reset" });
    this.#setPlaying(true);
  }

  close(): void {
    this.#stage.close();
    this.root.remove();
    this.#markDrawn();
    this.#engine.call("close", this.#viewer).catch(() => {});
  }

  #transport(): HTMLElement[] {
    const step = (): void => {
      this.#setPlaying(false);
      this.#stage.act({ kind: "advance", steps: 1 });
    };
    return [
      this.#playButton,
      button("Step", step, { "data-icon": "step" }),
      button("Reset", () => this.#stage.act({ kind: "reset" }), { "data-icon": "reset" }),
    ];
  }

  get #dragging(): "paint" | "turn" | undefined {
    return this.#painting ? "paint" : this.#frame?.camera ? "turn" : undefined;
  }

  #showDragging(): void {
    this.#stage.canvas.dataset.drag = this.#dragging ?? "none";
  }

  #toggle(): void {
    if (this.#stage.playing) this.#setPlaying(false);
    else this.play();
  }

  #setPlaying(playing: boolean): void {
    this.#stage.playing = playing;
    this.#showPlaying();
  }

  #showPlaying(): void {
    const name = this.#stage.playing ? "Pause" : this.#frame?.finished ? "Replay" : "Play";
    if (this.#playButton.textContent === name) return;
    this.#playButton.textContent = name;
    this.#playButton.dataset.icon = this.#stage.playing ? "pause" : "play";
  }

  #configure(changes: ViewerSettings): void {
    this.#settings = { ...this.#settings, ...changes };
    this.#stage.act({ kind: "configure", settings: this.#settings });
  }

  #turn(right: number, down: number): void {
    const { azimuth, elevation } = this.#settings.camera ?? this.#frame!.camera!;
    const tilted = Math.max(-90, Math.min(90, elevation + down * turnRate));
    this.#configure({ camera: { azimuth: azimuth - right * turnRate, elevation: tilted } });
  }

  #show(frame: ViewerFrame): void {
    const [time = 0, before = time] = [frame.time, this.#frame?.time];
    // Small steps after a long time need more digits to show.
    if (time !== before)
      this.#digits = Math.min(15, Math.max(5, Math.ceil(Math.log10(time / Math.abs(time - before))) + 1));
    this.#frame = frame;
    this.#alert.hidden = true;
    this.#clearButton.hidden = !frame.history;
    if (frame.notes.length > 0) {
      this.#note.hidden = false;
      rewrite(this.#note, `Note: ${frame.notes.join(" ")}`);
    }
    if (this.#abilities.playable) rewrite(this.#clock, `t = ${Number(time.toPrecision(this.#digits))}`);
    this.#reveal();
    this.root.toggleAttribute("data-coloured", frame.coloured);
    this.#showDragging();
    this.#showPlaying();
  }

  #reveal(): void {
    this.root.removeAttribute("data-loading");
    this.#markDrawn();
  }

  #fail(error: unknown): void {
    this.#alert.textContent = messageOf(error);
    this.#alert.hidden = false;
    this.#reveal();
    this.#showPlaying();
  }
}
