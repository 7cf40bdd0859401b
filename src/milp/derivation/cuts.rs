//! Rounds of mixed integer cuts at the root. Floats pick the sums of lines that are worth rounding.

use rustc_hash::FxHashMap;

use super::literal::Signed;
use super::program::GOAL;
use super::relaxation::{Answer, drop_negligible};
use super::search::{Halt, Search};
use super::weights::NOISE;
use crate::milp::problem::{Row, Term, dot};
use crate::sorting::Arrange;

/// A side this close to a whole number gives a weak cut.
pub const LEAST_FRACTION: f64 = 0.005;
/// A cut that lies closer than this to the point is of no use.
const LEAST_DEPTH: f64 = 1e-5;
const MOST_TABLEAU_ROWS: usize = 60;
const MOST_CUTS_IN_A_ROUND: usize = 30;
const MOST_DIVISORS: usize = 6;
/// The rounds end after this many in a row that close less than this share of the gap.
const MOST_IDLE_ROUNDS: usize = 4;
const LEAST_PROGRESS: f64 = 0.01;
/// A cut is left out if its cosine with one from the same round is above this.
const MOST_PARALLEL: f64 = 0.98;
/// A column or a line is at its bound if it is closer than this.
const TIGHT: f64 = 1e-6;

/// A column's or a line's distance from its bound, as a term in the equation `Σ factor · distance = side`.
struct Part {
    factor: f64,
    distance: f64,
    is_whole: bool,
}

