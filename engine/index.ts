// Every public name of the engine.

export { EngineError } from "./kernels/errors.ts";
export type { Operator } from "./kernels/operators.ts";
export type { Method, PreconditionerName, SolverOptions } from "./linalg/types.ts";

export { cutOut } from "./mesh/cut-out.ts";
export { extrudeMesh, type ExtrusionOptions, type PointFunction } from "./mesh/extrude.ts";
export type { CoordinateSystem, Geometry } from "./mesh/geometry.ts";
export { joinMeshes } from "./mesh/join.ts";
export { Mesh } from "./mesh/mesh.ts";
export { markBoundary, markFaces, markRegion, markSides, type Condition } from "./mesh/naming.ts";
export { crossedTriangleMesh, skewedMesh } from "./mesh/patterns.ts";
export { makePeriodic } from "./mesh/periodic.ts";
export { rawMesh, type RawMeshOptions } from "./mesh/raw.ts";
export { structuredMesh, type StructuredMeshOptions } from "./mesh/structured.ts";
export { scaleMesh, translateMesh } from "./mesh/transform.ts";
export { circleOutline, Outline, polygonOutline } from "./mesh/triangulate/outline.ts";
export { triangleMesh, type TriangleMeshOptions } from "./mesh/triangulate/triangle-mesh.ts";

export { derivative } from "./field/derivative.ts";
export {
  divergence,
  faceGrad,
  faceValue,
  grad,
  old,
  rateOfChange,
  timeStep,
  type FaceMean,
} from "./field/differences.ts";
export {
  Expression,
  operate,
  t,
  x,
  y,
  z,
  type ExpressionLike,
  type Field,
  type Parameter,
} from "./field/expression.ts";
export {
  cellData,
  derivedScalarField,
  derivedVectorField,
  parameter,
  prognosticScalarField,
  prognosticVectorField,
  type FieldValue,
} from "./field/fields.ts";
export type { Interpolation } from "./field/interpolate.ts";
export { lookup } from "./field/lookup.ts";
export { betaNoise, exponentialNoise, gammaNoise, gaussianNoise, uniformNoise, type Draw } from "./field/noise.ts";
export {
  cellVolume,
  domainAverage,
  domainIntegral,
  domainMax,
  domainMin,
  faceArea,
  faceDistance,
  faceNormal,
  region,
} from "./field/places.ts";
export { conditionOf } from "./field/read-on.ts";
export type { Tensor } from "./field/tensor.ts";
export { calculateWithUnits } from "./field/units/arithmetic.ts";
export { parseQuantity, Quantity } from "./field/units/quantity.ts";
export type { Unit } from "./field/units/unit.ts";
export { component, dot, mag, transpose } from "./field/vectors.ts";

export {
  BoundaryCondition,
  scalarDirichlet,
  scalarFlux,
  scalarNeumann,
  scalarOutflow,
  scalarRobin,
} from "./equation/conditions.ts";
export { Coupled, coupled, Equation, equation, setBoundaryConditions, type Solvable } from "./equation/equation.ts";
export type { Scheme } from "./equation/schemes.ts";
export { Term } from "./equation/term.ts";
export { div } from "./equation/terms/convection.ts";
export { contactConductance, laplacian } from "./equation/terms/diffusion.ts";
export { fixedValue, implicitSource, scalarPointSource, source } from "./equation/terms/sources.ts";
export { ddt } from "./equation/terms/time.ts";

export type { AdvanceOptions } from "./simulation/advance.ts";
export type { Matrix } from "./simulation/inspect.ts";
export { passiveTransport, pdeSystem, Scenario, type ScenarioOptions } from "./simulation/scenario.ts";
export { run, Simulation, start, type SolveOptions } from "./simulation/simulation.ts";
export { jacobiPreconditionedCg, linearSolver, Solver } from "./simulation/solver.ts";

export {
  frontAdvection,
  upwindSlope,
  type FrontAdvectionOptions,
  type UpwindOptions,
} from "./models/level-set/advection.ts";
export { extendFromFront, signedDistance, type ExtensionOptions } from "./models/level-set/distance.ts";
export { frontArea, frontConcentration, frontCoverage, positiveSide } from "./models/level-set/front.ts";
export type { MarchOptions } from "./models/level-set/march.ts";
export { frontTransport } from "./models/level-set/surfactant.ts";

