// The staggered grid. Each face of the mesh is a node of the velocity's component across it, and is numbered as the box above it.
import type { Arena } from "../../../kernels/arena.ts";
import { kernels } from "../../../kernels/load.ts";
import { expand, type Faces, type Geometry } from "../../../mesh/geometry.ts";
import type { OnFaces } from "../fits.ts";
import type { Boxes } from "./boxes.ts";

/** Layers of nodes beyond each end of an axis. They are zero, or copies from the other end of a periodic one. */
const GHOSTS = 2;

/** Where a mesh's faces lie on the lattice. */
export interface FacePlaces {
  readonly axis: Uint8Array;
  /** Each one's node, among those of its own component. */
  readonly node: Int32Array;
  /** Its entry in a vector of all components, with the bits inverted if its normal points down its axis. */
  readonly signed: Int32Array;
  /** The same in runs of consecutive entries: a length, and the first of them. */
  readonly runs: Int32Array;
}

/** Numbers the nodes, and moves values between them and the mesh's faces. A vector holds each component's nodes in turn. */
export class Lattice {
  readonly geometry: Geometry;
  readonly axes: readonly number[];
  readonly strides: readonly number[];
  /** The entries of one component, and the run of them that holds all its real nodes. */
  readonly size: number;
  readonly first: number;
  readonly count: number;
  /** Each cell's box, which is numbered as the nodes on its low sides are. */
  readonly boxes: Int32Array;
  readonly faces: OnFaces<FacePlaces>;
  readonly #arena: Arena;
  readonly #counts: readonly number[];
  readonly #periodic: readonly boolean[];
  readonly #ghosts: Int32Array;

  constructor(geometry: Geometry, { counts, periodic, places }: Boxes, arena: Arena) {
    [this.geometry, this.#arena, this.#counts, this.#periodic] = [geometry, arena, counts, periodic];
    this.axes = [...counts.keys()];
    const extents = counts.map((count, axis) => count + 2 * GHOSTS + (axis === 0 ? count % 2 : 0));
    const strides = (this.strides = extents.map((_, axis) => extents.slice(0, axis).reduce((a, b) => a * b, 1)));
    const [layer, layers] = [strides[counts.length - 1], counts[counts.length - 1]];
    this.size = 8 * Math.ceil((layer * (layers + 2 * GHOSTS + 2)) / 8);
    [this.first, this.count] = [GHOSTS * layer, (layers + 1) * layer];
    const boxes = (this.boxes = new Int32Array(geometry.cells.count));
    for (const axis of this.axes)
      for (let cell = 0; cell < boxes.length; cell++) boxes[cell] += (places[axis][cell] + GHOSTS) * strides[axis];
    this.faces = [this.#place(geometry.inner), this.#place(geometry.boundary)];
    this.#ghosts = arena.i32From(periodic.includes(true) ? this.#ghostPairs(extents) : []);
  }

  /** A new vector of zeros. */
  vector(): Float64Array {
    return this.#arena.f64(this.axes.length * this.size);
  }

  /** One component of a vector. */
  component(vector: Float64Array, axis: number): Float64Array {
    return vector.subarray(axis * this.size, (axis + 1) * this.size);
  }

  /** The address of a component's first real node. */
  address(vector: Float64Array, axis: number): number {
    return vector.byteOffset + 8 * (axis * this.size + this.first);
  }

  /** The node that is one step up an axis. */
  next(node: number, axis: number): number {
    const stride = this.strides[axis];
    if (!this.#periodic[axis]) return node + stride;
    const along = Math.floor((node % (this.strides[axis + 1] ?? Infinity)) / stride) - GHOSTS;
    return along + 1 === this.#counts[axis] ? node - along * stride : node + stride;
  }

  /** Sets the nodes of one kind of face, from parts along their normals. */
  spread(vector: Float64Array, kind: 0 | 1, values: Float64Array): void {
    const { runs } = this.faces[kind];
    kernels().spreadFaces(vector.byteOffset, values.byteOffset, runs.byteOffset, runs.length / 2, 0);
  }

  /** The reverse. */
  collect(vector: Float64Array, kind: 0 | 1, values: Float64Array): void {
    const { runs } = this.faces[kind];
    kernels().spreadFaces(vector.byteOffset, values.byteOffset, runs.byteOffset, runs.length / 2, 1);
  }

  /** Sets the nodes from values that have no direction, and so keep their sign. */
  spreadScalar(vector: Float64Array, values: OnFaces<Float64Array>): void {
    this.faces.forEach(({ signed }, kind) => {
      for (let face = 0; face < signed.length; face++)
        vector[signed[face] < 0 ? ~signed[face] : signed[face]] = values[kind][face];
    });
    this.wrap(vector);
  }

  /** Fills the ghosts of periodic axes, in a vector or in one component. */
  wrap(values: Float64Array): void {
    for (let start = 0; start < values.length && this.#ghosts.length > 0; start += this.size)
      kernels().copyWithin(values.byteOffset + 8 * start, this.#ghosts.byteOffset, this.#ghosts.length / 2);
  }

  #place(faces: Faces): FacePlaces {
    const { count, owner } = faces;
    const [axis, node, signed] = [new Uint8Array(count), new Int32Array(count), new Int32Array(count)];
    for (const across of this.axes) {
      const normals = expand(faces.normal(across), count);
      for (let face = 0; face < count; face++) {
        if (Math.abs(normals[face]) < 0.5) continue;
        const box = this.boxes[owner[face]];
        axis[face] = across;
        node[face] = normals[face] > 0 ? this.next(box, across) : box;
        signed[face] = (across * this.size + node[face]) ^ (normals[face] > 0 ? 0 : -1);
      }
    }
    const runs: number[] = [];
    for (let face = 0; face < count; face++) {
      if (face > 0 && signed[face] === signed[face - 1] + (signed[face - 1] < 0 ? -1 : 1)) runs[runs.length - 2]++;
      else runs.push(1, signed[face]);
    }
    return { axis, node, signed, runs: this.#arena.i32From(runs) };
  }

  #ghostPairs(extents: readonly number[]): number[] {
    const pairs: number[] = [];
    for (let node = 0, end = extents.reduce((a, b) => a * b); node < end; node++) {
      let source = node;
      for (const axis of this.axes) {
        if (!this.#periodic[axis]) continue;
        const along = (Math.floor(node / this.strides[axis]) % extents[axis]) - GHOSTS;
        source -= Math.floor(along / this.#counts[axis]) * this.#counts[axis] * this.strides[axis];
      }
      if (source !== node) pairs.push(node, source);
    }
    return pairs;
  }
}
