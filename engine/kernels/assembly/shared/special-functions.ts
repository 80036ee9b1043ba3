const SQRT_PI: f64 = 1.772453850905516;

/** exp(−x²), with x split so that the square's rounding error is not magnified. */
function gaussian(x: f64): f64 {
  const high = Math.trunc(x * 65536) / 65536;
  return Math.exp(-high * high) * Math.exp((high - x) * (high + x));
}

/** erf x = (2/√π) exp(−x²) Σ 2ⁿ x²ⁿ⁺¹/(2n+1)!!, whose terms never cancel. */
function erfSeries(x: f64): f64 {
  let term = x;
  let sum = x;
  for (let n = 1; Math.abs(term) > 1e-17 * Math.abs(sum); n++) {
    term *= (2 * x * x) / f64(2 * n + 1);
    sum += term;
  }
  return (2 / SQRT_PI) * gaussian(x) * sum;
}

/** Laplace's continued fraction for erfc, for x ≥ 1, summed from a depth at which it has converged. */
function erfcFraction(x: f64): f64 {
  if (x > 28) return 0;
  let tail = x;
  for (let n = 12 + i32(220 / (x * x)); n > 0; n--) tail = x + (0.5 * f64(n)) / tail;
  return gaussian(x) / (SQRT_PI * tail);
}

export function erf(x: f64): f64 {
  if (isNaN(x)) return x;
  return Math.abs(x) < 2 ? erfSeries(x) : copysign(1 - erfcFraction(Math.abs(x)), x);
}

export function erfc(x: f64): f64 {
  return x >= 1 ? erfcFraction(x) : 1 - erf(x);
}

/** Stirling's series after recurrence up to x ≥ 15, and reflection below ½. Whole numbers give exact factorials. */
export function gamma(x: f64): f64 {
  if (isNaN(x) || x > 171.7) return x * Infinity;
  const whole = x == Math.floor(x);
  if (whole && x <= 0) return NaN;
  if (x < 0.5) return Math.PI / (Math.sin(Math.PI * (x % 2)) * gamma(1 - x));
  let product: f64 = 1;
  if (whole) {
    for (let k: f64 = 2; k < x; k++) product *= k;
    return product;
  }
  for (; x < 15; x++) product *= x;
  const r = 1 / (x * x);
  const series = (1.0 / 12 - r * (1.0 / 360 - r * (1.0 / 1260 - r * (1.0 / 1680 - r / 1188)))) / x;
  const halfPower = Math.pow(x, 0.5 * x - 0.25);
  return (Math.SQRT2 * SQRT_PI * halfPower * Math.exp(-x) * halfPower * Math.exp(series)) / product;
}

/** ψ = Γ′/Γ, by the same recurrence, reflection and asymptotic series. */
export function digamma(x: f64): f64 {
  if (x < 0.5) return digamma(1 - x) - Math.PI / Math.tan(Math.PI * (x % 1));
  let sum: f64 = 0;
  for (; x < 15; x++) sum += 1 / x;
  const r = 1 / (x * x);
  return Math.log(x) - 0.5 / x - r * (1.0 / 12 - r * (1.0 / 120 - r * (1.0 / 252 - r * (1.0 / 240 - r / 132)))) - sum;
}
