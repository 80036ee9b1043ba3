/** How long a method may go on. */
export interface Budget {
  readonly iterations: number;
  /** Give up if so many iterations have not cut the residual tenfold, because a stronger method is waiting. */
  readonly patience?: number;
}

/** Counts one method's iterations, and says when it should stop. */
export class Progress {
  iterations = 0;
  readonly #budget: Budget;
  #goal = 0;
  #mark = Infinity;
  #markedAt = 0;
  #givenUp = false;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** Whether the budget is used up. */
  get spent(): boolean {
    const { iterations, patience = Infinity } = this.#budget;
    return this.#givenUp || this.iterations >= iterations || this.iterations - this.#markedAt >= patience;
  }

  /** Before a method's first step, the residual's norm. */
  get from(): number {
    return this.#mark;
  }

  /** Ends the attempt, because the next method will be quicker. */
  giveUp(): void {
    this.#givenUp = true;
  }

  /** Starts on the way from one residual norm to another. */
  aim(from: number, goal: number): void {
    this.#goal = goal;
    this.#mark = from;
    this.#markedAt = this.iterations;
  }

  isGoal(norm: number): boolean {
    return norm <= this.#goal;
  }

  /** Records an iteration and its residual's norm, and says whether to stop. */
  step(norm: number): boolean {
    this.iterations++;
    if (norm <= 0.1 * this.#mark) this.aim(norm, this.#goal);
    return this.isGoal(norm) || this.spent || !Number.isFinite(norm);
  }
}
