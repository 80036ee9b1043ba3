import type { Range } from "./scale.ts";

/** Where a solid is seen from, in degrees: round the z axis from -y, and above the x–y plane. */
export interface Camera {
  readonly azimuth: number;
  readonly elevation: number;
}

export const defaultCamera: Camera = { azimuth: 35, elevation: 25 };

/** Takes a point in space to how far it lies to the right, upwards and towards the viewer. */
export type Projection = (x: number, y: number, z: number) => [number, number, number];

/** A parallel projection that puts a box's centre at 0 and its corners at distance 1. */
export function projection({ azimuth, elevation }: Camera, bounds: readonly Range[]): Projection {
  const [turn, tilt] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const [cosTurn, sinTurn, cosTilt, sinTilt] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
  const centre = bounds.map(([low, high]) => (low + high) / 2);
  const radius = Math.hypot(...bounds.map(([low, high]) => (high - low) / 2));
  return (x, y, z) => {
    const [a, b, c] = [(x - centre[0]) / radius, (y - centre[1]) / radius, (z - centre[2]) / radius];
    const away = b * cosTurn - a * sinTurn;
    return [a * cosTurn + b * sinTurn, c * cosTilt + away * sinTilt, c * sinTilt - away * cosTilt];
  };
}
