//! Directed rounding: float arithmetic whose result is on a known side of the exact one.
//!
//! The processor gives the nearest float, so its neighbour on one side is a bound on that side. A result
//! that is seen to be exact is kept, so that small whole numbers stay whole. Operands are at least 0.

/// A float without these bits has at most 26 significant ones, so the product of two such fits a float.
const LOW_BITS: u64 = (1 << 27) - 1;
/// Every whole number up to this is a float.
const WHOLE_FLOATS: u64 = 1 << f64::MANTISSA_DIGITS;

#[inline]
fn is_exact_product(left: f64, right: f64, product: f64) -> bool {
    (left.to_bits() | right.to_bits()) & LOW_BITS == 0 && product.is_normal()
}

/// The float before one that is at least 0, or 0 itself. Such floats order as their bits do.
#[inline]
fn before(value: f64) -> f64 {
    debug_assert!(value >= 0.0);
    f64::from_bits(value.abs().to_bits().saturating_sub(1))
}

/// Infinite only if an operand is.
#[inline]
pub fn add_down(left: f64, right: f64) -> f64 {
    let sum = left + right;
    // Taking the larger operand from the sum is exact, so that difference shows which way the sum was rounded.
    if sum - left > right || sum - right > left { before(sum) } else { sum }
}

/// It is 0 if the difference is negative.
#[inline]
pub fn sub_down(left: f64, right: f64) -> f64 {
    if left <= right {
        return 0.0;
    }
    let difference = left - right;
    if left - difference < right { before(difference) } else { difference }
}

#[inline]
pub fn mul_down(left: f64, right: f64) -> f64 {
    let product = left * right;
    if right == 1.0 || is_exact_product(left, right, product) { product } else { before(product) }
}

#[inline]
pub fn mul_up(left: f64, right: f64) -> f64 {
    let product = left * right;
    let is_exact = left == 0.0 || right == 0.0 || is_exact_product(left, right, product);
    if is_exact { product } else { product.next_up() }
}

/// The divisor must be positive.
#[inline]
pub fn div_down(dividend: f64, divisor: f64) -> f64 {
    let quotient = dividend / divisor;
    if is_exact_quotient(dividend, divisor, quotient) { quotient } else { before(quotient) }
}

/// The divisor must be positive.
#[inline]
pub fn div_up(dividend: f64, divisor: f64) -> f64 {
    let quotient = dividend / divisor;
    if is_exact_quotient(dividend, divisor, quotient) { quotient } else { quotient.next_up() }
}

#[inline]
fn is_exact_quotient(dividend: f64, divisor: f64, quotient: f64) -> bool {
    quotient * divisor == dividend && is_exact_product(quotient, divisor, dividend)
}

#[inline]
pub fn sqrt_down(value: f64) -> f64 {
    let root = value.sqrt();
    if root * root == value && is_exact_product(root, root, value) { root } else { before(root) }
}

/// The quotient of two whole numbers. The divisor must be positive.
#[inline]
pub fn ratio_down(dividend: u64, divisor: u64) -> f64 {
    let dividend = whole_down(dividend);
    if divisor == 1 { dividend } else { div_down(dividend, whole_up(divisor)) }
}

/// The quotient of two whole numbers. The divisor must be positive.
#[inline]
pub fn ratio_up(dividend: u64, divisor: u64) -> f64 {
    let dividend = whole_up(dividend);
    if divisor == 1 { dividend } else { div_up(dividend, whole_down(divisor)) }
}

#[inline]
fn whole_down(whole: u64) -> f64 {
    if whole <= WHOLE_FLOATS { whole as f64 } else { before(whole as f64) }
}

#[inline]
fn whole_up(whole: u64) -> f64 {
    if whole <= WHOLE_FLOATS { whole as f64 } else { (whole as f64).next_up() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::task::Number;

    fn exact(value: f64) -> Number {
        Number::try_from(value).unwrap()
    }

    fn operand(random: &mut fastrand::Rng) -> f64 {
        let digits = match random.u8(..3) {
            0 => f64::from(random.u8(..12)),
            1 => f64::from(random.u32(..1 << 28)),
            _ => random.f64(),
        };
        let exponent = if random.bool() { random.i32(-3..3) } else { random.i32(-700..700) };
        digits * 2f64.powi(exponent)
    }

    #[test]
    fn every_result_lies_on_its_side_of_the_exact_one() {
        let mut random = fastrand::Rng::with_seed(1);
        let is_below = |down: f64, truth: &Number| down >= 0.0 && exact(down) <= *truth;
        let is_above = |up: f64, truth: &Number| up == f64::INFINITY || exact(up) >= *truth;
        for _ in 0..20_000 {
            let (a, b) = (operand(&mut random), operand(&mut random));
            let (x, y) = (exact(a), exact(b));
            assert!(is_below(add_down(a, b), &(&x + &y)), "{a} + {b}");
            assert!(is_below(sub_down(a, b), &(&x - &y).max(Number::ZERO)), "{a} - {b}");
            assert!(is_below(mul_down(a, b), &(&x * &y)) && is_above(mul_up(a, b), &(&x * &y)), "{a} * {b}");
            assert!(exact(sqrt_down(a)) * exact(sqrt_down(a)) <= x, "the root of {a}");
            if b > 0.0 {
                assert!(
                    is_below(div_down(a, b), &(&x / &y)) && is_above(div_up(a, b), &(&x / &y)),
                    "{a} / {b}"
                );
            }
            let [m, n] = [(); 2].map(|()| random.u64(..) >> random.u8(..64));
            let (n, ratio) = (n.max(1), Number::from(m) / Number::from(n.max(1)));
            assert!(is_below(ratio_down(m, n), &ratio) && is_above(ratio_up(m, n), &ratio), "{m} / {n}");
        }
    }

    #[test]
    fn small_whole_numbers_stay_whole() {
        let results = [add_down(2.0, 4.0), sub_down(9.0, 3.0), mul_down(2.0, 3.0), mul_up(1.5, 4.0)];
        assert_eq!(results, [6.0; 4]);
        assert_eq!([div_down(18.0, 3.0), div_up(42.0, 7.0), sqrt_down(36.0), ratio_down(60, 10)], [6.0; 4]);
    }

    #[test]
    fn an_overflow_never_makes_a_lower_bound_infinite() {
        assert_eq!(
            [add_down(f64::MAX, f64::MAX), mul_down(1e200, 1e200), div_down(1e200, 1e-200)],
            [f64::MAX; 3]
        );
        assert_eq!(add_down(1.0, f64::INFINITY), f64::INFINITY);
    }
}
