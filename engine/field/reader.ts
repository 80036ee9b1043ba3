import { EngineError } from "../kernels/errors.ts";
import type { Expression, Field, Parameter } from "./expression.ts";
import { cellGradient, faceGradient, meanGradient, type Spans } from "./gradient.ts";
import { slopeOf } from "./graph/differentiate.ts";
import type { Graph } from "./graph/graph.ts";
import { isZero, type FaceSite, type Node, type Site } from "./graph/node.ts";
import type { Space } from "./space.ts";
import { asScalar, broadcast, describeShape, isVector, mapTensor, rankOf, type Tensor } from "./tensor.ts";
import { foldUp, once, remember } from "./walk.ts";

/** One scalar quantity as a discretisation needs it. */
export interface Profile {
  readonly cell: Node;
  /** On inner faces: the neighbour's value less the owner's. */
  readonly difference: Node;
  /** On boundary faces. */
  wall(): Node;
  /** The same without the change along the wall, from the foot of the cell's centre to the face's, which can overshoot. */
  squareWall?(): Node;
  /** In cells. */
  gradient(): readonly Node[];
}

/** Where a reader gets all that an expression leaves open. Level 0 is the present, 1 the start of the step, 2 the step before. */
export interface Model {
  cells(field: Field, level: number): readonly Node[];
  time(level: number): Node;
  /** The length of the step in hand, and how many have begun. */
  timeStep(): Node;
  stepCount(): Node;
  parameter(parameter: Parameter): Node;
  /** A component's values on the boundary, if its cell has this gradient. */
  wall(reader: Reader, field: Field, component: number, gradient: readonly Node[]): Node;
  /** Only for a field that kinks or jumps at inner faces. */
  spans(reader: Reader, field: Field): Spans | undefined;
  /** Only for a vector field whose part along each face's normal is held there, as a flow's velocity is. */
  normalPart?(field: Field, level: number, site: FaceSite): Node | undefined;
}

/** A wall value that is being tried, while a boundary condition is solved for it. */
export interface Trial {
  readonly field: Field;
  readonly component: number;
  readonly wall: Node;
  readonly gradient: readonly Node[];
}

/** The ways in which a reader can depart from the plain reading of an expression. */
export interface Outlook {
  readonly level: number;
  /** A field that, on the boundary, means the mean of wall and cell, as in its own diffusivity. */
  readonly midway?: Field;
  /** Whether a field is taken to a face's centre, rather than to the line between its cells, as a flux needs. */
  readonly centred?: boolean;
  /** Whether a gradient on the boundary is that of the cell beside it, as in a mean of cell values. */
  readonly cellGradients?: boolean;
  /** If given, the gradients that are not among these count as zero, since a gradient needs the walls that are being sought. */
  readonly trials?: readonly Trial[];
}

