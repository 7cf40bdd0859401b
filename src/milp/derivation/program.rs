//! The model in floats, for the search. Each line remembers the exact statement that it stands for.

use super::literal::Signed;
use super::log::Log;
use super::{Claim, Request, Source, Style};
use crate::milp::problem::{Row, Term};
use crate::milp::scaling::common_step;
use crate::milp::{Column, Expression, Model};
use crate::task::{Exact, Id, Number};

/// The first line says that the claim fails.
pub const GOAL: usize = 0;
/// Where the objective has no lattice, a bound that is this close to the claim is tried in exact numbers.
const NEAR_THE_CLAIM: f64 = 1e-6;
/// A line with a larger whole coefficient is scaled down.
const LARGEST_FACTOR: f64 = 1e9;

pub struct Line {
    /// `terms ≤ upper`, or an equation. Measured columns are counted in their steps.
    pub row: Row,
    /// The goal has none, unless it is assumed.
    pub source: Option<Source>,
    /// The source's excess is this many times the row's.
    pub unit: Number,
    /// Whether the row's slack is a whole number.
    pub is_whole: bool,
}

pub struct Program<'a> {
    pub log: Log<'a>,
    pub lines: Vec<Line>,
    /// What is to be shown to be at most 0.
    pub claim: Expression,
    /// The step that assumes a solution that beats the claim.
    pub cutoff: Option<usize>,
    /// By signed column: the model's own bound as a float, and its source.
    pub stated: Vec<(f64, Option<Source>)>,
    /// By column.
    pub is_integer: Vec<bool>,
}

impl Line {
    pub fn is_equation(&self) -> bool {
        self.row.lower.is_finite()
    }
}

impl<'a> Program<'a> {
    pub fn new(model: &'a Model, request: &Request) -> Self {
        let mut program = Self {
            log: Log { model, steps: Vec::new() },
            lines: Vec::new(),
            claim: request.claim.excess(model),
            cutoff: None,
            stated: Vec::new(),
            is_integer: model.columns.iter().map(|column| column.integer).collect(),
        };
        program.add_goal(request);
        for signed in (0..model.column_count()).flat_map(Signed::both) {
            let bound = program.stated_bound(signed);
            program.stated.push(bound);
        }
        program
    }

    fn add_goal(&mut self, request: &Request) {
        let model = self.log.model;
        let step = model.step_of(&model.objective);
        let goal = match (&request.claim, step) {
            (Claim::AtLeast(bound), Some(step)) => {
                let excess = model.objective.clone() - &model.just_below(bound, &step).into();
                let in_steps = excess.times(&(Number::ONE / step));
                self.cutoff = (request.style == Style::Strong).then(|| self.log.assume(in_steps.clone()));
                self.line(
                    if self.cutoff.is_some() { &in_steps } else { &excess },
                    self.cutoff.map(Source::Step),
                )
            }
            (Claim::AtLeast(_), None) => {
                let mut goal = self.line(&self.claim.times(&Number::NEG_ONE), None);
                goal.row.upper -= NEAR_THE_CLAIM * (1.0 + goal.row.upper.abs());
                goal
            }
            (Claim::NoSolution, _) => {
                // The objective only steers the simplex.
                let mut goal = self.line(&model.objective, None);
                goal.row.upper = f64::INFINITY;
                goal
            }
        };
        self.lines.push(goal);
    }

    fn stated_bound(&mut self, signed: Signed) -> (f64, Option<Source>) {
        let (model, column) = (self.log.model, Column::new(signed.column()));
        let (end, source) = match signed.is_negative() {
            true => (&model.ranges[column].min, Source::Lower(column)),
            false => (&model.ranges[column].max, Source::Upper(column)),
        };
        if end.is_none() {
            return (f64::INFINITY, None);
        }
        let source = self.tightened(source, Number::ONE).unwrap_or(source);
        let (terms, constant) = self.in_steps(&self.log.excess(source));
        let size = if signed.is_negative() { -&terms[0].1 } else { terms[0].1.clone() };
        ((-constant / size).float(), Some(source))
    }

    /// A multiple of the source with its constant rounded, if that says more.
    fn tightened(&mut self, source: Source, sign: Number) -> Option<Source> {
        let excess = self.log.excess(source).times(&sign);
        self.log.rounded_constant(&excess)?;
        Some(Source::Step(self.log.rounded(excess, vec![(source, sign)])))
    }

    /// Adds a line for the source, or two for an equation that no whole numbers meet.
    pub fn add(&mut self, source: Source) {
        let is_equation = matches!(source, Source::Row(row) if self.log.model.constraints[row].is_equation);
        let Some(rounded) = self.tightened(source, Number::ONE) else {
            let mut line = self.line(&self.log.excess(source), Some(source));
            line.row.lower = if is_equation { line.row.upper } else { f64::NEG_INFINITY };
            return self.lines.push(line);
        };
        self.add(rounded);
        if let Some(other_side) = is_equation.then(|| self.tightened(source, Number::NEG_ONE)).flatten() {
            self.add(other_side);
        }
    }

    pub fn line(&self, excess: &Expression, source: Option<Source>) -> Line {
        let (terms, constant) = self.in_steps(excess);
        let mut unit = common_step(terms.iter().map(|term| &term.1));
        let floats = |unit: &Number| -> Vec<Term> {
            let float =
                |weight: &Number| if unit.is_one() { weight.float() } else { (weight / unit).float() };
            terms.iter().map(|(column, weight)| (*column, float(weight))).collect()
        };
        let mut row = Row::at_most(floats(&unit), 0.0);
        let is_small = row.extremes().1 <= LARGEST_FACTOR;
        if !is_small {
            let sizes = terms.iter().map(|term| if term.1.is_negative() { -&term.1 } else { term.1.clone() });
            unit = sizes.max().unwrap_or(Number::ONE);
            row.terms = floats(&unit);
        }
        let side = -constant / &unit;
        row.upper = side.float();
        let is_integer = terms.iter().all(|term| self.is_integer[term.0]);
        Line { row, source, unit, is_whole: is_small && is_integer && side.denominator().is_one() }
    }

    fn in_steps(&self, excess: &Expression) -> (Vec<(usize, Number)>, Number) {
        let (mut terms, mut constant) = (Vec::new(), excess.constant.clone());
        for (column, weight) in excess.terms() {
            let grid = self.log.model.grids.get(column);
            grid.inspect(|grid| constant += weight * &grid.offset);
            terms.push((column.index(), grid.map_or_else(|| weight.clone(), |grid| weight * &grid.step)));
        }
        (terms, constant)
    }

    /// The size of one of the steps that the column is counted in, and where they start.
    pub fn grid(&self, column: usize) -> (f64, f64) {
        let grid = self.log.model.grids.get(&Column::new(column));
        grid.map_or((1.0, 0.0), |grid| (grid.step.float(), grid.offset.float()))
    }

    /// Whether every dead end is a contradiction. If not, some only imply the claim.
    pub fn refutes(&self) -> bool {
        self.cutoff.is_some() || self.lines[GOAL].row.upper.is_infinite()
    }
}
