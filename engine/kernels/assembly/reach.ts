// The front that a vehicle can reach, on the chart of engine/models/paths: φₜ + F|∇φ| + V·∇φ = 0. Cells that the vehicle may not
// enter hold NaN, and so do three layers round the chart, so that no loop tests for an edge.
import { at } from "./shared/arrays";

function all(value: f64): v128 {
  return f64x2.splat(value);
}

/** αa + βb + γc. */
function mixed(alpha: f64, a: v128, beta: f64, b: v128, gamma: f64, c: v128): v128 {
  return f64x2.add(f64x2.add(f64x2.mul(all(alpha), a), f64x2.mul(all(beta), b)), f64x2.mul(all(gamma), c));
}

function squared(a: v128): v128 {
  return f64x2.mul(a, a);
}

function orElse(value: v128, other: v128): v128 {
  return v128.bitselect(value, other, f64x2.eq(value, value));
}

/** The square of how rough three slopes are, from their bend and their tilt. */
function roughness(a: v128, b: v128, c: v128, tilt: v128): v128 {
  return squared(mixed(13.0 / 12.0, squared(mixed(1, a, -2, b, 1, c)), 0.25, squared(tilt), 1e-6, all(1)));
}

/** The slope at the end of the middle one of five, by the WENO scheme of Jiang and Peng (2000). A slope that is missing repeats its neighbour. */
function weno(farBehind: v128, behind: v128, c: v128, ahead: v128, farAhead: v128): v128 {
  const b = orElse(behind, c), a = orElse(farBehind, b), d = orElse(ahead, c), e = orElse(farAhead, d);
  const first = roughness(a, b, c, mixed(1, a, -4, b, 3, c));
  const second = roughness(b, c, d, f64x2.sub(b, d));
  const third = roughness(c, d, e, mixed(3, c, -4, d, 1, e));
  const w1 = f64x2.mul(second, third), w2 = f64x2.mul(first, third), w3 = f64x2.mul(first, second);
  const total = mixed(1, f64x2.mul(w1, mixed(2, a, -7, b, 11, c)), 6, f64x2.mul(w2, mixed(-1, b, 5, c, 2, d)), 3, f64x2.mul(w3, mixed(2, c, 5, d, -1, e)));
  return f64x2.div(total, mixed(6, w1, 36, w2, 18, w3));
}

/** The slope towards a cell that may not be entered: so steep that nothing comes from there. */
const WALL: f64 = 1e9;

function slope(cell: usize, step: usize, k: i32, scale: v128): v128 {
  const low = cell + <usize>k * step;
  return f64x2.mul(scale, f64x2.sub(v128.load(low + step), v128.load(low)));
}

/** a·∂φ/∂x along one axis, from the side that a vehicle moving at `a` comes from. */
function upwind(a: v128, behind: v128, ahead: v128): v128 {
  return f64x2.mul(a, v128.bitselect(behind, ahead, f64x2.gt(a, all(0))));
}

function raised(best: v128, value: v128, where: v128): v128 {
  return v128.bitselect(f64x2.pmax(best, value), best, where);
}

/** Heading along (p, q), if the vehicle then moves with the signs for which those slopes are upwind. */
function inQuadrant(best: v128, p: v128, q: v128, signX: f64, signY: f64, u: v128, v: v128, speed: v128): v128 {
  const size = f64x2.sqrt(f64x2.add(squared(p), squared(q)));
  const alongX = f64x2.mul(all(signX), f64x2.add(f64x2.mul(u, size), f64x2.mul(speed, p)));
  const alongY = f64x2.mul(all(signY), f64x2.add(f64x2.mul(v, size), f64x2.mul(speed, q)));
  const value = f64x2.add(f64x2.add(f64x2.mul(u, p), f64x2.mul(v, q)), f64x2.mul(speed, size));
  return raised(best, value, f64x2.gt(f64x2.pmin(alongX, alongY), all(0)));
}

/** Moving either way along one axis, if the vehicle can stem the current `across` it. */
function onAxis(best: v128, along: v128, across: v128, speed: v128, behind: v128, ahead: v128): v128 {
  const spare = f64x2.sub(squared(speed), squared(across));
  const free = f64x2.sqrt(f64x2.pmax(spare, all(0)));
  const value = f64x2.pmax(upwind(f64x2.add(along, free), behind, ahead), upwind(f64x2.sub(along, free), behind, ahead));
  return raised(best, value, f64x2.ge(spare, all(0)));
}

/** The square of the slope from the side nearer the front, for φ of this sign. */
function fromFront(sign: v128, behind: v128, ahead: v128): v128 {
  return squared(f64x2.pmax(f64x2.pmax(all(0), f64x2.mul(sign, behind)), f64x2.neg(f64x2.mul(sign, ahead))));
}

function between(first: usize, last: usize, share: v128): v128 {
  return f64x2.add(v128.load(first), f64x2.mul(share, f64x2.sub(v128.load(last), v128.load(first))));
}

