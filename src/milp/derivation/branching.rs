//! Choosing the next case to split on. The bound is known, so the aim is a small tree and not a solution.

use super::literal::Literal;
use super::program::GOAL;
use super::relaxation::Answer;
use super::search::{Halt, Search};
use crate::sorting::Arrange;

/// The trials of each side after which a pseudocost is believed.
const RELIABLE: f64 = 4.0;
/// Trying stops after this many columns in a row that are no better.
const LOOKAHEAD: usize = 6;
const TRIAL_PIVOTS: u64 = 50;
/// The work that trials get before they have to share with the rest of the search.
const FREE_TRIALS: u64 = 5_000_000;
/// A gain below this share of the gap counts as none.
const LEAST_GAIN: f64 = 1e-4;

/// What branching has raised the objective by, for each unit that it moved a column.
pub struct Pseudocosts {
    /// By signed column, and then for all: the sum of the gains, and their number.
    means: Vec<(f64, f64)>,
    trial_work: u64,
}

impl Pseudocosts {
    pub fn new(column_count: usize) -> Self {
        let mut means = vec![(0.0, 0.0); 2 * column_count];
        means.push((1e-3, 1.0));
        Self { means, trial_work: 0 }
    }

    pub fn note(&mut self, literal: Literal, distance: f64, gain: f64) {
        for at in [literal.signed.index(), self.means.len() - 1] {
            let (sum, count) = &mut self.means[at];
            (*sum, *count) = (*sum + gain.max(0.0) / distance.max(1e-2), *count + 1.0);
        }
    }

    fn gain(&self, (literal, distance): (Literal, f64)) -> f64 {
        let own = self.means[literal.signed.index()];
        let (sum, count) = if own.1 > 0.0 { own } else { self.means[self.means.len() - 1] };
        distance * sum / count
    }
}

/// Down and up, each with how far it moves the column.
fn sides(column: usize, value: f64) -> [(Literal, f64); 2] {
    let down = Literal::at_most(column, value.floor());
    [(down, value - value.floor()), (down.negated(), value.ceil() - value)]
}

impl Search<'_> {
    /// The side to take first of one of the fractional columns, and how far it moves that.
    pub fn choose_fractional(&mut self, fractional: &[(usize, f64)]) -> Result<(Literal, f64), Halt> {
        let objective = self.relaxation.simplex.objective();
        let gap = (self.engine.program.lines[GOAL].row.upper - objective).clamp(1.0, 1e9);
        let gap =
            if self.engine.program.lines[GOAL].row.upper.is_finite() { gap } else { 1.0 + objective.abs() };
        let expected = |search: &Self, &(column, value): &(usize, f64)| {
            sides(column, value).map(|side| search.pseudocosts.gain(side))
        };
        let score = |search: &Self, column: usize, [down, up]: [f64; 2]| {
            let share = |gain: f64| (gain / gap).clamp(0.0, 1.0) + LEAST_GAIN;
            share(down) * share(up) * (1.0 + search.engine.activity[column].min(4.0))
        };
        let rated = fractional.iter().map(|it| (score(self, it.0, expected(self, it)), *it));
        let mut rated: Vec<_> = rated.collect();
        rated.arrange_by(|a, b| b.0.total_cmp(&a.0));
        self.engine.work += 30 * rated.len() as u64;
        let may_try = rated.len() > 1 && self.pseudocosts.trial_work < FREE_TRIALS + self.work() / 2;
        let (mut best, mut best_score, mut misses) = (sides(rated[0].1.0, rated[0].1.1)[1], 0.0, 0);
        for (_, (column, value)) in rated {
            let (sides, mut gains) = (sides(column, value), expected(self, &(column, value)));
            if may_try && sides.iter().any(|side| self.pseudocosts.means[side.0.signed.index()].1 < RELIABLE)
            {
                for side in [1, 0] {
                    gains[side] = self.try_side(sides[side], objective, gap)?;
                }
            }
            misses += 1;
            if score(self, column, gains) > best_score {
                (best, misses) = (sides[usize::from(gains[1] >= gains[0])], 0);
                best_score = score(self, column, gains);
            }
            if misses == LOOKAHEAD {
                break;
            }
        }
        Ok(best)
    }

    /// How far a few pivots raise the objective on one side. A dead end there is a conflict like any other.
    fn try_side(
        &mut self,
        (literal, distance): (Literal, f64),
        objective: f64,
        gap: f64,
    ) -> Result<f64, Halt> {
        let (level, start) = (self.engine.trail.level(), self.work());
        self.engine.decide(literal);
        let answer: Result<Answer, Halt> = self.relax(TRIAL_PIVOTS);
        let gain = if answer.is_ok() { self.relaxation.simplex.objective() - objective } else { gap };
        self.pseudocosts.note(literal, distance, gain);
        self.pseudocosts.trial_work += self.work() - start;
        answer?;
        self.engine.backtrack(level);
        Ok(gain)
    }

    /// With no relaxation to go by: the open column with most conflicts, towards the value that it last had.
    pub fn choose_active(&mut self) -> Option<Literal> {
        let engine = &mut self.engine;
        engine.work += engine.activity.len() as u64;
        let mut best: Option<(usize, f64)> = None;
        for (column, &activity) in engine.activity.iter().enumerate() {
            let (lower, upper) = engine.trail.range(column);
            if best.is_none_or(|best| activity > best.1) && lower < upper && engine.program.is_integer[column]
            {
                best = Some((column, activity));
            }
        }
        let column = best?.0;
        let (lower, upper) = engine.trail.range(column);
        let value = engine.phases[column].clamp(lower, upper);
        Some(if value < upper {
            Literal::at_most(column, value)
        } else {
            Literal::at_most(column, upper - 1.0).negated()
        })
    }
}
