import type { Colouring } from "../colours.ts";
import type { MarkData, MarkType } from "../mark.ts";
import { describeColouring, paint } from "./colour-map.ts";

/** The entries of a sparse matrix. */
export interface Entries extends MarkData {
  readonly kind: "entries";
  readonly rowCount: number;
  readonly columnCount: number;
  readonly rows: ArrayLike<number>;
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  readonly colouring: Colouring;
}

/** A larger matrix is drawn in blocks, each showing its largest entry. */
const mostPixels = 200;

export const entriesType: MarkType<Entries> = {
  spatial: true,
  draw({ rowCount, columnCount, rows, columns, values }, { box }, pen) {
    const [width, height] = [Math.min(columnCount, mostPixels), Math.min(rowCount, mostPixels)];
    const raster = new Float64Array(width * height).fill(NaN);
    for (let k = 0; k < values.length; k++) {
      const pixel = Math.floor((rows[k] * height) / rowCount) * width + Math.floor((columns[k] * width) / columnCount);
      if (values[k] !== 0 && !(Math.abs(raster[pixel]) >= Math.abs(values[k]))) raster[pixel] = values[k];
    }
    return [{ kind: "bitmap", box, width, height, pixels: paint(raster, pen.colours!), crisp: true }];
  },
  describe: ({ rowCount, columnCount, values, colouring }) =>
    `${values.length} entries in ${rowCount} rows by ${columnCount}, coloured by ${describeColouring(colouring)}`,
  table: ({ rows, columns, values, colouring }) => [
    { name: "row", values: rows },
    { name: "column", values: columns },
    { name: colouring.label, values },
  ],
  read({ rows, columns, values, colouring }, { x, y }) {
    let value = 0;
    for (let k = 0; k < values.length; k++)
      if (rows[k] === Math.round(y) && columns[k] === Math.round(x)) value += values[k];
    return { label: colouring.label, value };
  },
};
