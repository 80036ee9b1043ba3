import { gunzipSync } from "node:zlib";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { memoryHost, messageOf, printed, resultsOf, valueOf } from "../evaluate.ts";

const line = `(define mesh (structured-mesh :nx 3 :dx 0.4))
(define c (prognostic-scalar-field "c" :initial-value (cell-data [0 2 5])))`;
const square = `(define mesh (structured-mesh :nx 2 :ny 2 :dx 0.1 :dy 0.3))
(define c (prognostic-scalar-field "c" :initial-value (cell-data [0 2 -2 5])))`;

async function written(code: string, path: string) {
  const host = memoryHost();
  await valueOf(code, host);
  return host.text(path);
}

describe("fields as a table, with FiPy's rows", () => {
  test("a title, a header, and a row for each cell", async () => {
    expect(await written(`${line} (write-table "a.tsv" mesh c "slope" (grad c) :title "A rod")`, "a.tsv")).toBe(
      "# A rod\nx\tc\tslope_x\n0.2\t0\t2.5\n0.6\t2\t6.25\n1\t5\t3.75\n",
    );
  });

  test("a vector has a column for each axis, to 15 digits", async () => {
    const text = await written(`${square} (write-table "a.csv" mesh c "g" (grad c))`, "a.csv");
    expect(text.split("\n").slice(0, 2)).toEqual(["x,y,c,g_x,g_y", "0.05,0.15,0,10,-3.33333333333333"]);
    expect(await valueOf(`${square} (column-names (tabulate mesh "k" [[1 2] [3 4]]))`)).toEqual([
      "x",
      "y",
      "k_xx",
      "k_xy",
      "k_yx",
      "k_yy",
    ]);
  });

  test("a face field has a row for each face", async () => {
    expect(await valueOf(`${line} (table->string (tabulate mesh c :faces #t))`)).toBe(
      "x\tc\n0.4\t1\n0.8\t3.5\n0\t0\n1.2\t5\n",
    );
    expect(await valueOf(`${line} (column (tabulate mesh c :faces #t :where :east-border) "c")`)).toEqual([5]);
  });

  test("limits drop rows and blank values, a limit of 0 and every value in a row too", async () => {
    const rows = (options: string) => valueOf(`${line} (table->string (tabulate mesh ${options}))`);
    expect(await rows("c :where (>= x 0.3) :range [-Infinity 4]")).toBe("x\tc\n0.6\t2\n1\tnan\n");
    expect(await rows(`c "d" (* 2 c) :range [-1 0]`)).toBe("x\tc\td\n0.2\t0\t0\n0.6\tnan\tnan\n1\tnan\tnan\n");
  });

  test("a simulation's own fields are the default, and .gz compresses", async () => {
    const host = memoryHost();
    await valueOf(`${line} (write-table "a.csv.gz" (start (pde-system :mesh mesh :equations [] :fields [c])))`, host);
    expect(gunzipSync(host.files.get("a.csv.gz")!).toString()).toBe("x,c\n0.2,0\n0.6,2\n1,5\n");
  });

  test("values from a mesh of another size are refused", async () => {
    expect(await messageOf(`${line} (tabulate (structured-mesh :nx 4) c)`)).toMatch(/3 .*4 cells/);
  });
});

test("17 digits bring every bit back", async () => {
  const code = `(define v [(/ 1 3) 1e-300 -2.5e22 (+ 0.1 0.2)]) (write-table "a.csv" (table "v" v) :digits 17)`;
  expect(await valueOf(`${code} (equal? v (column (read-table "a.csv") "v"))`, memoryHost())).toBe(true);
});

test("quantities put their unit in the header", async () => {
  expect(await valueOf(`(table->string (table "gap" [(quantity "1 mm") (quantity "1 cm")]))`)).toBe(
    "gap (mm)\n1\n10\n",
  );
});

test.each([",", ";", "\t", "|"])("no text becomes a formula between %j, and all comes back", async (separator) => {
  const texts = ["=1+1", "+A1", "-x", "@SUM(A1)", "'=guarded", 'a";=2', "b,=3", "#c", "two\n=lines"];
  const host = memoryHost();
  const [vector, between] = [`[${texts.map((text) => JSON.stringify(text)).join(" ")}]`, JSON.stringify(separator)];
  await valueOf(
    `(write-table "a.csv" (table "=name" ${vector} "n" (vector-append [NaN] (- (range 8)))) :separator ${between}
                  :title "a,=1;=2\\t=3|=4\\n=5" :missing "=0")`,
    host,
  );
  const cells = Papa.parse<string[]>(host.text("a.csv"), { delimiter: separator }).data.flat();
  expect(cells.filter((cell) => /^\s*[=+\-@]/.test(cell) && Number.isNaN(Number(cell)))).toEqual([]);
  expect(await valueOf(`(column (read-table "a.csv" :separator ${between} :header #t) "=name")`, host)).toEqual(texts);
});

describe("interpolate", () => {
  const data = "[0 1 3] [10 20 0]";

  test("numbers and expressions agree, inside the points and beyond them", async () => {
    const mesh = "(structured-mesh :nx 5 :width 5 :origin [-1])";
    expect(await valueOf(`(value ${mesh} (interpolate ${data} x))`)).toEqual([10, 15, 15, 5, 0]);
    const [{ value, notes }] = await resultsOf(`(interpolate ${data} [-0.5 0.5 1.5 2.5 3.5 NaN])`);
    expect(value).toEqual([10, 15, 15, 5, 0, NaN]);
    expect(notes).toEqual([expect.stringContaining("beyond its points, 0 to 3")]);
  });

  test("falling points serve, and gaps are bridged with a note", async () => {
    const [{ value, notes }] = await resultsOf(`(interpolate [3 2 1] [30 NaN 10] 1.5)`);
    expect([value, notes]).toEqual([15, [expect.stringContaining("left out 1 point")]]);
  });

  test("units are converted", async () => {
    expect(await printed(`(interpolate (quantity [0 1] "h") (quantity [20 80] "degC") (quantity "30 min"))`)).toBe(
      "50 degC",
    );
    expect(await messageOf(`(interpolate (quantity [0 1] "h") [20 80] 0.5)`)).toMatch(/units do not match/);
  });

  test("points out of order are refused", async () => {
    expect(await messageOf(`(interpolate [0 2 1 3] [0 0 0 0] 1)`)).toMatch(/element 1 is 2 and element 2 is 1/);
    expect(await messageOf(`(interpolate [0 1] [0] 1)`)).toMatch(/1 value for 2 points/);
  });
});
