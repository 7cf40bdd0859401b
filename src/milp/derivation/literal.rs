//! Bounds on columns. Each is an upper bound, on a column or on its negative.

use crate::milp::{Column, Expression};
use crate::task::{Id, Number};

/// A column or its negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Signed(u32);

/// `signed ≤ most`, for an integer column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Literal {
    pub signed: Signed,
    pub most: i64,
}

impl Signed {
    pub fn new(column: usize, is_negative: bool) -> Self {
        Self(2 * column as u32 + u32::from(is_negative))
    }

    pub fn both(column: usize) -> [Self; 2] {
        [Self::new(column, false), Self::new(column, true)]
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub fn column(self) -> usize {
        self.index() / 2
    }

    pub fn is_negative(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }
}

impl Literal {
    pub fn at_most(column: usize, most: f64) -> Self {
        Self { signed: Signed::new(column, false), most: most as i64 }
    }

    pub fn negated(self) -> Self {
        Self { signed: self.signed.opposite(), most: -self.most - 1 }
    }

    pub fn excess(self) -> Expression {
        let sign = if self.signed.is_negative() { Number::NEG_ONE } else { Number::ONE };
        Expression::new([(Column::new(self.signed.column()), sign)], Number::from(-self.most))
    }
}
