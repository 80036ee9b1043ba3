import type { Geometry } from "./geometry.ts";
import { Mesh } from "./mesh.ts";

/** What is known of a mesh before it is built, and how to build it. */
export interface Recipe {
  readonly dimension: number;
  readonly hasLengthUnit: boolean;
  readonly description: string;
  /** Left out where only building the mesh would tell. */
  readonly boundaryNames?: readonly string[];
  build(): Geometry;
}

/** A mesh that is made from tables or from other meshes. Neither defining nor printing it builds anything. */
export class DerivedMesh extends Mesh {
  override readonly hasLengthUnit: boolean;
  readonly #recipe: Recipe;

  constructor(recipe: Recipe) {
    super();
    this.#recipe = recipe;
    this.hasLengthUnit = recipe.hasLengthUnit;
  }

  /** A mesh made from another. `change` says how in a few words. */
  static from(base: Mesh, change: string, recipe: Pick<Recipe, "build"> & Partial<Recipe>): DerivedMesh {
    const { dimension, hasLengthUnit } = base;
    const whole = `${base.describe()}, ${change}`;
    const description = whole.length > 200 ? `${whole.slice(0, 80)} … ${whole.slice(-80)}` : whole;
    return new DerivedMesh({ dimension, hasLengthUnit, description, ...recipe });
  }

  /** A mesh's boundary names, if they are known without building it. */
  static namesOf(mesh: Mesh): readonly string[] | undefined {
    return mesh instanceof DerivedMesh ? mesh.#recipe.boundaryNames : mesh.boundaryNames;
  }

  override get dimension(): number {
    return this.#recipe.dimension;
  }

  override get boundaryNames(): string[] {
    return this.#recipe.boundaryNames?.slice() ?? super.boundaryNames;
  }

  describe(): string {
    return this.#recipe.description;
  }

  override summary(): string {
    return this.#recipe.boundaryNames ? super.summary() : `#<mesh ${this.describe()}>`;
  }

  protected build(): Geometry {
    return this.#recipe.build();
  }
}
