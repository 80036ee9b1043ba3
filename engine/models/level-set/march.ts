// The fast marching method (Sethian 1996, 1999): |∇d| = 1, solved in one pass outwards from the front.
import { CellQueue } from "./cell-queue.ts";
import { startingDistance } from "./crossings.ts";
import type { Lattice } from "./lattice.ts";

/** How distances are marched out from a front. */
export interface MarchOptions {
  /** Of the one-sided differences. 2 unless given. */
  readonly order?: 1 | 2;
  /** Whether φ is smooth across the front, so that its gradient can tell the distance of the cells beside it. */
  readonly smooth?: boolean;
}

export interface March {
  /** Never negative, and Infinity in a cell that no front reaches. */
  readonly distances: Float64Array;
  /** The cells that were reached, in the order in which they were fixed. The first `beside` lie beside the front. */
  readonly sequence: Int32Array;
  readonly beside: number;
}

/** Cells this nearly as far as each other are fixed together, so that rounding can't break a symmetry. */
const TIE = 1 + 1e-13;

class Marcher {
  readonly distances: Float64Array;
  readonly #lattice: Lattice;
  readonly #phi: Float64Array;
  readonly #secondOrder: boolean;
  readonly #queue: CellQueue;
  /** Along each axis that has a fixed neighbour the slope is rate × (d − level). The lowest neighbour comes first. */
  readonly #neighbours = new Float64Array(3);
  readonly #levels = new Float64Array(3);
  readonly #rates = new Float64Array(3);

  constructor(lattice: Lattice, phi: Float64Array, secondOrder: boolean) {
    this.#lattice = lattice;
    this.#phi = phi;
    this.#secondOrder = secondOrder;
    this.#queue = new CellQueue(phi.length);
    this.distances = new Float64Array(phi.length).fill(Infinity);
  }

  /** Fixes all the cells that can be reached from the first `count` in `sequence`, and gives how many it then holds. */
  spread(sequence: Int32Array, count: number): number {
    const queue = this.#queue;
    let fixed = count;
    for (let told = 0; told < fixed;) {
      while (told < fixed) this.#tellNeighbours(sequence[told++]);
      for (const limit = queue.least * TIE; queue.size > 0 && queue.least <= limit; fixed++) {
        const distance = queue.least;
        sequence[fixed] = queue.take();
        this.distances[sequence[fixed]] = distance;
      }
    }
    return fixed;
  }

  /** A second-order difference reaches two cells, so a waiting cell beyond a fixed neighbour is told too. */
  #tellNeighbours(cell: number): void {
    const { width, next } = this.#lattice;
    for (let way = 0; way < width; way++) {
      let other = next[width * cell + way];
      if (other < 0) continue;
      if (this.distances[other] < Infinity) {
        other = next[width * other + way];
        if (!this.#secondOrder || other < 0 || !this.#queue.has(other)) continue;
      }
      this.#queue.set(other, this.#solve(this.#gatherSlopes(other)));
    }
  }

  /** Finds the upwind difference along each axis, and gives how many there are. */
  #gatherSlopes(cell: number): number {
    const { width, next, gap } = this.#lattice;
    const { distances } = this;
    let count = 0;
    for (let axis = 0; axis < width; axis += 2) {
      let level = Infinity;
      let rate = 0;
      let neighbour = 0;
      let best = Infinity;
      for (let way = axis; way < axis + 2; way++) {
        const near = next[width * cell + way];
        if (near < 0 || distances[near] === Infinity) continue;
        const first = distances[near];
        const step = gap[width * cell + way];
        if (first + step > best) continue;
        let ownRate = 1 / step;
        let ownLevel = first;
        const far = this.#secondOrder ? next[width * near + way] : -1;
        if (far >= 0 && distances[far] < Infinity) {
          const second = this.#phi[far] < 0 === this.#phi[cell] < 0 ? distances[far] : -distances[far];
          // The parabola through three points, unless it would run against the march or lie flat on the front.
          if (second <= first * TIE && (first > 0 || second < 0)) {
            const beyond = gap[width * near + way];
            ownRate += 1 / (step + beyond);
            ownLevel += (((first - second) / beyond) * (step / (step + beyond))) / ownRate;
          }
        }
        if (first + step === best && ownLevel + 1 / ownRate >= level + 1 / rate) continue;
        best = first + step;
        level = ownLevel;
        rate = ownRate;
        neighbour = first;
      }
      if (level === Infinity) continue;
      let place = count++;
      for (; place > 0 && this.#neighbours[place - 1] > neighbour; place--) {
        this.#neighbours[place] = this.#neighbours[place - 1];
        this.#levels[place] = this.#levels[place - 1];
        this.#rates[place] = this.#rates[place - 1];
      }
      this.#neighbours[place] = neighbour;
      this.#levels[place] = level;
      this.#rates[place] = rate;
    }
    return count;
  }

  /** Solves Σ (rate × (d − level))² = 1, taking in one axis after another while its neighbour lies upwind. */
  #solve(count: number): number {
    const base = this.#levels[0];
    let rise = Infinity;
    for (let k = 0, a = 0, b = 0, c = -1; k < count && this.#neighbours[k] - base < rise; k++) {
      const weight = this.#rates[k] * this.#rates[k];
      const level = this.#levels[k] - base;
      a += weight;
      b += weight * level;
      c += weight * level * level;
      const root = (b + Math.sqrt(b * b - a * c)) / a;
      if (!(root >= this.#neighbours[k] - base)) break;
      rise = root;
    }
    return base + rise;
  }
}

/** Each cell's distance from the zero level of φ, going round any holes in the mesh. */
export function march(lattice: Lattice, phi: Float64Array, { order = 2, smooth = false }: MarchOptions = {}): March {
  const marcher = new Marcher(lattice, phi, order === 2);
  const { distances } = marcher;
  const sequence = new Int32Array(phi.length);
  let beside = 0;
  for (let cell = 0; cell < phi.length; cell++) {
    distances[cell] = startingDistance(lattice, phi, cell, smooth);
    if (distances[cell] < Infinity) sequence[beside++] = cell;
  }
  return { distances, sequence: sequence.subarray(0, marcher.spread(sequence, beside)), beside };
}