impl Search<'_> {
    /// Ends after about this much work, not counting the first relaxation.
    pub fn cut_rounds(&mut self, work: u64) -> Result<(), Halt> {
        let (mut idle, mut reached, mut end) = (0, f64::NEG_INFINITY, None);
        let first_new = self.engine.program.lines.len();
        while matches!(self.relax(u64::MAX)?, Answer::Optimal) {
            let objective = self.relaxation.simplex.objective();
            let gap = (self.engine.program.lines[GOAL].row.upper - objective).min(1.0 + objective.abs());
            idle = if objective - reached > LEAST_PROGRESS * gap.max(TIGHT) { 0 } else { idle + 1 };
            reached = objective;
            self.root_bound = self.root_bound.max(objective);
            self.fix_by_reduced_costs()?;
            let is_over = idle == MOST_IDLE_ROUNDS || self.work() > *end.get_or_insert(self.work() + work);
            let candidates = if is_over { Vec::new() } else { self.candidates()? };
            let values = self.relaxation.simplex.values();
            self.relaxation.drop_slack_cuts();
            if self.add_cuts(candidates, &values)? == 0 {
                break;
            }
        }
        for &line in self.relaxation.lines[self.relaxation.stated..].iter().filter(|&&it| it >= first_new) {
            self.engine.sides(line).into_iter().for_each(|side| self.engine.watch_inequality(side));
        }
        Ok(())
    }

    /// Multiples of lines, those with the deepest cuts first.
    fn candidates(&mut self) -> Result<Vec<(f64, Vec<Term>)>, Halt> {
        let values = self.relaxation.simplex.values();
        let mut fractional = self.fractional(LEAST_FRACTION);
        fractional.arrange_by(|a, b| (b.1 - b.1.round()).abs().total_cmp(&(a.1 - a.1.round()).abs()));
        let mut candidates = Vec::new();
        for &(column, _) in fractional.iter().take(MOST_TABLEAU_ROWS) {
            self.limits.check()?;
            if let Some(row) = self.relaxation.simplex.tableau_row(column) {
                candidates.extend(self.rate(self.relaxation.of_lines(&row), &values, true));
            }
        }
        if self.engine.program.cutoff.is_some() {
            candidates.extend(self.rate(self.relaxation.duals(), &values, true));
        }
        for position in 0..self.relaxation.stated {
            let line = self.relaxation.lines[position];
            let own = &self.engine.program.lines[line];
            let is_fractional = |&(column, _): &Term| {
                self.engine.program.is_integer[column]
                    && (values[column] - values[column].round()).abs() > TIGHT
            };
            if own.row.extremes().1 > 1.0 && own.row.terms.iter().any(is_fractional) {
                candidates.extend(self.rate(vec![(line, 1.0)], &values, false));
            }
        }
        candidates.arrange_by(|a, b| b.0.total_cmp(&a.0));
        Ok(candidates)
    }

    /// The signed column whose bound at the root is nearer to the value.
    pub fn nearer_bound(&self, column: usize, value: f64) -> (Signed, f64) {
        let bound = |signed: Signed| match self.engine.program.is_integer[column] {
            true => self.engine.trail.root[signed.index()],
            false => self.engine.program.stated[signed.index()].0,
        };
        let [upper, lower] = Signed::both(column);
        let is_stated = |signed: Signed| bound(signed) == self.engine.program.stated[signed.index()].0;
        let (above, below) = (bound(upper) - value, bound(lower) + value);
        let is_tie = (above - below).abs() <= TIGHT;
        if if is_tie { is_stated(lower) || !is_stated(upper) } else { below < above } {
            (lower, below)
        } else {
            (upper, above)
        }
    }

    /// The depth of the best cut from a multiple of the sum, and that multiple. A row of the tableau is
    /// `as_it_is` a good one. Of a single line, the factors of the columns between their bounds are divisors.
    fn rate(
        &mut self,
        mut multipliers: Vec<Term>,
        values: &[f64],
        as_it_is: bool,
    ) -> Option<(f64, Vec<Term>)> {
        drop_negligible(&self.engine.program, &mut multipliers);
        let (mut parts, mut sums) = (Vec::new(), FxHashMap::<usize, (f64, f64)>::default());
        for &(line, factor) in &multipliers {
            let line = &self.engine.program.lines[line];
            self.engine.work += 20 * line.row.terms.len() as u64;
            if !line.is_equation() {
                let distance = line.row.upper - dot(&line.row.terms, values);
                parts.push(Part { factor, distance, is_whole: line.is_whole });
            }
            for &(column, own) in &line.row.terms {
                let (sum, size) = sums.entry(column).or_default();
                (*sum, *size) = (*sum + factor * own, *size + (factor * own).abs());
            }
        }
        for (column, (sum, _)) in sums.into_iter().filter(|(_, (sum, size))| sum.abs() > NOISE * size) {
            let (signed, distance) = self.nearer_bound(column, values[column]);
            let factor = if signed.is_negative() { sum } else { -sum };
            parts.push(Part { factor, distance, is_whole: self.engine.program.is_integer[column] });
        }
        let inside = parts.iter().filter(|part| part.is_whole && part.distance > TIGHT);
        let mut divisors: Vec<f64> = inside.map(|part| part.factor.abs()).take(MOST_DIVISORS).collect();
        if as_it_is {
            divisors = vec![1.0];
        }
        let scales = divisors.iter().flat_map(|divisor| [1.0, 2.0, 3.0, 4.0].map(|times| times / divisor));
        let mut best = (LEAST_DEPTH, None);
        for scale in scales {
            best =
                depth(&parts, scale).filter(|&it| it > best.0 * 1.001).map_or(best, |it| (it, Some(scale)));
        }
        let scale = best.1?;
        Some((best.0, multipliers.into_iter().map(|(line, factor)| (line, factor * scale)).collect()))
    }

    /// Returns how many were added.
    fn add_cuts(&mut self, candidates: Vec<(f64, Vec<Term>)>, values: &[f64]) -> Result<usize, Halt> {
        let mut added: Vec<usize> = Vec::new();
        for (_, multipliers) in candidates.into_iter().take(2 * MOST_CUTS_IN_A_ROUND) {
            self.limits.check()?;
            let Some(source) = self.split_cut(&multipliers, values) else { continue };
            let program = &mut self.engine.program;
            program.add(source);
            let line = program.lines.len() - 1;
            let row = &program.lines[line].row;
            let is_deep = dot(&row.terms, values) - row.upper > LEAST_DEPTH * length(row);
            if is_deep && added.iter().all(|&other| cosine(row, &program.lines[other].row) <= MOST_PARALLEL) {
                self.relaxation.add(program, line);
                added.push(line);
            } else {
                program.lines.pop();
            }
            if added.len() == MOST_CUTS_IN_A_ROUND {
                break;
            }
        }
        Ok(added.len())
    }
}

/// About how far the cut from `scale` times the equation lies from the point.
fn depth(parts: &[Part], scale: f64) -> Option<f64> {
    let side: f64 = parts.iter().map(|part| scale * part.factor * part.distance).sum();
    let fraction = side - side.floor();
    if !(LEAST_FRACTION..=1.0 - LEAST_FRACTION).contains(&fraction) {
        return None;
    }
    let (mut violation, mut norm) = (1.0, 0.0);
    for part in parts {
        let factor = scale * part.factor;
        let rest = if part.is_whole { factor - factor.floor() } else { factor };
        let rest = if part.is_whole && rest > fraction { rest - 1.0 } else { rest };
        let weight = (rest / fraction).max(-rest / (1.0 - fraction));
        (violation, norm) = (violation - weight * part.distance, norm + weight * weight);
    }
    Some(violation / norm.max(NOISE).sqrt())
}

fn length(row: &Row) -> f64 {
    row.terms.iter().map(|term| term.1 * term.1).sum::<f64>().sqrt()
}

fn cosine(one: &Row, other: &Row) -> f64 {
    let factor =
        |column| other.terms.binary_search_by_key(&column, |it| it.0).map_or(0.0, |at| other.terms[at].1);
    one.terms.iter().map(|term| term.1 * factor(term.0)).sum::<f64>() / (length(one) * length(other))
}
