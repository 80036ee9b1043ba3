import { button } from "../dom.ts";

/** A button that shows and hides a part of a panel. */
export function disclosure(name: string, part: HTMLElement, onToggle?: () => void): HTMLButtonElement {
  const toggle = (): void => {
    part.hidden = !part.hidden;
    made.ariaExpanded = String(!part.hidden);
    onToggle?.();
  };
  const made = button(name, toggle, { "aria-expanded": "false", "data-icon": name.toLowerCase() });
  return made;
}

/** A button that lets a panel fill the screen, and brings it back. */
export function fullScreenButton(panel: HTMLElement): HTMLButtonElement {
  const toggle = (): void =>
    void (document.fullscreenElement ? document.exitFullscreen() : panel.requestFullscreen()).catch(() => {});
  const made = button("Full screen", toggle, { "data-icon": "full-screen", title: "Full screen", class: "flux-icon" });
  panel.addEventListener("fullscreenchange", () => (made.ariaPressed = String(document.fullscreenElement === panel)));
  return made;
}
