import type { PolygonSheet } from "./sheet.ts";

/** Where a solid is seen from, in degrees: round the z axis from -y, and above the x–y plane. */
export interface Camera {
  readonly azimuth: number;
  readonly elevation: number;
}

export const defaultCamera: Camera = { azimuth: 35, elevation: 25 };

/** Takes a point in space to how far it lies to the right, upwards and towards the viewer. */
export type Projection = (x: number, y: number, z: number) => [number, number, number];

const knownRadii = new WeakMap<PolygonSheet, number>();

/** How far a solid reaches from the middle of its box. */
function radiusOf(sheet: PolygonSheet, [x, y, z]: readonly number[]): number {
  if (!knownRadii.has(sheet)) {
    const { vertices } = sheet;
    let most = 0;
    for (let i = 0; i < vertices.length; i += 3)
      most = Math.max(most, (vertices[i] - x) ** 2 + (vertices[i + 1] - y) ** 2 + (vertices[i + 2] - z) ** 2);
    knownRadii.set(sheet, Math.sqrt(most));
  }
  return knownRadii.get(sheet)!;
}

/** A parallel projection that puts a solid's centre at 0, and keeps all of it within distance 1 however it turns. */
export function projection({ azimuth, elevation }: Camera, sheet: PolygonSheet): Projection {
  const [turn, tilt] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const [cosTurn, sinTurn, cosTilt, sinTilt] = [Math.cos(turn), Math.sin(turn), Math.cos(tilt), Math.sin(tilt)];
  const centre = sheet.bounds.map(([low, high]) => (low + high) / 2);
  const radius = radiusOf(sheet, centre);
  return (x, y, z) => {
    const [a, b, c] = [(x - centre[0]) / radius, (y - centre[1]) / radius, (z - centre[2]) / radius];
    const away = b * cosTurn - a * sinTurn;
    return [a * cosTurn + b * sinTurn, c * cosTilt + away * sinTilt, c * sinTilt - away * cosTilt];
  };
}
