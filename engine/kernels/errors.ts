/** A fault in a model or its input. Its message says what happened and what to do, and is shown to the user as it is. */
export class EngineError extends Error {
  override readonly name: string = "EngineError";
}
