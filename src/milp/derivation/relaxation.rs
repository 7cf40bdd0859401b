//! The linear relaxation of a node. Its multipliers add up to an inequality, which may close the node.

use std::rc::Rc;

use super::program::{GOAL, Program};
use super::propagation::{Engine, Inequality};
use super::weights::NOISE;
use crate::limits::{Limits, Stop};
use crate::milp::problem::{Term, Variable};
use crate::milp::simplex::{Simplex, Status};
use crate::milp::sparse::Sparse;

/// Multiples of lines below this share of the largest are left out.
const NEGLIGIBLE: f64 = 1e-11;
/// A share below this that is not noise is likely to come from costs that the simplex has shaken.
const SUSPICIOUS: f64 = 2e-6;
/// The simplex stops once it is this far past the goal, for a goal of about 1.
const PAST_THE_GOAL: f64 = 1e-6;
/// The first attempt goes on from the last basis. The second has the true costs, and the third a fresh basis.
const ATTEMPTS: usize = 3;

pub struct Relaxation {
    pub simplex: Simplex,
    /// The line of each of the simplex's rows.
    pub lines: Vec<usize>,
    /// How many rows are the model's. The others are cuts.
    pub stated: usize,
    sums: Sparse,
    sizes: Sparse,
}

pub enum Answer {
    /// The node's bounds violate this.
    Closed(Inequality),
    Optimal,
    /// The pivots allowed are done.
    Unfinished,
    /// The simplex's word could not be made good.
    Unknown,
}

impl Relaxation {
    pub fn new(program: &Program) -> Self {
        let column = |bounds: &[(f64, _)]| Variable {
            lower: -bounds[1].0,
            upper: bounds[0].0,
            cost: 0.0,
            integer: false,
            time: None,
        };
        let mut columns: Vec<Variable> = program.stated.chunks(2).map(column).collect();
        let goal = &program.lines[GOAL].row;
        for &(column, cost) in &goal.terms {
            let end = if cost > 0.0 { columns[column].lower } else { columns[column].upper };
            // Costs that only steer must not make the relaxation unbounded.
            columns[column].cost = if goal.upper.is_finite() || end.is_finite() { cost } else { 0.0 };
        }
        let mut sums = Sparse::default();
        sums.reset(columns.len());
        Self { simplex: Simplex::new(&columns), lines: Vec::new(), stated: 0, sizes: sums.clone(), sums }
    }

    pub fn add(&mut self, program: &Program, line: usize) {
        self.simplex.add_row(&program.lines[line].row);
        self.lines.push(line);
    }

    pub fn drop_slack_cuts(&mut self) {
        let stays = self.simplex.drop_slack_rows(self.stated);
        let cuts = self.lines.split_off(self.stated);
        self.lines.extend(cuts.into_iter().zip(stays).filter(|cut| cut.1).map(|cut| cut.0));
    }

    pub fn solve(&mut self, engine: &mut Engine, pivots: u64, limits: &Limits) -> Result<Answer, Stop> {
        for (column, &is_integer) in engine.program.is_integer.iter().enumerate() {
            // What propagation finds for a continuous column follows from the rows.
            let stated = || (-engine.program.stated[2 * column + 1].0, engine.program.stated[2 * column].0);
            let (lower, upper) = if is_integer { engine.trail.range(column) } else { stated() };
            self.simplex.set_bounds(column, lower, upper);
        }
        engine.work += 4 * engine.program.is_integer.len() as u64;
        let goal = engine.program.lines[GOAL].row.upper;
        let last_pivot = self.simplex.pivots.saturating_add(pivots);
        for attempt in 0..ATTEMPTS {
            // An optimum gives a stronger sum than the first basis past the goal, and it is as a rule near.
            let limit = if attempt == 0 { goal + 1.0 + PAST_THE_GOAL * goal.abs() } else { f64::INFINITY };
            let status = loop {
                limits.check()?;
                match self.simplex.solve(limit, last_pivot.saturating_sub(self.simplex.pivots)) {
                    Status::Unfinished if self.simplex.pivots < last_pivot => {}
                    status => break status,
                }
            };
            let is_past = self.simplex.objective() > goal;
            let multipliers = match status {
                Status::Infeasible => Some(self.of_lines(self.simplex.ray())),
                Status::Optimal | Status::AboveLimit if is_past => Some(self.duals()),
                Status::Optimal => return Ok(Answer::Optimal),
                Status::Unfinished => return Ok(Answer::Unfinished),
                Status::AboveLimit | Status::Unbounded | Status::Trouble => None,
            };
            if let Some((sum, is_clean)) = multipliers.map(|multipliers| self.add_up(engine, multipliers)) {
                if sum.is_violated(&engine.trail) && (is_clean || attempt > 0 || status == Status::Infeasible)
                {
                    return Ok(Answer::Closed(sum));
                }
                let is_on_the_goal = self.simplex.objective() <= goal + PAST_THE_GOAL * (1.0 + goal.abs());
                if status == Status::Optimal && is_on_the_goal {
                    return Ok(Answer::Optimal);
                }
            }
            if attempt == 0 { self.simplex.restore_costs() } else { self.simplex.forget_basis() }
        }
        Ok(Answer::Unknown)
    }

    /// Multiples of the simplex's rows as multiples of lines.
    pub fn of_lines(&self, multipliers: &[Term]) -> Vec<Term> {
        multipliers.iter().map(|&(row, multiplier)| (self.lines[row], multiplier)).collect()
    }

    /// The goal, and the multiples of lines that leave the reduced costs.
    pub fn duals(&self) -> Vec<Term> {
        [(GOAL, 1.0)].into_iter().chain(self.of_lines(&self.simplex.duals())).collect()
    }

    /// Also says whether the sum is free of suspiciously small parts.
    pub fn add_up(&mut self, engine: &mut Engine, mut multipliers: Vec<Term>) -> (Inequality, bool) {
        let lines = &engine.program.lines;
        multipliers.retain(|&(line, multiplier)| multiplier > 0.0 || lines[line].is_equation());
        let least_share = drop_negligible(&engine.program, &mut multipliers);
        let (mut upper, mut terms, mut is_clean) = (0.0, Vec::new(), least_share > SUSPICIOUS);
        for &(line, multiplier) in &multipliers {
            upper += multiplier * lines[line].row.upper;
            engine.work += 4 * lines[line].row.terms.len() as u64;
            for &(column, factor) in &lines[line].row.terms {
                self.sums.add(column, multiplier * factor);
                self.sizes.add(column, (multiplier * factor).abs());
            }
        }
        self.sums.drain_touched(|column, factor| {
            let size = self.sizes.take(column);
            if factor.abs() > NOISE * size {
                terms.push((column, factor));
                is_clean &= factor.abs() > SUSPICIOUS * size;
            }
        });
        (Inequality::new(terms.into_iter(), upper, Rc::from(multipliers)), is_clean)
    }
}

/// Returns the share of the largest multiple that the least of those left has.
pub fn drop_negligible(program: &Program, multipliers: &mut Vec<Term>) -> f64 {
    let size = |&(line, multiplier): &Term| multiplier.abs() * program.lines[line].row.extremes().1.max(1.0);
    let largest = multipliers.iter().map(size).fold(0.0, f64::max);
    multipliers.retain(|term| size(term) > NEGLIGIBLE * largest);
    multipliers.iter().map(size).fold(largest, f64::min) / largest
}
