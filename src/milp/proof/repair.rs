//! Makes the columns with no bound cancel exactly.
//!
//! In the simplex's sum such a column is left with a tiny coefficient, where the true duals leave none. Since
//! the column can grow without end, even that ruins the sum. So the multipliers get exact corrections, which
//! solve one equation for each such column. The result is again a sum of multiples of rows.

use dashu_base::Abs;

use super::combination::{Entry, Sum};
use super::elimination::{self, WORK_PER_FRACTION};
use crate::milp::directed::add_up;
use crate::milp::problem::Row;
use crate::milp::propagation::Domain;
use crate::milp::{Column, Expression};
use crate::sorting::Arrange;
use crate::task::{Exact, Id, Number};

/// An open term that is a larger share than this of what was added up in it is no rounding error.
const REPAIRABLE: f64 = 1e-6;

/// Whether every open term of the sum could be a rounding error. `largest` is the largest term added.
pub fn is_repairable(sum: &Sum, domain: &Domain, largest: f64) -> bool {
    let is_noise = |entry: &Entry| share(entry) <= REPAIRABLE || entry.size <= REPAIRABLE * largest;
    sum.entries.iter().all(|entry| !entry.is_open(domain) || is_noise(entry))
}

fn share(entry: &Entry) -> f64 {
    entry.enclosure().0.abs() / entry.size
}

/// Cancels the open terms, and those of unbounded columns that are within the share `near` of being open.
/// `multiples` are the rows in the sum. If no correction is found, the sum stays valid and open.
pub fn repair(sum: &mut Sum, multiples: &mut [(i128, &Row)], domain: &Domain, near: f64, work: &mut u64) {
    multiples.arrange_by_key(|multiple| multiple.1.terms.len());
    let Some(corrections) = corrections(sum, multiples, domain, near, work) else { return };
    let changes = || multiples.iter().zip(&corrections).filter(|change| !change.1.is_zero());
    // Past 0, the multiplier of an inequality would ask for its other side.
    let keeps_its_side = |(&(multiplier, row), correction): (&(i128, &Row), &Number)| {
        row.lower == row.upper
            || correction.is_negative() == (multiplier < 0)
            || correction.clone().abs() <= Number::from(multiplier.abs())
    };
    if !changes().all(keeps_its_side) {
        return;
    }
    for (&(multiplier, row), correction) in changes() {
        let side = Number::try_from(row.side_for(multiplier.signum() as f64)).unwrap_or_default();
        sum.side = add_up(sum.side, (side * correction).float_above());
        for &(column, factor) in &row.terms {
            let at = sum.entries.partition_point(|entry| entry.column < column);
            let Entry { factor: whole, repaired, .. } = &mut sum.entries[at];
            **repaired.get_or_insert_with(|| Box::new(Number::from(*whole))) +=
                correction * Number::from(factor as i64);
        }
        *work += 2 * WORK_PER_FRACTION * row.terms.len() as u64;
    }
}

/// For each row, what to add to its multiplier.
fn corrections(
    sum: &Sum,
    multiples: &[(i128, &Row)],
    domain: &Domain,
    near: f64,
    work: &mut u64,
) -> Option<Vec<Number>> {
    let must_cancel = |entry: &&Entry| {
        let (lower, upper) = domain.range(entry.column);
        (upper - lower).is_infinite() && (entry.is_open(domain) || share(entry) <= near)
    };
    let targets: Vec<&Entry> = sum.entries.iter().filter(must_cancel).collect();
    let mut terms = vec![Vec::new(); targets.len()];
    for (unknown, (_, row)) in multiples.iter().enumerate() {
        for &(column, factor) in &row.terms {
            if let Ok(at) = targets.binary_search_by_key(&column, |entry| entry.column) {
                terms[at].push((Column::new(unknown), Number::from(factor as i64)));
            }
        }
        *work += 10 * row.terms.len() as u64;
    }
    let equations =
        targets.iter().zip(terms).map(|(entry, terms)| Expression::new(terms, entry.factor.into()));
    elimination::solve(equations.collect(), multiples.len(), work)
}
