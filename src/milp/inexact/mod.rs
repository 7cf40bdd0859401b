//! Other people's branch-and-bound, for comparison. Their bounds rest on their own tolerances.
//!
//! We cannot check what they prune, so a report says that such a verdict is not exact. Where a model's numbers
//! are plainly beyond those tolerances, their solutions still count and their bounds do not.

#[cfg(feature = "highs")]
pub mod highs;
pub mod microlp;

use super::objective::Objective;
use super::problem::{Problem, Row};
use super::progress::{Progress, Verdict};

/// How far apart the coefficients of a row may be.
const SPREAD: f64 = 1e6;
/// How many times its smallest coefficient the side of a row may be.
const LARGEST_SIDE: f64 = 1e9;
/// What is taken off their bound for rounding errors, and its share that is taken off too.
const MARGIN: (f64, f64) = (1e-6, 1e-9);

/// A problem as they get it, with the objective in the units of `z`, and what we make of their answers.
struct Referee<'a> {
    problem: Problem,
    objective: Objective,
    progress: &'a Progress,
    /// Why their proofs do not count.
    doubt: Option<String>,
}

impl<'a> Referee<'a> {
    fn new(problem: Problem, progress: &'a Progress) -> Self {
        let objective = Objective::new(&problem, progress.step());
        let doubt = problem.rows.iter().chain([&objective.row]).find_map(doubt);
        Self { problem, objective, progress, doubt }
    }

    /// The problem with costs in the units of `z`, and with the cutoff as a row.
    fn stated(&self) -> Problem {
        let mut problem = self.problem.clone();
        self.objective.price(&mut problem.columns);
        let room = self.objective.ceiling(self.progress.cutoff().as_ref()) - self.objective.constant();
        if room.is_finite() {
            problem.rows.push(Row::at_most(problem.cost_terms(), room + MARGIN.1 * room.abs()));
        }
        problem
    }

    async fn offer(&self, values: Vec<f64>) {
        let values = self.problem.rounded(values);
        let objective = self.problem.objective(&values);
        self.progress.offer(values, objective).await;
    }

    /// What follows for `z` from their bound on the stated costs.
    fn lowered(&self, bound: f64) -> f64 {
        self.objective.round_up(bound + self.objective.constant() - MARGIN.0 - MARGIN.1 * bound.abs())
    }

    fn raise(&self, bound: f64) {
        if let Some(bound) =
            self.objective.in_model_units(self.lowered(bound)).filter(|_| self.doubt.is_none())
        {
            self.progress.raise(&bound);
        }
    }

    /// After they have said that nothing is left.
    fn verdict(self) -> Verdict {
        self.doubt.map_or(Ok(()), Err)
    }
}

fn doubt(row: &Row) -> Option<String> {
    let (least, most) = row.extremes();
    let is_far = |side: f64| side.is_finite() && side.abs() > LARGEST_SIDE * least;
    if most > SPREAD * least {
        Some(format!("one row has coefficients as far apart as {least:e} and {most:e}"))
    } else {
        (is_far(row.lower) || is_far(row.upper)).then(|| "one row adds little to a far larger number".into())
    }
}
