declare module "virtual:fluxbook" {
  /** Every page that has code. */
  export const pages: readonly import("./summary.ts").PageSummary[];
}
