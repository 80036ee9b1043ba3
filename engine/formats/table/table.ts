import { EngineError } from "../../kernels/errors.ts";
import { counted, didYouMean } from "../../lisp/errors.ts";

/** One column of a table. A missing number is NaN. */
export interface TableColumn {
  readonly name: string;
  readonly values: ArrayLike<number | string>;
  /** Its cells as a file wrote them. */
  readonly texts?: readonly string[];
  /** Why its values cannot be trusted, such as a word among numbers. It is an error only if the column is used. */
  readonly fault?: string;
}

const plain = (name: string): string => name.normalize("NFKC").replace(/\s+/g, " ").trim();
const withoutUnit = (name: string): string => plain(name).replace(/ ?(?:\(.*\)|\[.*\])$/, "");
/** The ways in which a name may be written, from the strictest. */
const spellings = [
  (name: string): string => name,
  plain,
  withoutUnit,
  (name: string): string => withoutUnit(name).toLowerCase(),
];

/** Named columns of one length. It never changes. */
export class Table {
  readonly typeName = "table";
  readonly columns: readonly TableColumn[];

  constructor(columns: readonly TableColumn[]) {
    const odd = columns.find(({ values }) => values.length !== columns[0].values.length);
    if (odd)
      throw new EngineError(
        `A table's columns must be of one length, but "${columns[0].name}" has ` +
          `${counted(columns[0].values.length, "value")} and "${odd.name}" has ${odd.values.length}.`,
      );
    this.columns = columns;
  }

  get rowCount(): number {
    return this.columns[0]?.values.length ?? 0;
  }

  /** A column by its index or name. Letter case and a unit in brackets may be left out, if only one column then fits. */
  column(key: string | number): TableColumn {
    const names = this.columns.map(({ name }) => name);
    const known = ` The columns are ${names.map((name) => JSON.stringify(name)).join(", ")}.`;
    if (typeof key === "number") {
      if (this.columns[key]) return this.columns[key];
      throw new EngineError(`The table has no column ${key}, counting from 0.${known}`);
    }
    // A name that states a unit must not find a column in another.
    for (const spelling of withoutUnit(key) === plain(key) ? spellings : spellings.slice(0, 2)) {
      const found = this.columns.filter(({ name }) => spelling(name) === spelling(key));
      if (found.length === 1) return found[0];
      if (found.length > 1)
        throw new EngineError(`More than one column is called "${key}". Give its whole name, or its index.${known}`);
    }
    const quoted = names.map((name) => `"${withoutUnit(name)}"`);
    throw new EngineError(
      `The table has no column "${key}".${didYouMean(`"${key}"`, key.length > 2 ? quoted : [])}${known}`,
    );
  }

  /** A column's values. It is an error if a file left them in doubt. */
  values(key: string | number): ArrayLike<number | string> {
    const { values, fault } = this.column(key);
    if (fault) throw new EngineError(fault);
    return values;
  }

  summary(): string {
    const names = this.columns.slice(0, 12).map(({ name }) => JSON.stringify(name));
    return `#<table ${counted(this.rowCount, "row")} of ${names.join(" ")}${this.columns.length > 12 ? " …" : ""}>`;
  }
}
