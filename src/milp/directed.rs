//! Arithmetic on floats that errs only in a chosen direction, and not at all where the result is a float.
//!
//! A float is an exact number. So a deduction that rounds every step against itself holds in exact numbers.
//! The solver's inputs stay below [`LARGEST_SIDE`], so nothing here overflows.

/// Whole numbers up to this, and their sums by pairs, are floats.
pub const LARGEST_WHOLE: f64 = (1u64 << 52) as f64;
/// A row's side beyond this is weakened to it, or to infinity.
pub const LARGEST_SIDE: f64 = 1e100;

/// `≥ a + b`. The second line is Knuth's two-sum, which finds what the addition lost.
#[inline]
pub fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let lost = (a - (sum - (sum - a))) + (b - (sum - a));
    if lost > 0.0 { sum.next_up() } else { sum }
}

#[inline]
pub fn add_down(a: f64, b: f64) -> f64 {
    0.0 - add_up(-a, -b)
}

/// `≥ a · b`. Zero times infinity is zero, as for a column with no bound and no coefficient.
#[inline]
pub fn mul_up(a: f64, b: f64) -> f64 {
    match a * b {
        _ if a == 0.0 || b == 0.0 => 0.0,
        product if product.is_infinite() || is_exact_product(a, b) => product,
        product => product.next_up(),
    }
}

#[inline]
pub fn mul_down(a: f64, b: f64) -> f64 {
    0.0 - mul_up(-a, b)
}

/// `≥ a / b`, for a finite `b` that is not zero.
pub fn div_up(a: f64, b: f64) -> f64 {
    let quotient = a / b;
    let is_exact = a == 0.0 || a.is_infinite() || (is_exact_product(quotient, b) && quotient * b == a);
    if is_exact { quotient } else { quotient.next_up() }
}

pub fn div_down(a: f64, b: f64) -> f64 {
    0.0 - div_up(-a, b)
}

/// True only if the digits of the product fit a float.
#[inline]
fn is_exact_product(a: f64, b: f64) -> bool {
    let digits = |number: f64| f64::MANTISSA_DIGITS - (number.to_bits() | 1 << 52).trailing_zeros();
    let (left, right) = (digits(a), digits(b));
    (left + right <= f64::MANTISSA_DIGITS || left.min(right) == 1) && (a * b).is_normal()
}

/// More than plain floats can lose in a sum of `count` products whose sizes add up to `size`, and in a
/// few operations on that sum. Each operation loses at most half an epsilon of its result.
#[inline]
pub fn rounding_error(count: usize, size: f64) -> f64 {
    (count + 4) as f64 * f64::EPSILON * size + SMALLEST_ERROR
}

/// More than an operation loses when its result is too small for a float's full precision.
const SMALLEST_ERROR: f64 = 1e-200;

/// The least value of `factor · x` for `x` in the range.
#[inline]
pub fn least_product(factor: f64, (lower, upper): (f64, f64)) -> f64 {
    mul_down(factor, if factor > 0.0 { lower } else { upper })
}

/// What stands for a coefficient `a` in a row `a · x + … ≤ side`, when `a` itself is no float or not whole.
pub struct Substitute {
    pub factor: f64,
    /// What the side must grow by for the row to stay valid. Infinite if `x` has no bound at all.
    pub price: f64,
}

impl Substitute {
    /// The cheaper end of an interval that holds the coefficient. For `x ≥ 0`, the lower end is free.
    pub fn within(low: f64, high: f64, (lower, upper): (f64, f64)) -> Self {
        let width = add_up(high, -low);
        let (down, up) = (mul_up(width, (-lower).max(0.0)), mul_up(width, upper.max(0.0)));
        if down <= up { Self { factor: low, price: down } } else { Self { factor: high, price: up } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::task::Number;

    #[test]
    fn each_result_lies_on_its_side_of_the_exact_one() {
        let mut dice = fastrand::Rng::with_seed(1);
        let mut draw = || {
            let digits = dice.i64(..) >> dice.u32(10..63) | 1;
            digits as f64 * 2f64.powi(dice.i32(-60..20))
        };
        let exact = |float: f64| Number::try_from(float).unwrap();
        for _ in 0..5000 {
            let (a, b) = (draw(), draw());
            for (down, truth, up) in [
                (add_down(a, b), exact(a) + exact(b), add_up(a, b)),
                (mul_down(a, b), exact(a) * exact(b), mul_up(a, b)),
                (div_down(a, b), exact(a) / exact(b), div_up(a, b)),
            ] {
                assert!(exact(down) <= truth && truth <= exact(up), "{a:e} and {b:e}");
            }
        }
    }

    #[test]
    fn small_whole_numbers_lose_nothing() {
        assert_eq!([add_up(3.0, -10.0), mul_down(7.0, -6.0), div_up(42.0, 6.0)], [-7.0, -42.0, 7.0]);
    }
}