/** Turns expressions into formulas on one mesh. */
export class Reader {
  readonly space: Space;
  readonly graph: Graph;
  readonly model: Model;
  readonly outlook: Outlook;
  readonly #read: Record<Site, WeakMap<Expression, Tensor<Node>>> = {
    cell: new WeakMap(),
    inner: new WeakMap(),
    boundary: new WeakMap(),
  };
  readonly #profiles = new WeakMap<Expression, Tensor<Profile>>();
  readonly #midway = new Map<Field, Reader>();
  /** The reader whose profiles this one shares. */
  readonly #plain: Reader;

  /** The same reading at the start of the step. */
  readonly old: () => Reader = once(
    () => new Reader(this.space, this.model, { ...this.outlook, level: Math.min(2, this.outlook.level + 1) }),
  );
  readonly centred: () => Reader = once(
    () => new Reader(this.space, this.model, { ...this.outlook, centred: true }, this.#plain),
  );

  readonly averaging: () => Reader = once(
    () => new Reader(this.space, this.model, { ...this.outlook, cellGradients: true }, this.#plain),
  );

  constructor(space: Space, model: Model, outlook: Outlook = { level: 0 }, plain?: Reader) {
    this.space = space;
    this.graph = space.graph;
    this.model = model;
    this.outlook = outlook;
    this.#plain = plain ?? this;
  }

  midway(field: Field): Reader {
    return remember(
      this.#midway,
      field,
      () => new Reader(this.space, this.model, { ...this.outlook, midway: field }, this.#plain),
    );
  }

  /** A reader that tries these wall values, beside those that this one tries. */
  trying(...trials: Trial[]): Reader {
    return new Reader(this.space, this.model, {
      level: this.outlook.level,
      trials: [...(this.outlook.trials ?? []), ...trials],
    });
  }

  /** Marks a coefficient, which a sweep takes at the latest values. A wall's own value is always solved for exactly. */
  lagged(node: Node): Node {
    return this.outlook.trials ? node : this.graph.lagged(node);
  }

  read(expression: Expression, site: Site): Tensor<Node> {
    const pointwise = (part: Expression): readonly Expression[] => (part.is("operation") ? [] : part.args);
    return foldUp(expression, pointwise, (part, args) => this.#lower(part, args, site), this.#read[site]);
  }

  /** `what` starts the error's sentence if the expression is no scalar. */
  scalar(expression: Expression, site: Site, what: string): Node {
    return asScalar(this.read(expression, site), what);
  }

  profiles(expression: Expression): Tensor<Profile> {
    if (this.#plain !== this) return this.#plain.profiles(expression);
    return remember(this.#profiles, expression, () => {
      const { form, args } = expression;
      if (expression.is("field")) {
        const profiles = this.model
          .cells(expression, this.outlook.level)
          .map((cell, i) => this.#fieldProfile(expression, i, cell));
        return expression.form.rank === 0 ? profiles[0] : profiles;
      }
      if (form.kind === "vector") return args.map((arg) => this.profiles(arg));
      if (form.kind === "derived") return this.profiles(args[0]);
      if (form.kind === "operation" && form.operation.profiles) return form.operation.profiles(this, args);
      return this.#valueProfiles(expression);
    });
  }

  /** A profile at faces: interpolated on inner ones, and the wall's value on the boundary. */
  onFaces(profile: Profile, site: FaceSite): Node {
    const { graph, space } = this;
    if (site === "boundary") return profile.wall();
    const between = graph.add(graph.gather("owner", profile.cell), graph.multiply(space.weight(), profile.difference));
    if (!this.outlook.centred || space.geometry.rectilinear) return between;
    const gradient = profile.gradient().map((part) => space.interpolate(part, site));
    return graph.add(between, graph.dot(gradient, space.skew()));
  }

  /** A vector's part along each face's normal, if it is a field that holds that part. */
  heldNormalPart(vector: Expression, site: FaceSite): Node | undefined {
    return vector.is("field") ? this.model.normalPart?.(vector, this.outlook.level, site) : undefined;
  }

  /** The gradients of an expression's scalars, with the axis of space first. */
  gradient(expression: Expression, site: Site): Tensor<Node> {
    const profiles = this.profiles(expression);
    const gradients = new Map<Profile, readonly Node[]>();
    const gradientOf = (profile: Profile): readonly Node[] =>
      remember(gradients, profile, () => {
        if (site === "cell") return profile.gradient();
        return (this.outlook.cellGradients ? meanGradient : faceGradient)(this.space, profile, site);
      });
    return this.space.axes.map((axis) => mapTensor(profiles, (profile) => gradientOf(profile)[axis]));
  }

  #lower(expression: Expression, args: Tensor<Node>[], site: Site): Tensor<Node> {
    if (expression.is("field")) return this.#field(expression, site);
    if (expression.is("parameter")) return this.model.parameter(expression);
    const { form } = expression;
    switch (form.kind) {
      case "constant":
        return this.graph.constant(form.value);
      case "coordinate":
        return this.space.centre(site, form.axis);
      case "time":
        return this.model.time(this.outlook.level);
      case "operator":
        return broadcast(args, (scalars) => this.graph.apply(form.operator, ...scalars));
      case "operation":
        return form.operation.lower(this, expression.args, site);
      case "vector":
        if (args.length === 0 || args.some((arg) => describeShape(arg) !== describeShape(args[0]))) {
          throw new EngineError("A vector in an expression needs one element or more, all of the same shape.");
        }
        return args;
      default:
        if (rankOf(args[0]) !== (form.kind === "derived" ? form.rank : 0)) {
          throw new EngineError(`${expression.summary()} gives ${describeShape(args[0])}.`);
        }
        return args[0];
    }
  }

  #field(field: Field, site: Site): Tensor<Node> {
    const value = this.#interpolated(field, site);
    if (site === "cell" || (site === "boundary" && this.outlook.trials)) return value;
    const held = this.heldNormalPart(field, site);
    if (!held) return value;
    const { graph } = this;
    const [parts, normal] = [value as Node[], this.space.normal(site)];
    const missing = graph.subtract(held, graph.dot(parts, normal));
    return parts.map((part, axis) => graph.add(part, graph.multiply(missing, normal[axis])));
  }

  #interpolated(field: Field, site: Site): Tensor<Node> {
    return mapTensor(this.profiles(field), (profile) => {
      if (site === "cell") return profile.cell;
      if (site === "inner" || field !== this.outlook.midway) return this.onFaces(profile, site);
      return this.graph.multiply(0.5, this.graph.add(profile.wall(), this.graph.gather(site, profile.cell)));
    });
  }

  #across(cell: Node): Node {
    return cell.site
      ? this.graph.subtract(this.graph.gather("neighbour", cell), this.graph.gather("owner", cell))
      : this.graph.constant(0);
  }

  #flat(): Node[] {
    return this.space.axes.map(() => this.graph.constant(0));
  }

  #fieldProfile(field: Field, component: number, cell: Node): Profile {
    const { graph, space, model } = this;
    const difference = field.form.angle ? graph.apply("wrapAngle", this.#across(cell)) : this.#across(cell);
    const { trials } = this.outlook;
    if (trials) {
      const trial = trials.find((other) => other.field === field && other.component === component);
      const wall = once(() => trial?.wall ?? model.wall(this, field, component, this.#flat()));
      return { cell, difference, wall, gradient: () => trial?.gradient ?? this.#flat() };
    }
    // The wall's value and the cell's gradient depend on each other: wall = level + tilt · gradient.
    const level = once(() => model.wall(this, field, component, space.trialGradient));
    const tilt = once(() => space.trialGradient.map((part) => graph.frozen(slopeOf(graph, level(), part))));
    const gradient = once(() =>
      cellGradient(space, { cell, difference, wall: level(), tilt: tilt(), spans: model.spans(this, field) }),
    );
    const wall = once(() => {
      if (tilt().every(isZero)) return level();
      const beside = gradient().map((part) => graph.gather("boundary", part));
      return graph.add(level(), graph.dot(tilt(), beside));
    });
    return { cell, difference, wall, squareWall: level, gradient };
  }

  #valueProfiles(expression: Expression): Tensor<Profile> {
    const build = (cells: Tensor<Node>, walls: () => Tensor<Node>): Tensor<Profile> => {
      if (isVector(cells)) return cells.map((cell, i) => build(cell, () => (walls() as readonly Tensor<Node>[])[i]));
      const difference = this.#across(cells);
      const wall = (): Node => walls() as Node;
      const gradient = once(() =>
        this.outlook.trials
          ? this.#flat()
          : cellGradient(this.space, { cell: cells, difference, wall: wall(), tilt: this.#flat() }),
      );
      return { cell: cells, difference, wall, gradient };
    };
    return build(this.read(expression, "cell"), () => this.read(expression, "boundary"));
  }
}
