const names =
  "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega " +
  "Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";

/** Each Greek letter that does not look like a Latin one, by its name in TeX. */
export const greekLetters: ReadonlyMap<string, string> = new Map(
  names.split(" ").map((name, i) => [name, "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΞΠΣΦΨΩ"[i]]),
);

/** A name as the typeset equation shows it: `phi` is φ and `c1` is c₁. Other text stays as it is. */
export function asSymbol(name: string): string {
  const [, head = "", index = "", unit = ""] = /^([A-Za-z]+)(?:[-_]?(\d+))?( \(.*\))?$/.exec(name) ?? [];
  const letter = head.length === 1 ? head : greekLetters.get(head);
  return letter ? letter + index.replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)]) + unit : name;
}
