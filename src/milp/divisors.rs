//! Common divisors of whole numbers, and the fractions that floats stand for.

pub fn is_whole(number: f64) -> bool {
    number.fract() == 0.0
}

/// The greatest common divisor of whole numbers, or 0 if all are 0. The remainder of floats is exact.
pub fn common_divisor(numbers: impl IntoIterator<Item = f64>) -> f64 {
    let mut divisor = 0.0_f64;
    for mut number in numbers {
        while number != 0.0 && divisor != 1.0 {
            (divisor, number) = (number.abs(), divisor % number);
        }
    }
    divisor
}

/// A guess at a factor of at most `most` that makes every number whole, up to the relative `error`.
pub fn common_denominator(numbers: impl Iterator<Item = f64>, error: f64, most: f64) -> Option<f64> {
    let mut factor = 1.0;
    for number in numbers {
        factor *= denominator((number * factor).abs(), error, most / factor)?;
    }
    Some(factor)
}

/// The first denominator in the continued fraction that comes close enough.
fn denominator(number: f64, error: f64, most: f64) -> Option<f64> {
    let (mut rest, mut before, mut current) = (number, 0.0, 1.0);
    while current <= most {
        let multiple = number * current;
        if (multiple - multiple.round()).abs() <= error * multiple {
            return Some(current);
        }
        rest = 1.0 / rest.fract();
        (before, current) = (current, rest.floor() * current + before);
    }
    None
}

/// The largest power of two that is not above a positive number. Multiplying by it is exact.
pub fn power_of_two_below(number: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    f64::from_bits(number.to_bits() & EXPONENT_BITS)
}
