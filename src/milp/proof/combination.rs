//! Sums of whole multiples of whole rows, in 128 bits and with no error.

use crate::milp::directed::{LARGEST_WHOLE, Substitute, add_up, least_product, mul_up};
use crate::milp::divisors::is_whole;
use crate::milp::problem::{Row, Term};
use crate::milp::propagation::Domain;
use crate::milp::sparse::Marks;
use crate::task::{Exact, Number};

/// No multiplier times a coefficient may be larger. That leaves room to add up 2^26 of them, which is
/// more than a model has rows.
pub const LARGEST_PRODUCT: f64 = (1u128 << 100) as f64;

/// A coefficient that is this small a share of what was added up in it is the simplex's noise.
const NOISE: f64 = 1e-9;

/// The left-hand side grows here, one row at a time.
pub struct Combination {
    /// By column: the coefficient, and the sum of the sizes of what was added to it.
    sums: Vec<(i128, f64)>,
    touched: Marks,
    side: f64,
    pub work: u64,
}

/// One term of a [`Sum`].
pub struct Entry {
    pub column: usize,
    pub factor: i128,
    /// The sum of the sizes of what was added up in the factor.
    pub size: f64,
    /// The true factor, where a repair has made it a fraction.
    pub repaired: Option<Box<Number>>,
}

/// `entries ≤ side`. The entries are sorted by column, and those that have cancelled are among them.
pub struct Sum {
    pub entries: Vec<Entry>,
    pub side: f64,
}

impl Combination {
    pub fn new(column_count: usize) -> Self {
        let mut touched = Marks::default();
        touched.reset(column_count);
        Self { sums: vec![(0, 0.0); column_count], touched, side: 0.0, work: 0 }
    }

    /// Adds `multiplier · terms ≤ multiplier · side`.
    pub fn add(&mut self, multiplier: i128, terms: &[Term], side: f64) {
        let float = to_float(multiplier);
        self.side = add_up(self.side, mul_up(if side < 0.0 { float.0 } else { float.1 }, side));
        self.work += 5 + 3 * terms.len() as u64;
        for &(column, factor) in terms {
            debug_assert!(is_whole(factor) && (float.0 * factor).abs() <= LARGEST_PRODUCT);
            let sum = &mut self.sums[column];
            *sum = (sum.0 + multiplier * i128::from(factor as i64), sum.1 + (float.0 * factor).abs());
            self.touched.insert(column);
        }
    }

    /// The combination is then empty again.
    pub fn take(&mut self) -> Sum {
        let mut entries = Vec::new();
        self.touched.retain(|column| {
            let (factor, size) = std::mem::take(&mut self.sums[column]);
            entries.push(Entry { column, factor, size, repaired: None });
            false
        });
        self.work += 4 * entries.len() as u64;
        Sum { entries, side: std::mem::take(&mut self.side) }
    }
}

impl Entry {
    /// Two floats that enclose the factor.
    pub fn enclosure(&self) -> (f64, f64) {
        self.repaired
            .as_ref()
            .map_or(to_float(self.factor), |exact| (exact.float_below(), exact.float_above()))
    }

    /// Whether the term has no least value, which leaves the sum with no use.
    pub fn is_open(&self, domain: &Domain) -> bool {
        let (low, high) = self.enclosure();
        let (lower, upper) = domain.range(self.column);
        (high > 0.0 && lower.is_infinite()) || (low < 0.0 && upper.is_infinite())
    }
}

impl Sum {
    /// A row of floats that follows from the sum within the root's bounds. A term that is noise is left
    /// out if that weakens the row by no more than `affordable`.
    pub fn to_row(&self, domain: &Domain, affordable: f64) -> Row {
        let mut row = Row::at_most(Vec::new(), self.side);
        for entry in self.entries.iter().filter(|entry| entry.factor != 0 || entry.repaired.is_some()) {
            let ((low, high), range) = (entry.enclosure(), domain.root_range(entry.column));
            let Substitute { factor, price } = Substitute::within(low, high, range);
            row.upper = add_up(row.upper, price);
            let is_noise = factor.abs() <= NOISE * entry.size && least_product(factor, range) >= -affordable;
            if is_noise || range.0 == range.1 {
                row.upper = add_up(row.upper, -least_product(factor, range));
            } else if factor != 0.0 {
                row.terms.push((entry.column, factor));
            }
        }
        row
    }
}

/// Two floats that enclose a whole number. They are the same if it is small.
#[inline]
fn to_float(number: i128) -> (f64, f64) {
    if number.unsigned_abs() <= LARGEST_WHOLE as u128 {
        return (number as i64 as f64, number as i64 as f64);
    }
    let nearest = number as f64;
    (nearest.next_down(), nearest.next_up())
}
