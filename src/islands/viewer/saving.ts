import type { ViewerAbilities } from "../../../engine/plot/viewer.ts";
import { button, download, element } from "../dom.ts";

/** What the buttons that save a figure need of its viewer. */
export interface SavingTarget {
  readonly canvas: HTMLCanvasElement;
  export(format: "csv" | "vtu"): Promise<Uint8Array | string>;
  play(): void;
  fail(error: unknown): void;
}

/** Buttons that download the picture, its numbers, the mesh with its fields, and a video. */
export function savingButtons({ hasMesh, playable }: ViewerAbilities, target: SavingTarget): HTMLElement {
  const { canvas } = target;
  const save = (format: "csv" | "vtu") => (): void =>
    void target.export(format).then(
      (contents) => download(`figure.${format}`, contents),
      (error) => target.fail(error),
    );
  return element(
    "div",
    { class: "flux-settings", role: "group", "aria-label": "Save" },
    element("span", {}, "Save"),
    button("PNG", () => canvas.toBlob((picture) => picture && download("figure.png", picture))),
    button("CSV", save("csv")),
    ...(hasMesh ? [button("VTK", save("vtu"))] : []),
    ...(playable && "MediaRecorder" in window ? [recordButton(target)] : []),
  );
}

function recordButton(target: SavingTarget): HTMLButtonElement {
  let recorder: MediaRecorder | undefined;
  const start = (): MediaRecorder => {
    const mimeType = ["video/webm", "video/mp4"].find((type) => MediaRecorder.isTypeSupported(type));
    const started = new MediaRecorder(target.canvas.captureStream(), { mimeType, videoBitsPerSecond: 6e6 });
    started.addEventListener("dataavailable", ({ data }) => {
      for (const track of started.stream.getTracks()) track.stop();
      if (data.size > 0) download(`figure.${mimeType === "video/mp4" ? "mp4" : "webm"}`, data);
      else target.fail(new Error("The video is empty. Record for longer, while the picture moves."));
    });
    started.start();
    target.play();
    return started;
  };
  const toggle = button("Record video", () => {
    recorder?.stop();
    recorder = recorder ? undefined : start();
    toggle.textContent = recorder ? "Save video" : "Record video";
    toggle.toggleAttribute("data-recording", recorder !== undefined);
  });
  return toggle;
}
