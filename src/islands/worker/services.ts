import { EngineError } from "../../../engine/kernels/errors.ts";
import type { LayoutOptions } from "../../../engine/plot/layout.ts";
import {
  isViewable,
  Viewer,
  type Handle,
  type Stroke,
  type ViewerAbilities,
  type ViewerFrame,
  type ViewerSettings,
} from "../../../engine/plot/viewer.ts";
import type { Fence, Files } from "../../results/workbook.ts";
import type { News, Reviser, Revision } from "./reviser.ts";
import { Runner, type RunEvent } from "./runner.ts";

/** Something that the reader did to a viewer. */
export type ViewerAction =
  | { readonly kind: "advance"; readonly steps: number }
  | { readonly kind: "reset" | "clear-probes" }
  | { readonly kind: "configure"; readonly settings: ViewerSettings }
  | { readonly kind: "move"; readonly slider: number; readonly value: number }
  | { readonly kind: "probe"; readonly column: number; readonly row: number }
  | { readonly kind: "drag"; readonly handle: Handle }
  | { readonly kind: "paint"; readonly stroke: Stroke };

/** All that a page can ask of its worker. Arguments and results are plain data. */
export class Services {
  readonly #runner = new Runner();
  readonly #viewers = new Map<number, Viewer>();
  readonly #tell: (event: RunEvent) => void;
  readonly #report: (news: News) => void;
  #reviser?: Reviser;

  constructor(tell: (event: RunEvent) => void, report: (news: News) => void) {
    [this.#tell, this.#report] = [tell, report];
  }

  run(fences: readonly Fence[], files: Files): Promise<boolean> {
    return this.#runner.run(fences, files, this.#tell);
  }

  /** Brings a workbook that is being edited up to date. After this, a block is known by the `id` of its result. */
  async revise(revision: Revision): ReturnType<Reviser["revise"]> {
    const { Reviser } = await import("./reviser.ts");
    return (this.#reviser ??= new Reviser(this.#report)).revise(revision);
  }

  /** The text of the last revision, with its outputs stored. */
  withOutputs(text: string): string {
    return this.#reviser?.withOutputs(text) ?? text;
  }

  stop(): void {
    this.#reviser?.stop();
    this.#runner.stop();
  }

  written(path: string): Uint8Array | undefined {
    return (this.#reviser ?? this.#runner).written(path);
  }

  /** Opens a block's value under a number of the caller's choosing. The viewer outlasts later runs. */
  open(viewer: number, block: number): ViewerAbilities {
    const value = (this.#reviser ?? this.#runner).valueOf(block);
    if (!isViewable(value)) throw new EngineError("This block no longer gives anything to view. Run it again.");
    const opened = new Viewer(value);
    this.#viewers.set(viewer, opened);
    return opened.abilities;
  }

  close(viewer: number): void {
    this.#viewers.delete(viewer);
  }

  frame(viewer: number, actions: readonly ViewerAction[], options: LayoutOptions): ViewerFrame {
    const opened = this.#viewer(viewer);
    for (const action of actions) act(opened, action);
    return opened.frame(options);
  }

  read(viewer: number, column: number, row: number): string | undefined {
    return this.#viewers.get(viewer)?.read(column, row);
  }

  async export(viewer: number, format: "csv" | "vtu"): Promise<Uint8Array | string> {
    const opened = this.#viewer(viewer);
    const { csvOf, vtuOf } = await import("./exports.ts");
    return format === "csv" ? csvOf(opened) : vtuOf(opened);
  }

  #viewer(viewer: number): Viewer {
    const opened = this.#viewers.get(viewer);
    if (!opened) throw new EngineError("This view has been stopped. Run its block again.");
    return opened;
  }
}

function act(viewer: Viewer, action: ViewerAction): void {
  switch (action.kind) {
    case "advance":
      return viewer.player?.advance(action.steps);
    case "reset":
      return viewer.reset();
    case "clear-probes":
      return viewer.probes.clear();
    case "configure":
      return viewer.configure(action.settings);
    case "move":
      return viewer.player?.move(action.slider, action.value);
    case "probe":
      return viewer.probe(action.column, action.row);
    case "drag":
      return viewer.drag(action.handle);
    case "paint":
      return viewer.paint(action.stroke);
  }
}
