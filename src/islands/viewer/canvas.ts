import { dashes, fontSize, type Drawing, type Graphic, type Ink } from "../../../engine/plot/drawing.ts";

let scratch: OffscreenCanvas | undefined;

/** Paints a drawing over the whole of a canvas, in the font and the inks that the style sheet gives it. */
export function paintDrawing(canvas: HTMLCanvasElement, { width, height, shapes }: Drawing): void {
  const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
  const context = canvas.getContext("2d")!;
  const style = getComputedStyle(canvas);
  const colourOf = (ink: Ink): string => (ink.startsWith("#") ? ink : style.getPropertyValue(`--flux-ink-${ink}`));
  const { fontFamily } = style;

  const paint = (shape: Graphic): void => {
    context.save();
    if (shape.kind === "path") {
      const path = new Path2D(shape.d);
      context.globalAlpha = shape.opacity ?? 1;
      if (shape.fill) {
        context.fillStyle = colourOf(shape.fill);
        context.fill(path);
      }
      if (shape.stroke) {
        context.strokeStyle = colourOf(shape.stroke);
        context.lineWidth = shape.width ?? 1;
        context.setLineDash(shape.dashed ? dashes : []);
        context.stroke(path);
      }
    } else if (shape.kind === "label") {
      context.font = `${shape.bold ? 600 : 400} ${fontSize}px ${fontFamily}`;
      context.fillStyle = colourOf(shape.ink);
      context.textAlign = shape.anchor === "middle" ? "center" : shape.anchor;
      context.translate(shape.x, shape.y);
      if (shape.turned) context.rotate(-Math.PI / 2);
      context.fillText(shape.text, 0, 0.35 * fontSize);
    } else if (shape.kind === "bitmap") {
      const { box } = shape;
      scratch ??= new OffscreenCanvas(1, 1);
      [scratch.width, scratch.height] = [shape.width, shape.height];
      scratch.getContext("2d")!.putImageData(new ImageData(shape.pixels, shape.width, shape.height), 0, 0);
      context.imageSmoothingEnabled = !shape.crisp;
      context.drawImage(scratch, box.left, box.top, box.width, box.height);
    } else {
      context.beginPath();
      context.rect(shape.box.left, shape.box.top, shape.box.width, shape.box.height);
      context.clip();
      shape.shapes.forEach(paint);
    }
    context.restore();
  };

  context.setTransform(across / width, 0, 0, down / height, 0, 0);
  [context.lineCap, context.lineJoin] = ["round", "round"];
  context.fillStyle = colourOf("paper");
  context.fillRect(0, 0, width, height);
  shapes.forEach(paint);
}
