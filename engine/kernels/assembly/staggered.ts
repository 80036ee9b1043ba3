// One velocity component on the lattice of engine/models/flow/staggered. An array is passed at its first node, and has margins,
// so that no loop tests for an edge. Counts are even. A stride is the distance between neighbours along an axis, in nodes.
import { addReal, at, int, real, scaled, setReal } from "./shared/arrays";

const UPWIND = 1;
const QUICK = 2;
const LIMITED = 3;

/**
 * nodes[place] = ±faces, or with `back` the reverse. A run is a length and a first place, whose bits are inverted if its faces
 * point down their axis.
 */
export function spreadFaces(nodes: usize, faces: usize, runs: usize, count: i32, back: i32): void {
  for (let run = 0; run < count; run++) {
    const length = int(runs, 2 * run), place = int(runs, 2 * run + 1);
    const own = at(nodes, place >= 0 ? place : ~place);
    scaled(back ? faces : own, place >= 0 ? 1 : -1, back ? own : faces, length);
    faces = at(faces, length);
  }
}

/** Copies within an array, for each pair of a target and a source. */
export function copyWithin(array: usize, pairs: usize, count: i32): void {
  for (let i = 0; i < count; i++) setReal(array, int(pairs, 2 * i), real(array, int(pairs, 2 * i + 1)));
}

function minmod(a: v128, b: v128): v128 {
  const zero = f64x2.splat(0);
  return f64x2.add(f64x2.pmax(zero, f64x2.pmin(a, b)), f64x2.pmin(zero, f64x2.pmax(a, b)));
}

/**
 * What passes up one axis into each node's control volume, carried and diffused. `flows` are the volume flows through the cells'
 * faces across that axis: a volume's side is half of one and half of the one that lies `own` before it. `links` is positive between
 * nodes that the fluid joins, and times `viscosity` it is their conductance.
 */
export function staggeredFlux(flux: usize, u: usize, flows: usize, links: usize, viscosity: f64, stride: i32, own: i32, scheme: i32, count: i32): void {
  const s = at(0, stride);
  const before = flows - at(0, own);
  const zero = f64x2.splat(0), half = f64x2.splat(0.5), nu = f64x2.splat(viscosity);
  for (let i: usize = 0, end = at(0, count); i < end; i += 16) {
    const flow = f64x2.mul(half, f64x2.add(v128.load(flows + i), v128.load(before + i)));
    const low = v128.load(u + i - s), high = v128.load(u + i);
    const rise = f64x2.sub(high, low);
    let carried = f64x2.mul(half, f64x2.add(low, high));
    if (scheme >= UPWIND) {
      const forward = f64x2.gt(flow, zero);
      const upwind = v128.bitselect(low, high, forward);
      if (scheme == UPWIND) {
        carried = upwind;
      } else {
        const ahead = v128.bitselect(rise, f64x2.neg(rise), forward);
        const behind = f64x2.sub(upwind, v128.bitselect(v128.load(u + i - 2 * s), v128.load(u + i + s), forward));
        const joined = f64x2.gt(v128.bitselect(v128.load(links + i - s), v128.load(links + i + s), forward), zero);
        if (scheme == QUICK) {
          carried = f64x2.add(carried, v128.and(joined, f64x2.mul(f64x2.splat(0.125), f64x2.sub(behind, ahead))));
        } else if (scheme == LIMITED) {
          const middle = f64x2.mul(f64x2.splat(0.25), f64x2.add(ahead, behind));
          carried = f64x2.add(upwind, v128.and(joined, minmod(minmod(ahead, behind), middle)));
        }
      }
    }
    v128.store(flux + i, f64x2.sub(f64x2.mul(flow, carried), f64x2.mul(f64x2.mul(nu, v128.load(links + i)), rise)));
  }
}

/** Adds to each node's gain what enters it up one axis, less what leaves. */
export function staggeredGain(gain: usize, flux: usize, stride: i32, count: i32): void {
  const next = at(flux, stride);
  for (let i: usize = 0, end = at(0, count); i < end; i += 16)
    v128.store(gain + i, f64x2.add(v128.load(gain + i), f64x2.sub(v128.load(flux + i), v128.load(next + i))));
}

const SLIPS = 1;
const OPEN = 2;

/**
 * What passes the halves of boundary faces that bound control volumes sideways. Each entry has a node, a face and a kind. Fluid
 * that comes in by an open face has no velocity along it.
 */
