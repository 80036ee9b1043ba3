import { faceValue, harmonicOperand } from "../../field/differences.ts";
import { partsOf, type Expression, type ExpressionLike } from "../../field/expression.ts";
import { prognosticScalarField } from "../../field/fields.ts";
import { meanGradient, normalRise, twoPointRise, wallGradient, type Spans } from "../../field/gradient.ts";
import { isZero, type FaceSite, type Node } from "../../field/graph/node.ts";
import { isNowhere, mentionsRegion } from "../../field/places.ts";
import type { Profile } from "../../field/reader.ts";
import { asVector, isVector, mapTensor, rankOf, type Tensor } from "../../field/tensor.ts";
import { EngineError } from "../../kernels/errors.ts";
import { mix, Term, termParts, type Setting } from "../term.ts";
import { explicitDiffusionCaution } from "./diffusion-cautions.ts";

/** A thin layer on the inner faces that meet a condition: the flux through it is `conductance` times the jump across it. */
export function contactConductance(phi: ExpressionLike, conductance: ExpressionLike, where: ExpressionLike): Term {
  return new Term({
    name: "contact-conductance",
    measure: { factors: ["operand", "conductance"], length: -1 },
    parts: termParts({ operand: phi, conductance, where }),
  });
}

/** The resistance per unit area of the contacts on inner faces. A perfect insulator has a vast but finite one. */
function contactResistance({ reader, terms }: Setting, operand: Expression): Node {
  const { graph, space } = reader;
  const contacts = terms.filter(
    (term) => term.name === "contact-conductance" && term.definition.parts.operand === operand,
  );
  const resistances = contacts.map(({ definition: { parts }, text }) => {
    const where = reader.scalar(parts.where, "inner", "The condition of a contact");
    if (isNowhere(space, where, "inner")) {
      throw new EngineError(`No inner face meets the condition of ${text}. A contact must lie on faces between cells.`);
    }
    const conductance = reader.scalar(parts.conductance, "inner", "A contact conductance");
    return graph.select(where, graph.divide(1, graph.apply("max", conductance, 1e-60)), 0);
  });
  return reader.lagged(graph.add(...resistances));
}

/** A diffusivity that goes by regions jumps at faces, where two materials in series call for the harmonic mean. */
function atFaces({ reader }: Setting, diffusivity: Expression): Expression {
  const averaged = partsOf([diffusivity]).some(
    (part) => part.is("operation") && part.form.operation.name.startsWith("face-"),
  );
  return !averaged && mentionsRegion(reader.space, diffusivity) ? faceValue(diffusivity, "harmonic") : diffusivity;
}

const slopeKinds = ["neumann", "outflow", "robin"] as const;

/** A diffusivity as a face sees it: n·Γ = normal n + along. */
interface Directed {
  readonly normal: Tensor<Node>;
  readonly along?: readonly Node[];
}

function direct(setting: Setting, operand: Expression, diffusivity: Expression, site: FaceSite): Directed {
  const { reader, field } = setting;
  const { graph, space } = reader;
  const gamma = mapTensor(reader.midway(field).read(atFaces(setting, diffusivity), site), (entry) =>
    reader.lagged(entry),
  );
  if (!isVector(gamma) || isVector(reader.profiles(operand))) return { normal: gamma };
  const size = space.axes.length;
  if (gamma.length !== size)
    throw new EngineError(`Its diffusivity has ${gamma.length} rows, but the mesh has ${size} coordinates.`);
  const rows = gamma.map((row, i) =>
    isVector(row)
      ? asVector(row, size, "Each row of its diffusivity")
      : space.axes.map((j) => (i === j ? row : graph.constant(0))),
  );
  const n = space.normal(site);
  const carried = space.axes.map((j) =>
    graph.dot(
      n,
      rows.map((row) => row[j]),
    ),
  );
  const normal = graph.dot(carried, n);
  const aligned =
    space.geometry.rectilinear && rows.every((row, i) => row.every((entry, j) => i === j || isZero(entry)));
  return {
    normal,
    along: aligned ? undefined : carried.map((part, axis) => graph.subtract(part, graph.multiply(normal, n[axis]))),
  };
}

/** The distance over which a diffusivity acts at a face: the true one, and as much again as would resist like the contact. */
function effectiveDistance(setting: Setting, operand: Expression, gamma: Node, site: FaceSite): Node {
  const { graph, space } = setting.reader;
  const resistance = site === "inner" ? contactResistance(setting, operand) : 0;
  return graph.add(space.distance(site), graph.multiply(gamma, resistance));
}