/**
 * One stage of a Runge–Kutta step: result = base + weight·(φ − dt·H − base), where H is the most of a·∇φ over the velocities a that
 * the vehicle can have, each with its own upwind slopes. That is Godunov's flux, and it lets nothing leak against a strong current.
 *
 * A current is three planes of `size` cells: its components, and the vehicle's speed. It lies `share` of the way from `first` to
 * `last`. φ stays within ±`cap`, and cells that lie flat there are passed over. From a third of that out, a slope that has fallen
 * below 1 is raised again, which leaves the front where it is.
 */
export function reachStage(result: usize, phi: usize, base: usize, weight: f64, dt: f64, first: usize, last: usize, share: f64, size: i32, width: i32, dx: f64, dy: f64, cap: f64): void {
  const row = at(0, width), plane = at(0, size);
  const zero = all(0), one = all(1), limit = all(cap), perX = all(1 / dx), perY = all(1 / dy);
  for (let i = at(0, 3 * width), end = plane - i; i < end; i += 16) {
    const cell = phi + i;
    const own = v128.load(cell);
    const start = v128.load(base + i);
    const level = v128.and(v128.and(f64x2.eq(own, v128.load(cell - 8)), f64x2.eq(own, v128.load(cell, 8))), v128.and(f64x2.eq(own, v128.load(cell - row)), f64x2.eq(own, v128.load(cell + row))));
    if (i64x2.all_true(v128.and(v128.and(level, f64x2.eq(own, start)), f64x2.eq(f64x2.abs(own), limit)))) {
      v128.store(result + i, own);
      continue;
    }
    const west = slope(cell, 8, -1, perX), east = slope(cell, 8, 0, perX), south = slope(cell, row, -1, perY), north = slope(cell, row, 0, perY);
    const steepest = f64x2.pmax(f64x2.pmax(f64x2.pmax(f64x2.pmax(zero, f64x2.abs(west)), f64x2.abs(east)), f64x2.abs(south)), f64x2.abs(north));
    const around = f64x2.add(f64x2.add(west, east), f64x2.add(south, north));
    const exposed = v128.and(f64x2.lt(own, zero), f64x2.ne(around, around));
    let next = own;
    if (v128.any_true(v128.or(exposed, v128.or(f64x2.gt(steepest, zero), f64x2.lt(f64x2.abs(own), limit))))) {
      const x1 = slope(cell, 8, -2, perX), x4 = slope(cell, 8, 1, perX), y1 = slope(cell, row, -2, perY), y4 = slope(cell, row, 1, perY);
      const pBehind = orElse(weno(slope(cell, 8, -3, perX), x1, west, east, x4), all(-WALL));
      const pAhead = orElse(weno(slope(cell, 8, 2, perX), x4, east, west, x1), all(WALL));
      const qBehind = orElse(weno(slope(cell, row, -3, perY), y1, south, north, y4), all(-WALL));
      const qAhead = orElse(weno(slope(cell, row, 2, perY), y4, north, south, y1), all(WALL));
      const u = between(first + i, last + i, all(share)), v = between(first + plane + i, last + plane + i, all(share));
      const speed = between(first + 2 * plane + i, last + 2 * plane + i, all(share));

      // Where every course leads out of a wall, the vehicle is swept off, and φ rises as fast as is stable.
      let best = f64x2.neg(f64x2.mul(f64x2.add(f64x2.abs(u), f64x2.abs(v)), f64x2.pmax(one, f64x2.add(steepest, steepest))));
      best = f64x2.pmax(best, f64x2.add(upwind(u, pBehind, pAhead), upwind(v, qBehind, qAhead)));
      best = raised(best, zero, f64x2.le(f64x2.add(squared(u), squared(v)), squared(speed)));
      best = onAxis(onAxis(best, u, v, speed, pBehind, pAhead), v, u, speed, qBehind, qAhead);
      best = inQuadrant(inQuadrant(best, pBehind, qBehind, 1, 1, u, v, speed), pBehind, qAhead, 1, -1, u, v, speed);
      best = inQuadrant(inQuadrant(best, pAhead, qBehind, -1, 1, u, v, speed), pAhead, qAhead, -1, -1, u, v, speed);

      const sign = v128.bitselect(one, all(-1), f64x2.gt(own, zero));
      const flatness = f64x2.pmax(zero, f64x2.sub(one, f64x2.sqrt(f64x2.add(fromFront(sign, west, east), fromFront(sign, south, north)))));
      const far = f64x2.pmin(one, f64x2.pmax(zero, f64x2.sub(f64x2.mul(f64x2.abs(own), all(6 / cap)), all(2))));
      const restoring = f64x2.mul(f64x2.mul(sign, far), f64x2.mul(f64x2.mul(all(0.5), speed), flatness));
      next = f64x2.pmin(f64x2.pmax(f64x2.add(own, f64x2.mul(all(dt), f64x2.sub(restoring, best))), f64x2.neg(limit)), limit);
    }
    v128.store(result + i, f64x2.add(start, f64x2.mul(all(weight), f64x2.sub(next, start))));
  }
}
