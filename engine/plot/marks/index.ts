import type { MarkType } from "../mark.ts";
import { arrowsType, type Arrows } from "./arrows.ts";
import { colourMapType, type ColourMap } from "./colour-map.ts";
import { contoursType, type Contours } from "./contours.ts";
import { curveType, type Curve } from "./curve.ts";
import { entriesType, type Entries } from "./entries.ts";
import { markersType, type Markers } from "./markers.ts";
import { meshLinesType, type MeshLines } from "./mesh-lines.ts";
import { particlesType, type Particles } from "./particles.ts";
import { pinsType, type Pins } from "./pins.ts";
import { streamlinesType, type Streamlines } from "./streamlines.ts";

/** One thing drawn in a panel, as plain data. */
export type Mark =
  Arrows | ColourMap | Contours | Curve | Entries | Markers | MeshLines | Particles | Pins | Streamlines;

const markTypes: { [M in Mark as M["kind"]]: MarkType<M> } = {
  arrows: arrowsType,
  "colour-map": colourMapType,
  contours: contoursType,
  curve: curveType,
  entries: entriesType,
  markers: markersType,
  "mesh-lines": meshLinesType,
  particles: particlesType,
  pins: pinsType,
  streamlines: streamlinesType,
};

export function typeOfMark(mark: Mark): MarkType<Mark> {
  return markTypes[mark.kind];
}
