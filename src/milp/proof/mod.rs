//! How the simplex's answers become exact proofs.
//!
//! The simplex only suggests a multiplier for each row. Those are rounded to whole numbers, and the multiples
//! of the rows are added up with no error. Such a sum holds for every solution whatever the multipliers are,
//! so a poor suggestion gives a weak bound and never a false one. With the objective in the sum it bounds `z`
//! (weak duality), and without it, it can show that there is no solution (Farkas's lemma).

pub mod combination;
pub mod elimination;
pub mod multipliers;
mod repair;

use combination::{Combination, Sum};
use multipliers::{Suggestion, binary_scale, denominator, drop_noise};

use super::directed::{div_down, rounding_error};
use super::objective::Objective;
use super::problem::Row;
use super::propagation::Domain;

/// The size of the largest term in a sum. The smallest that is not noise still has twelve digits.
const ROOM: f64 = (1u128 << 80) as f64;
/// What leaving out a term of noise may cost, before scaling.
const AFFORDABLE: f64 = 1e-7;
/// What shrinking the multipliers may cost a bound, in units of `z`.
const SHRINKING_LOSS: f64 = 0.01;

/// One way to round the multipliers.
struct Recipe {
    /// Multiples below this share of the largest are left out.
    noise: f64,
    /// The share that is taken off each multiplier. It leaves every column with a positive cost a positive
    /// coefficient, which spares most repairs.
    shrinking: f64,
    /// A column with no bound is made to cancel if no more than this share of it is left.
    near: f64,
}

const RECIPES: [Recipe; 2] = [
    Recipe { noise: 1e-12, shrinking: 1e-9, near: 1e-12 },
    Recipe { noise: 1e-8, shrinking: 0.0, near: 1e-7 },
];

/// `weight · z ≥ row.terms − row.upper`, for every solution within the root's bounds.
pub struct Proof {
    pub row: Row,
    /// It is 0 if the objective is not in the sum.
    pub weight: f64,
    /// The least `z` under the current bounds. With no weight, it is positive if they allow no solution.
    pub bound: f64,
}

pub struct Prover<'a> {
    pub combination: &'a mut Combination,
    pub domain: &'a Domain,
    /// The objective, if it is in the sum, and about the bound to expect.
    pub objective: Option<(&'a Objective, f64)>,
}

impl Prover<'_> {
    pub fn prove(&mut self, mut suggestions: Vec<Suggestion>) -> Proof {
        suggestions.retain(|suggestion| suggestion.row.side_for(suggestion.multiplier).is_finite());
        let mut least = f64::MIN_POSITIVE.sqrt();
        if let Some((objective, _)) = self.objective {
            // The simplex's costs are the objective's row over its divisor.
            for suggestion in &mut suggestions {
                suggestion.multiplier *= objective.divisor;
                suggestion.size *= objective.divisor;
            }
            least = objective.row.extremes().1.max(1.0);
        }
        for recipe in &RECIPES {
            let largest = drop_noise(&mut suggestions, recipe.noise, least);
            if let Some(scale) = denominator(&suggestions, largest, ROOM) {
                let sum = self.add_up(&whole(&suggestions, scale), scale);
                if !self.is_open(&sum) {
                    return self.conclude(&sum, scale);
                }
            }
            let scale = binary_scale(largest, ROOM);
            let shrinking = |(_, bound): (_, f64)| recipe.shrinking.min(SHRINKING_LOSS / bound.abs());
            let mut multiples = whole(&suggestions, scale * (1.0 - self.objective.map_or(0.0, shrinking)));
            let mut sum = self.add_up(&multiples, scale);
            if self.is_open(&sum) {
                if !repair::is_repairable(&sum, self.domain, ROOM) {
                    break;
                }
                repair::repair(
                    &mut sum,
                    &mut multiples,
                    self.domain,
                    recipe.near,
                    &mut self.combination.work,
                );
            }
            if !self.is_open(&sum) {
                return self.conclude(&sum, scale);
            }
        }
        Proof::nothing()
    }

    /// The objective counts `scale` times. Under 1 that is not at all.
    fn add_up(&mut self, multiples: &[(i128, &Row)], scale: f64) -> Sum {
        if let Some((objective, _)) = self.objective {
            self.combination.add(scale as i128, &objective.row.terms, objective.row.upper);
        }
        for &(multiplier, row) in multiples {
            self.combination.add(multiplier, &row.terms, row.side_for(multiplier.signum() as f64));
        }
        self.combination.take()
    }

    fn is_open(&self, sum: &Sum) -> bool {
        sum.entries.iter().any(|entry| entry.is_open(self.domain))
    }

    fn conclude(&self, sum: &Sum, scale: f64) -> Proof {
        // A denominator times a divisor is under 2^53, and a power of two changes no digit.
        let weight = self.objective.map_or(0.0, |(objective, _)| scale.floor() * objective.divisor);
        let unit = if self.objective.is_some() { weight } else { scale };
        let row = sum.to_row(self.domain, AFFORDABLE * unit);
        let (mut least, mut size) = (-row.upper, row.upper.abs());
        for &(column, factor) in &row.terms {
            let (lower, upper) = self.domain.range(column);
            let term = factor * if factor > 0.0 { lower } else { upper };
            (least, size) = (least + term, size + term.abs());
        }
        // Twice the error, so that propagation finds whatever this bound promises.
        least -= 2.0 * rounding_error(row.terms.len() + 1, size);
        if least.is_finite() && unit > 0.0 {
            Proof { row, weight, bound: div_down(least, unit) }
        } else {
            Proof::nothing()
        }
    }
}

fn whole<'a>(suggestions: &[Suggestion<'a>], scale: f64) -> Vec<(i128, &'a Row)> {
    let multiples = suggestions.iter().map(|suggestion| (suggestion.whole(scale), suggestion.row));
    multiples.filter(|multiple| multiple.0 != 0).collect()
}

impl Proof {
    /// `z ≥ −∞`
    fn nothing() -> Self {
        Self { row: Row::at_most(Vec::new(), f64::INFINITY), weight: 0.0, bound: f64::NEG_INFINITY }
    }
}
