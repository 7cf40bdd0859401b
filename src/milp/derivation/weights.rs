//! From the simplex's multipliers to exact weights, with which the columns that should cancel do.

use rustc_hash::FxHashMap;

use super::Multiple;
use super::program::{GOAL, Program};
use crate::milp::divisors::common_denominator;
use crate::milp::problem::Term;
use crate::milp::proof::elimination;
use crate::milp::{Column, Expression};
use crate::sorting::Arrange;
use crate::task::{Exact, Id, Number};

/// A coefficient that is this small a share of what was added up in it should be 0.
pub const NOISE: f64 = 1e-9;
/// How close multipliers must be to fractions, relatively, and the largest common denominator to try.
const FRACTION_ERROR: f64 = 1e-10;
const LARGEST_DENOMINATOR: f64 = 1e7;

/// Multiples of sources, and what they add up to together with `objective` times the objective's terms.
pub struct Weighted {
    pub multiples: Vec<Multiple>,
    pub sum: Expression,
    /// It is 0 unless the goal is among the lines and is not assumed.
    pub objective: Number,
}

/// The multipliers as fractions with a small common denominator, if they look like such.
pub fn simple_fractions(multipliers: &[Term]) -> Option<Vec<Number>> {
    let floats = multipliers.iter().map(|term| term.1);
    let denominator = common_denominator(floats.clone(), FRACTION_ERROR, LARGEST_DENOMINATOR)?;
    let fraction = |float: f64| exact((float * denominator).round()) / exact(denominator);
    Some(floats.map(fraction).collect())
}

pub fn exact(float: f64) -> Number {
    Number::try_from(float).unwrap_or_default()
}

impl Program<'_> {
    /// Exact weights near the multipliers of lines. Any such weights give a sum that holds.
    pub fn weigh(&self, multipliers: &[Term]) -> Weighted {
        if let [(_, multiplier)] = multipliers {
            return self.weighted(multipliers, &[exact(*multiplier)]);
        }
        let mut cancelling = self.cancelling(multipliers);
        if let Some(fractions) = simple_fractions(multipliers) {
            let weighted = self.weighted(multipliers, &fractions);
            if cancelling.iter().all(|&column| weighted.sum.weight(column).is_none()) {
                return weighted;
            }
        }
        let floats: Vec<Number> = multipliers.iter().map(|term| exact(term.1)).collect();
        let rough = self.weighted(multipliers, &floats);
        if let Some(weighted) = self.repaired(multipliers, &floats, &rough.sum, &cancelling) {
            return weighted;
        }
        // What is left of a column with two bounds costs next to nothing.
        let ranges = &self.log.model.ranges;
        cancelling.retain(|&column| ranges[column].min.is_none() || ranges[column].max.is_none());
        self.repaired(multipliers, &floats, &rough.sum, &cancelling).unwrap_or(rough)
    }

    fn weighted(&self, multipliers: &[Term], weights: &[Number]) -> Weighted {
        let (mut multiples, mut objective) = (Vec::new(), Number::ZERO);
        for (&(line, _), weight) in multipliers.iter().zip(weights).filter(|pair| !pair.1.is_zero()) {
            let line = &self.lines[line];
            match line.source {
                Some(source) => multiples.push((source, weight / &line.unit)),
                None => objective = weight / &line.unit,
            }
        }
        let mut sum = self.log.add_up(&multiples);
        sum.add_multiple(&-&objective, &self.claim);
        Weighted { multiples, sum, objective }
    }

    /// The columns that cancel in floats, in order.
    fn cancelling(&self, multipliers: &[Term]) -> Vec<Column> {
        let mut sums: FxHashMap<usize, (f64, f64)> = FxHashMap::default();
        for &(line, multiplier) in multipliers {
            for &(column, factor) in &self.lines[line].row.terms {
                let (sum, size) = sums.entry(column).or_default();
                (*sum, *size) = (*sum + multiplier * factor, *size + (multiplier * factor).abs());
            }
        }
        let is_noise = |(_, (sum, size)): &(usize, (f64, f64))| sum.abs() <= NOISE * size;
        let mut columns: Vec<usize> = sums.into_iter().filter(is_noise).map(|entry| entry.0).collect();
        columns.arrange();
        columns.into_iter().map(Column::new).collect()
    }

    /// Solves one equation for each column that must cancel. The unknowns correct the weights.
    fn repaired(
        &self,
        multipliers: &[Term],
        weights: &[Number],
        sum: &Expression,
        columns: &[Column],
    ) -> Option<Weighted> {
        let mut terms = vec![Vec::new(); columns.len()];
        for (unknown, &(line, _)) in multipliers.iter().enumerate().filter(|pair| pair.1.0 != GOAL) {
            let line = &self.lines[line];
            for (column, factor) in self.log.excess(line.source?).terms() {
                if let Ok(at) = columns.binary_search(column) {
                    terms[at].push((Column::new(unknown), factor / &line.unit));
                }
            }
        }
        let left = |column: &Column| sum.weight(*column).cloned().unwrap_or_default();
        let equations = columns.iter().zip(terms).map(|(column, terms)| Expression::new(terms, left(column)));
        let corrections = elimination::solve(equations.collect(), multipliers.len(), &mut 0)?;
        let weights: Vec<Number> =
            weights.iter().zip(corrections).map(|(old, change)| old + change).collect();
        let has_its_sign =
            |(term, weight): (&Term, &Number)| !weight.is_negative() || self.lines[term.0].is_equation();
        let weighted = self.weighted(multipliers, &weights);
        let is_done = columns.iter().all(|&column| weighted.sum.weight(column).is_none());
        (is_done && multipliers.iter().zip(&weights).all(has_its_sign)).then_some(weighted)
    }
}
