import type { ExpressionLike } from "../../field/expression.ts";
import { RandomStream } from "../../field/random.ts";
import type { Simulation } from "../../simulation/simulation.ts";
import type { Viewport } from "../coverage.ts";
import { segment } from "../drawing.ts";
import type { MarkData, MarkType } from "../mark.ts";
import { pixelAt, rasterise, viewportOver } from "../raster.ts";
import { extent } from "../scale.ts";
import { Layer } from "../subject.ts";

/** Where a particle is, and its velocity there. */
export interface Particle {
  readonly x: number;
  readonly y: number;
  readonly u: number;
  readonly v: number;
}

export interface Particles extends MarkData {
  readonly kind: "particles";
  readonly label: string;
  readonly particles: readonly Particle[];
}

/** A velocity at each pixel, and NaN off the mesh. */
interface Flow {
  readonly viewport: Viewport;
  readonly us: Float64Array;
  readonly vs: Float64Array;
}

/** Specks that a vector carries along as its simulation plays. They are for the eye, and change no result. */
export function particles(expression: ExpressionLike, { count = 500 }: { count?: number } = {}): Layer {
  const swarms = new WeakMap<Simulation, { time: number; particles: Particle[]; random: RandomStream }>();
  return new Layer("particles", (subject) => {
    const { simulation } = subject;
    const sheet = subject.flatSheet("Particles");
    const viewport = viewportOver(sheet, 90_000);
    const [us, vs] = subject.vector(expression, "Particles").map((values) => rasterise(sheet, values, viewport, true));
    const flow = { viewport, us, vs };
    const { time, particles: earlier = [], random = new RandomStream(1, 0) } = swarms.get(simulation) ?? {};
    const moved = earlier.flatMap((particle) => carry(particle, flow, simulation.time - time!) ?? []);
    const swarm = { time: simulation.time, particles: replenish(moved, count, flow, random), random };
    swarms.set(simulation, swarm);
    return { kind: "particles", label: subject.labelOf(expression), particles: swarm.particles };
  });
}

function particleAt({ viewport, us, vs }: Flow, x: number, y: number): Particle | undefined {
  const pixel = pixelAt(viewport, x, y);
  return Number.isFinite(us[pixel] + vs[pixel]) ? { x, y, u: us[pixel], v: vs[pixel] } : undefined;
}

/** By the midpoint rule, about two pixels at a time. One that leaves the mesh is gone. */
function carry({ x, y }: Particle, flow: Flow, elapsed: number): Particle | undefined {
  const reach = (2 * (flow.viewport.x[1] - flow.viewport.x[0])) / flow.viewport.width;
  let here = particleAt(flow, x, y);
  for (let left = elapsed; here && left > 0;) {
    const dt = Math.min(left, Math.max(elapsed / 200, reach / Math.hypot(here.u, here.v)));
    const middle = particleAt(flow, here.x + (dt * here.u) / 2, here.y + (dt * here.v) / 2);
    here = middle && particleAt(flow, here.x + dt * middle.u, here.y + dt * middle.v);
    left -= dt;
  }
  return here;
}

/** New particles go where there are fewest, which is at the inlet once a stream has carried the others away. */
function replenish(swarm: Particle[], count: number, flow: Flow, random: RandomStream): Particle[] {
  const { x, y, width, height } = flow.viewport;
  const side = Math.sqrt((4 * width * height) / count);
  const bins = { x, y, width: Math.ceil(width / side), height: Math.ceil(height / side) };
  const crowd = new Int32Array(bins.width * bins.height);
  const binOf = (particle: Particle): number => pixelAt(bins, particle.x, particle.y);
  for (const particle of swarm) crowd[binOf(particle)]++;
  const anywhere = (): Particle[] => {
    const found = particleAt(flow, x[0] + random.uniform() * (x[1] - x[0]), y[0] + random.uniform() * (y[1] - y[0]));
    return found ? [found] : [];
  };
  for (let wanted = count - swarm.length; wanted > 0; wanted--) {
    const [loneliest] = Array.from({ length: 40 }, anywhere)
      .flat()
      .sort((a, b) => crowd[binOf(a)] - crowd[binOf(b)]);
    if (!loneliest) continue;
    swarm.push(loneliest);
    crowd[binOf(loneliest)]++;
  }
  return swarm;
}

/** The length of the fastest particle's tail, in pixels. */
const longestTail = 14;

export const particlesType: MarkType<Particles> = {
  spatial: true,
  draw({ particles: swarm }, { x, y }, { overlay = "series-0" }) {
    const [across, down] = [x.place(1) - x.place(0), y.place(1) - y.place(0)];
    const fastest = extent([swarm.map(({ u, v }) => Math.hypot(u * across, v * down))])?.[1] || 1;
    const strokes = (length: number): string =>
      swarm
        .map((particle) => {
          const [column, row, back] = [x.place(particle.x), y.place(particle.y), length / fastest];
          return segment(column, row, column - back * particle.u * across, row - back * particle.v * down);
        })
        .join("");
    return [
      { kind: "path", d: strokes(longestTail), stroke: overlay, width: 1.2, opacity: 0.45 },
      { kind: "path", d: strokes(1), stroke: overlay, width: 2.4, opacity: 0.85 },
    ];
  },
  describe: ({ label }) => `particles carried by ${label}`,
  table: ({ particles: swarm }, axes) => [
    { name: `particle ${axes[0]}`, values: swarm.map(({ x }) => x) },
    { name: `particle ${axes[1]}`, values: swarm.map(({ y }) => y) },
  ],
};