export { FlowCondition, inlet, outlet, slipWall, wall } from "./models/flow/conditions.ts";
export {
  MomentumEquation,
  navierStokes,
  stokes,
  type FlowScheme,
  type NavierStokesOptions,
  type StokesOptions,
} from "./models/flow/momentum.ts";
export type { ProjectionForm } from "./models/flow/projection.ts";
export {
  boundaryForce,
  boundaryIntegral,
  courantNumber,
  nusseltNumber,
  vorticity,
  wallShear,
} from "./models/flow/readings.ts";
export { incompressibleFlow, type FlowOptions } from "./models/flow/scenario.ts";
export type { FlowMethod, FlowSettings } from "./models/flow/settings.ts";
export { streamFunction } from "./models/flow/stream-function.ts";
export { frequencyOf } from "./simulation/frequency.ts";

export { errorNorm, type Norm } from "./models/verification/error-norm.ts";
export { manufacture } from "./models/verification/manufacture.ts";
export {
  refinementOf,
  type Level,
  type Refinement,
  type RefinementOptions,
  type Regime,
} from "./models/verification/refinement.ts";

export { probabilityDensity } from "./models/uncertain/density.ts";
export type { EnergyHistory } from "./models/uncertain/ensemble.ts";
export {
  correlatedPerturbation,
  fromStreamFunction,
  Perturbation,
  perturbation,
  type CorrelatedOptions,
  type PerturbationOptions,
} from "./models/uncertain/perturbation.ts";
export {
  distributionAt,
  energyHistory,
  modeCoefficients,
  modeEnergies,
  realisation,
} from "./models/uncertain/readings.ts";
export { uncertainFlow, type UncertaintyOptions } from "./models/uncertain/scenario.ts";
export { ensembleMean, mode, variance } from "./models/uncertain/statistics.ts";

export type { Point } from "./models/paths/chart.ts";
export { optimalPaths, PathPlan, type PathOptions } from "./models/paths/plan.ts";
export type { Fix } from "./models/paths/steer.ts";
export type { Path } from "./models/paths/voyage.ts";

export { plotMatrix, plotResiduals } from "./plot/diagnostics.ts";
export { Figure } from "./plot/figure.ts";
export { layOut, type LayoutOptions } from "./plot/layout.ts";
export { arrows } from "./plot/marks/arrows.ts";
export { colourMap } from "./plot/marks/colour-map.ts";
export { contours } from "./plot/marks/contours.ts";
export { curve } from "./plot/marks/curve.ts";
export { markers } from "./plot/marks/markers.ts";
export { meshLines } from "./plot/marks/mesh-lines.ts";
export { streamlines } from "./plot/marks/streamlines.ts";
export { pathsLayer } from "./plot/paths.ts";
export { PanelPlan, PanelSet, plot, type PanelOptions } from "./plot/plot.ts";
export { toSvg, type SvgOptions } from "./plot/svg.ts";
export { uncertaintyPanels, type UncertaintyPanelOptions } from "./plot/uncertainty.ts";

export { gmshMesh, type GmshOptions } from "./formats/gmsh/read.ts";
export { writeGmsh } from "./formats/gmsh/write.ts";
export type { NamedValues } from "./formats/named-values.ts";
export { writeFaceVtu, writePvd, writeVtu, type Frame } from "./formats/vtk.ts";
export { readTable, type ReadTableOptions } from "./formats/table/read.ts";
export { Table, type TableColumn } from "./formats/table/table.ts";
export { writeTable, type WriteTableOptions } from "./formats/table/write.ts";

export { Checkpoint, readCheckpoint, writeCheckpoint } from "./formats/checkpoint.ts";
export type { PlainData } from "./formats/checkpoint-contents.ts";

export { helpWith } from "./kernels/help.ts";
export { allowThreads, type HelperKit } from "./kernels/threads.ts";

export type { Host } from "./library/host.ts";
export type { Block, BlockResult } from "./workbook/block.ts";
export { missesOf, type Miss } from "./workbook/check.ts";
export { findBlocks, type Format } from "./workbook/find.ts";
export { evaluateBlocks, Session } from "./workbook/session.ts";
