//! Solving one counting model.

use std::ops::ControlFlow;
use std::time::Duration;

use crate::limits::Stop;
use crate::milp::{Event, Expression, Model, Search, Solution};
use crate::run::{Proof, Record, RunContext};
use crate::task::{Exact, Number};

/// A solve under way. It looks only for counts that are within the budget and beat the best plan.
pub struct Optimum {
    search: Search,
    pub best: Option<Solution>,
}

/// Why a solve ended.
pub enum End {
    /// No solution beats the best one or, if there is none, is cheap enough.
    Exhausted,
    Failed(String),
}

impl Optimum {
    pub fn new(
        context: &RunContext,
        model: &Model,
        budget: Option<&Number>,
        record: Option<&Record>,
    ) -> Self {
        let mut settings = context.settings(record);
        settings.cutoff = settings.cutoff.into_iter().chain(budget.cloned()).min();
        let search = Search::new(model, settings);
        Self { search, best: None }
    }

    /// Works for a turn. While the solve goes on, says whether there is a new best solution.
    pub async fn advance(&mut self, context: &RunContext) -> Result<ControlFlow<End, bool>, Stop> {
        if let Some(cutoff) = context.cutoff() {
            self.search.set_cutoff(&cutoff);
        }
        Ok(match context.solve(&mut self.search).await? {
            Event::Solution(solution) => {
                self.best = Some(solution);
                ControlFlow::Continue(true)
            }
            Event::Exhausted => ControlFlow::Break(End::Exhausted),
            Event::Failed(why) => ControlFlow::Break(End::Failed(why)),
            Event::Paused | Event::Stopped(_) => ControlFlow::Continue(false),
        })
    }

    /// Works to the end, or for `time` at most.
    pub async fn finish(&mut self, context: &RunContext, time: Duration) -> Result<Option<End>, Stop> {
        let end = context.clock() + time;
        while context.clock() < end {
            if let ControlFlow::Break(end) = self.advance(context).await? {
                return Ok(Some(end));
            }
        }
        Ok(None)
    }

    /// No solution is cheaper. It is never more than the first cost past the budget.
    pub fn bound(&self) -> Option<Number> {
        self.search.bound()
    }
}

pub fn bound_proof(bound: &Number) -> Proof {
    let bound = bound.text();
    format!("The counting bound: however often each action runs, reaching the goal costs at least {bound}.")
}

/// What it shows that a model with no budget of its own has no solution.
pub fn no_counts_proof(context: &RunContext) -> Proof {
    match context.upper() {
        Some(upper) => bound_proof(&upper),
        None => "The counting bound: however often each action runs, the goal is not reached.".into(),
    }
}

/// The value of a count.
pub fn whole(solution: &Solution, count: &Expression) -> usize {
    solution.value_of(count).float().round() as usize
}
