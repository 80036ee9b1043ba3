import type { Geometry } from "./geometry.ts";

/** A small description of a mesh. Its arrays are made when `geometry` is first read. */
export abstract class Mesh {
  readonly typeName = "cfd/geometry.MeshDefinition";
  /** Whether its lengths were given with units, and so are metres. */
  readonly hasLengthUnit: boolean = false;
  #geometry: Geometry | undefined;

  get geometry(): Geometry {
    return (this.#geometry ??= this.build());
  }

  get dimension(): number {
    return this.geometry.dimension;
  }

  get cellCount(): number {
    return this.geometry.cells.count;
  }

  /** The names that a boundary condition can be given to. */
  get boundaryNames(): string[] {
    return [...this.geometry.faceGroups].filter(([, group]) => group.boundary.length > 0).map(([name]) => name);
  }

  /** Its size and extent in a few words, such as `50×25 cells, 1×0.5`. */
  abstract describe(): string;

  protected abstract build(): Geometry;

  summary(): string {
    const names = this.boundaryNames.map(showName);
    return `#<mesh ${this.describe()}, ${names.length > 0 ? `boundaries ${names.join(" ")}` : "no named boundaries"}>`;
  }
}

/** A boundary's or region's name as a workbook would write it: a keyword where it can be one, else a string. */
export function showName(name: string): string {
  return /^[\p{L}\p{N}_-]+$/u.test(name) ? `:${name}` : JSON.stringify(name);
}
