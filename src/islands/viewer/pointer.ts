/** A pixel of a figure. */
export interface Pixel {
  readonly column: number;
  readonly row: number;
}

/** What a figure does about the pointer and the keys that stand in for it. */
export interface PointerTarget {
  /** What a drag does at present. With neither, a finger scrolls the page. */
  dragging(): "paint" | "turn" | undefined;
  hover(pixel: Pixel | undefined): void;
  pick(pixel: Pixel): void;
  paint(pixel: Pixel): void;
  /** By so many pixels to the right and down. */
  turn(right: number, down: number): void;
  togglePlaying(): void;
}

const arrowKeys: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The pixels to the right and down by which an arrow key moves something, or nothing for another key. */
export function stepOfKey({ key, shiftKey }: KeyboardEvent): number[] | undefined {
  return arrowKeys[key]?.map((sense) => sense * (shiftKey ? 40 : 8));
}

/** A stroke is a dab every so many pixels, however fast the pointer moves. */
const dabSpacing = 6;

/** Gives a canvas its pointer and keys: arrows move a cursor or turn a solid, Enter picks or paints, and Space plays. */
export function followPointer(canvas: HTMLCanvasElement, target: PointerTarget): void {
  let cursor: Pixel | undefined;
  let press: { start: Pixel; last: Pixel } | undefined;
  const pixelOf = ({ offsetX, offsetY }: PointerEvent): Pixel => ({ column: offsetX, row: offsetY });
  const distance = (a: Pixel, b: Pixel): number => Math.hypot(a.column - b.column, a.row - b.row);

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    press = { start: pixelOf(event), last: pixelOf(event) };
    if (target.dragging()) canvas.setPointerCapture(event.pointerId);
    if (target.dragging() === "paint") target.paint(press.start);
    target.hover(press.start);
  });
  canvas.addEventListener("pointermove", (event) => {
    const pixel = pixelOf(event);
    target.hover(press && target.dragging() === "turn" ? undefined : pixel);
    if (!press) return;
    const { last } = press;
    const [right, down] = [pixel.column - last.column, pixel.row - last.row];
    if (target.dragging() === "turn") target.turn(right, down);
    const dabs = target.dragging() === "paint" ? Math.ceil(distance(pixel, last) / dabSpacing) : 0;
    for (let dab = 1; dab <= dabs; dab++)
      target.paint({ column: last.column + (right * dab) / dabs, row: last.row + (down * dab) / dabs });
    press.last = pixel;
  });
  canvas.addEventListener("pointerup", (event) => {
    if (press && target.dragging() !== "paint" && distance(press.start, pixelOf(event)) < 4) target.pick(press.start);
    press = undefined;
  });
  for (const type of ["pointerleave", "pointercancel", "blur"])
    canvas.addEventListener(type, () => {
      press = undefined;
      target.hover(undefined);
    });

  canvas.addEventListener("keydown", (event) => {
    const step = stepOfKey(event);
    cursor ??= { column: canvas.clientWidth / 2, row: canvas.clientHeight / 2 };
    if (step && target.dragging() === "turn") target.turn(step[0], step[1]);
    else if (step) {
      const within = (value: number, most: number): number => Math.max(0, Math.min(most, value));
      const { clientWidth, clientHeight } = canvas;
      cursor = {
        column: within(cursor.column + step[0], clientWidth),
        row: within(cursor.row + step[1], clientHeight),
      };
      target.hover(cursor);
    } else if (event.key === "Enter" && target.dragging() === "paint") target.paint(cursor);
    else if (event.key === "Enter") target.pick(cursor);
    else if (event.key === " ") target.togglePlaying();
    else return;
    event.preventDefault();
  });
}
