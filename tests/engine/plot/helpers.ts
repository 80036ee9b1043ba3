import { layOut } from "../../../engine/plot/layout.ts";
import { resultsOf } from "../evaluate.ts";

/** The last form's value itself. Any error rejects. */
export async function objectOf(code: string) {
  const results = await resultsOf(`(import "maths" "")\n${code}`);
  const failed = results.find(({ error }) => error);
  if (failed) throw new Error(failed.printed);
  return results.at(-1)!.value as never as Record<string, never>;
}

/** Code for a simulation with nothing to solve, in which expressions can be read. */
export const on = (mesh: string) => `(start (pde-system :mesh ${mesh} :equations []))`;

export const line = on("(structured-mesh :nx 10)");
export const square = on("(structured-mesh :nx 40 :ny 40 :width 2 :height 2 :origin [-1 -1])");
export const disc = on("(triangle-mesh (circle-outline [0 0] 1) :size 0.05)");
export const holed = on('(cut-out (structured-mesh :nx 40 :ny 20 :width 2) "hole" (< (mag [(- x 1) (- y 0.5)]) 0.25))');
export const cube = on("(structured-mesh :nx 8 :ny 8 :nz 8)");

/** The marks of a figure's first panel. */
export async function marksOf(code: string) {
  return (await objectOf(code)).panels[0].marks;
}

/** A figure laid out, with ways to look at what was drawn. */
export async function drawn(code: string, width = 600) {
  const layout = layOut(await objectOf(code), { width });
  const [frame] = layout.frames;
  const marks = layout.shapes.find(({ kind }) => kind === "clip").shapes;
  return {
    layout,
    frame,
    marks,
    texts: layout.shapes.flatMap((shape) => shape.text ?? []),
    /** The RGBA bytes of the colour map at a point. */
    colourAt(this: void, x: number, y: number) {
      const { box, pixels, width: columns, height: rows } = marks.find(({ kind }) => kind === "bitmap");
      const column = Math.floor(((frame.x.place(x) - box.left) / box.width) * columns);
      const row = Math.floor(((frame.y.place(y) - box.top) / box.height) * rows);
      return [...pixels.subarray(4 * (row * columns + column), 4 * (row * columns + column + 1))];
    },
  };
}
