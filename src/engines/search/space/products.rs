//! Products and quotients in machine words, where they fit and come out whole.

use super::numbers::{Sum, Word, as_count, is_count};
use crate::task::{IdVec, Number, Product, VariableId};

/// With `l` and `r` the numerators of its sides, the count is `l · r · scale`, or `l / r · scale`.
pub struct WholeProduct {
    left: Sum,
    right: Sum,
    divide: bool,
    /// As a numerator and a denominator.
    scale: Option<(Word, Word)>,
}

impl WholeProduct {
    pub fn new(product: &Product, units: &IdVec<VariableId, Number>) -> Self {
        let [left, right] = [&product.left, &product.right].map(|side| Sum::new(side, &Number::ONE, units));
        let of_left = Number::ONE / (Number::from(left.divisor) * &units[product.variable]);
        let of_right = Number::from(right.divisor);
        let scale = if product.divide { of_left * of_right } else { of_left / of_right };
        let (numerator, denominator) = scale.into_parts();
        let scale = as_count(&numerator.into()).zip(as_count(&denominator.into()));
        Self { left, right, divide: product.divide, scale }
    }

    /// Gives nothing where it takes exact arithmetic.
    #[inline]
    pub fn count(&self, values: &IdVec<VariableId, Word>) -> Option<Word> {
        let (left, right) = (self.left.numerator(values)?, self.right.numerator(values)?);
        let (mut above, mut below) = self.scale?;
        above = above.checked_mul(left)?;
        if self.divide {
            below = below.checked_mul(right)?;
        } else {
            above = above.checked_mul(right)?;
        }
        (above.checked_rem(below)? == 0).then(|| above / below).filter(|&count| is_count(count))
    }
}
