import { IntegerBuffer, ListsBuilder } from "../../mesh/lists.ts";
import { type ElementType, elementTypes } from "./element-types.ts";
import type { Scanner } from "./scanner.ts";

/** The elements of one dimension. */
export interface Elements {
  readonly corners: ListsBuilder;
  /** The elements in each physical group, by its tag. */
  readonly members: Map<number, IntegerBuffer>;
  readonly names: Map<number, string>;
}

/** What has been read of a Gmsh file, in a form that does not depend on its version. */
export class Contents {
  /** x, y and z of each node in turn. */
  readonly points: number[] = [];
  /** By dimension. */
  readonly elements: readonly Elements[] = [0, 1, 2, 3].map(() => ({
    corners: new ListsBuilder(),
    members: new Map(),
    names: new Map(),
  }));
  /** Whether some element has more nodes than corners. */
  curved = false;
  readonly #scanner: Scanner;
  /** One more than each node's place, by its tag. Tags are small as a rule, but need not be. */
  readonly #smallTags: Int32Array;
  readonly #largeTags = new Map<number, number>();
  readonly #corners = new Int32Array(8);

  constructor(scanner: Scanner) {
    this.#scanner = scanner;
    this.#smallTags = new Int32Array(scanner.remaining >> 4);
  }

  /** Reads a node's coordinates, and passes over that many parametric ones. */
  readNode(tag: number, parameters: number): void {
    const scanner = this.#scanner;
    const point = [scanner.real(), scanner.real(), scanner.real()];
    for (let k = 0; k < parameters; k++) scanner.real();
    if (!point.every(Number.isFinite)) throw scanner.fault(`node ${tag} is not at a finite position.`);
    const known = this.#place(tag);
    if (known >= 0) {
      if (point.every((value, axis) => value === this.points[3 * known + axis])) return;
      throw scanner.fault(`there are two nodes numbered ${tag}.`);
    }
    this.points.push(point[0], point[1], point[2]);
    if (tag >= 0 && tag < this.#smallTags.length) this.#smallTags[tag] = this.points.length / 3;
    else this.#largeTags.set(tag, this.points.length / 3);
  }

  typeOf(number: number): ElementType {
    const type = elementTypes.get(number);
    if (!type) throw this.#scanner.fault(`element type ${number} is not one that a finite-volume mesh can be made of.`);
    this.curved ||= type.nodes > type.corners;
    return type;
  }

  /** Reads an element's node tags, which are of type `size` if `wide`. A group's sign is only its orientation. */
  readElement(tag: number, type: ElementType, groups: readonly number[], wide: boolean): void {
    const scanner = this.#scanner;
    for (let k = 0; k < type.nodes; k++) {
      const node = wide ? scanner.size() : scanner.int();
      if (k < type.corners && (this.#corners[k] = this.#place(node)) < 0) {
        throw scanner.fault(`element ${tag} has node ${node}, which the file does not define.`);
      }
    }
    const { corners, members } = this.elements[type.dimension];
    for (const signed of groups) {
      const group = Math.abs(signed);
      if (group > 0 && !members.has(group)) members.set(group, new IntegerBuffer());
      members.get(group)?.push(corners.count);
    }
    corners.add(this.#corners, type.corners);
  }

  #place(tag: number): number {
    return (tag >= 0 && tag < this.#smallTags.length ? this.#smallTags[tag] : (this.#largeTags.get(tag) ?? 0)) - 1;
  }
}

/** Readers of sections' bodies, by the sections' names. */
export type Sections = ReadonlyMap<string, () => void>;