/** How a field kinks between materials and jumps across contacts, if its one Laplacian says that it does. */
export function diffusionSpans(setting: Setting): Spans | undefined {
  const { reader, field, terms } = setting;
  const { graph, space } = reader;
  const own = terms.filter((term) => term.name === "laplacian" && term.definition.parts.operand === field);
  if (own.length !== 1 || field.form.rank > 0) return undefined;
  const { diffusivity } = own[0].definition.parts;
  const materials = space.geometry.rectilinear ? undefined : harmonicOperand(atFaces(setting, diffusivity));
  if (!materials && isZero(contactResistance(setting, field))) return undefined;
  const gamma = direct(setting, field, diffusivity, "inner").normal as Node;
  const distance = effectiveDistance(setting, field, gamma, "inner");
  const cells = materials && reader.read(materials, "cell");
  // The normal flux is the same on both sides, so each side's slope goes inversely as its diffusivity.
  const span = (side: "owner" | "neighbour"): Node =>
    graph.lagged(
      cells && !isVector(cells)
        ? graph.multiply(distance, graph.select(gamma, graph.divide(graph.gather(side, cells), gamma), 1e30))
        : distance,
    );
  return { owner: span("owner"), neighbour: span("neighbour") };
}

export interface DiffusionOptions {
  /** The weight of new against old values. */
  readonly implicit?: number;
  /** Whether to allow for faces that are not square to the line between centres. True unless given. */
  readonly corrected?: boolean;
}

/**
 * ∇·(Γ∇φ). For a scalar φ, Γ is a scalar, one value for each axis, or a tensor. For a vector φ it is a scalar, one value for each
 * component, or a matrix that mixes them. φ may itself be a Laplacian, which gives a term of fourth or higher order.
 */
export function laplacian(
  phi: ExpressionLike | Term,
  gamma: ExpressionLike,
  { implicit = 1, corrected = true }: DiffusionOptions = {},
): Term {
  const inner = phi instanceof Term ? phi : undefined;
  if (inner && (inner.name !== "laplacian" || inner.implicit !== 1)) {
    throw new EngineError(`A laplacian acts on a field or on a plain laplacian, not on ${inner.text}.`);
  }
  const parts = termParts({
    operand: inner ? prognosticScalarField(inner.text) : (phi as ExpressionLike),
    diffusivity: gamma,
  });
  const { operand, diffusivity } = parts;
  const reach = (setting: Setting, entry: Node, site: FaceSite): Node =>
    setting.reader.graph.divide(setting.reader.space.area(site), effectiveDistance(setting, operand, entry, site));
  const conductance = (setting: Setting, site: FaceSite): Tensor<Node> => {
    const { normal } = direct(setting, operand, diffusivity, site);
    const own = isVector(normal) && rankOf(normal) === 2 ? normal.map((row, i) => (row as Node[])[i]) : normal;
    return mapTensor(own, (entry) => setting.reader.graph.multiply(entry, reach(setting, entry, site)));
  };
  return new Term({
    name: "laplacian",
    measure: { factors: ["operand", "diffusivity"], length: -2 },
    parts,
    implicit,
    inner,
    detail: corrected ? undefined : ":corrected #f",
    conductance,
    caution: implicit < 0.5 ? (setting) => explicitDiffusionCaution(setting, implicit, conductance) : undefined,
    // −A n·Γ∇φ: a two-point difference along the normal, and the cells' gradients for all that lies in the face.
    throughFaces(setting, site) {
      const { reader } = setting;
      const { graph, space } = reader;
      const { normal, along } = direct(setting, operand, diffusivity, site);
      return mix(reader, normal, reader.profiles(operand), (entry, profile: Profile) => {
        const scale = graph.negate(reach(setting, entry, site));
        const across = graph.multiply(scale, entry, (corrected ? normalRise : twoPointRise)(space, profile, site));
        if (!along) return across;
        // Where a condition gives the normal slope, no wall value makes up for an error in the rest of the flux.
        const sloped = site === "boundary" ? graph.add(...slopeKinds.map((kind) => setting.walls(operand, kind))) : 0;
        const inCells = graph.dot(along, meanGradient(space, profile, site));
        const sideways = sloped
          ? graph.select(sloped, graph.dot(along, wallGradient(space, profile)), inCells)
          : inCells;
        return graph.add(across, graph.multiply(scale, space.distance(site), sideways));
      });
    },
  });
}