export function staggeredWalls(gain: usize, u: usize, entries: usize, flows: usize, walls: usize, conductances: usize, viscosity: f64, count: i32): void {
  for (let i = 0; i < count; i++) {
    const node = int(entries, 3 * i), face = int(entries, 3 * i + 1), kind = int(entries, 3 * i + 2);
    if (kind == SLIPS) continue;
    const flow = 0.5 * real(flows, face);
    if (kind == OPEN) addReal(gain, node, -max(flow, 0) * real(u, node));
    else addReal(gain, node, viscosity * real(conductances, i) * (real(walls, i) - real(u, node)) - flow * real(walls, i));
  }
}

/** What each boundary face's flow carries between its own node and the one across its cell, and out of the domain. */
export function staggeredEnds(gain: usize, u: usize, entries: usize, flows: usize, scheme: i32, count: i32): void {
  for (let face = 0; face < count; face++) {
    const outer = int(entries, 2 * face), inner = int(entries, 2 * face + 1);
    const flow = real(flows, face);
    const upwind = real(u, flow > 0 ? inner : outer);
    const carried = 0.5 * flow * (scheme == UPWIND || scheme == LIMITED ? upwind : 0.5 * (real(u, inner) + real(u, outer)));
    addReal(gain, inner, -carried);
    addReal(gain, outer, carried - flow * real(u, outer));
  }
}

/** One step of Chebyshev's iteration: `older` moves by `weight` towards the Jacobi update of `latest`. In 2D, `linksZ` is 0. */
export function staggeredRelax(older: usize, latest: usize, b: usize, inverse: usize, linksX: usize, linksY: usize, linksZ: usize, strideY: i32, strideZ: i32, viscosity: f64, weight: f64, count: i32): void {
  const y = at(0, strideY), z = at(0, strideZ);
  const nu = f64x2.splat(viscosity), omega = f64x2.splat(weight);
  for (let i: usize = 0, end = at(0, count); i < end; i += 16) {
    const x = latest + i;
    let pull = f64x2.add(
      f64x2.add(f64x2.mul(v128.load(linksX + i), v128.load(x - 8)), f64x2.mul(v128.load(linksX + i, 8), v128.load(x, 8))),
      f64x2.add(f64x2.mul(v128.load(linksY + i), v128.load(x - y)), f64x2.mul(v128.load(linksY + i + y), v128.load(x + y))),
    );
    if (linksZ)
      pull = f64x2.add(pull, f64x2.add(f64x2.mul(v128.load(linksZ + i), v128.load(x - z)), f64x2.mul(v128.load(linksZ + i + z), v128.load(x + z))));
    const update = f64x2.mul(v128.load(inverse + i), f64x2.add(v128.load(b + i), f64x2.mul(nu, pull)));
    const old = v128.load(older + i);
    v128.store(older + i, f64x2.add(old, f64x2.mul(omega, f64x2.sub(update, old))));
  }
}

/** The same where every link along an axis has one conductance, which saves reading them. In 2D, `strideZ` is 0. */
export function staggeredRelaxEven(older: usize, latest: usize, b: usize, inverse: usize, alongX: f64, alongY: f64, alongZ: f64, strideY: i32, strideZ: i32, weight: f64, count: i32): void {
  const south = latest - at(0, strideY), north = at(latest, strideY);
  const z = at(0, strideZ);
  const linkX = f64x2.splat(alongX), linkY = f64x2.splat(alongY), linkZ = f64x2.splat(alongZ), omega = f64x2.splat(weight);
  const west = latest - 8;
  for (let i: usize = 0, end = at(0, count); i < end; i += 16) {
    let pull = f64x2.add(
      f64x2.mul(linkX, f64x2.add(v128.load(west + i), v128.load(west + i, 16))),
      f64x2.mul(linkY, f64x2.add(v128.load(south + i), v128.load(north + i))),
    );
    if (z) pull = f64x2.add(pull, f64x2.mul(linkZ, f64x2.add(v128.load(latest + i - z), v128.load(latest + i + z))));
    const update = f64x2.mul(v128.load(inverse + i), f64x2.add(v128.load(b + i), pull));
    const old = v128.load(older + i);
    v128.store(older + i, f64x2.add(old, f64x2.mul(omega, f64x2.sub(update, old))));
  }
}
