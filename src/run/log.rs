//! The log of a run, which tells one story however its engines interleave.
//!
//! The best plan of each iteration has a row that says who found it, before any row that knows of it. The row
//! that closes the gap is the last, and holds the very sentence that the verdict gives as its proof.

use std::rc::Rc;

use super::{Iteration, Kind, Outcome, Recipe, Record, RunContext};
use crate::limits::give_way;
use crate::milp::{Model, Trace};
use crate::task::Exact;

/// The most nodes of branch-and-bound that all the records of a run keep.
const MOST_RECORDED_NODES: usize = 100_000;

/// A plan that no row has told of yet.
pub(super) struct Untold {
    /// The number of the engine that found it.
    finder: usize,
    /// Its row, should another engine get to the log first.
    row: Iteration,
    record: Option<Rc<Record>>,
}

impl RunContext {
    /// Opens an iteration that solves a model, which the recipe writes again.
    pub fn begin_model(
        &self,
        kind: Kind,
        horizon: Option<usize>,
        model: &Model,
        recipe: Recipe,
    ) -> Rc<Record> {
        self.begin(kind, horizon, (model.column_count(), model.row_count()));
        let room = MOST_RECORDED_NODES.saturating_sub(self.shared.recorded_nodes.get());
        self.state.borrow_mut().record.insert(Rc::new(Record::new(recipe, Trace::with_room(room)))).clone()
    }

    pub(super) fn handed_over(&self) -> u32 {
        self.state.borrow().handed_over
    }

    /// Opens an iteration. `size` is the model's columns and rows.
    pub fn begin(&self, kind: Kind, horizon: Option<usize>, size: (usize, usize)) {
        let iteration = Iteration {
            kind,
            horizon,
            variables: size.0,
            rows: size.1,
            solver: None,
            outcome: Outcome::Limit,
            lower_bound: None,
            upper_bound: None,
            seconds: 0.0,
            elapsed: 0.0,
            nodes: 0,
            summary: String::new(),
        };
        let now = self.clock();
        let mut state = self.state.borrow_mut();
        (state.current, state.record, state.own_argument) = (Some((iteration, now)), None, None);
    }

    /// Adds to the effort of the open iteration, which the page shows live.
    pub fn count_nodes(&self, more: u64) {
        if let Some((iteration, _)) = &mut self.state.borrow_mut().current {
            iteration.nodes += more;
        }
    }

    /// Logs the open iteration and ends the planner's step.
    pub async fn finish(&self, outcome: Outcome, summary: String) {
        self.log(outcome, summary);
        give_way().await;
    }

    /// Logs the open iteration, if there is one.
    pub fn log(&self, outcome: Outcome, summary: String) {
        let Some(iteration) = self.current().filter(|_| !self.shared.is_closed.get()) else { return };
        let (outcome, mut summary) = self.in_context(iteration.kind, outcome, summary);
        let mut state = self.state.borrow_mut();
        if let Some(told) = state.told_states.take().filter(|&told| told != iteration.nodes) {
            let (states, whose) = (
                count_text(iteration.nodes, "state"),
                if iteration.nodes > told { ", by all the searches that race" } else { "" },
            );
            summary += &format!(" This row counts the {states} expanded since its last one{whose}.");
        }
        let record = state.record.take();
        if let Some(trace) = record.as_ref().map(|record| record.trace.borrow()) {
            self.shared.recorded_nodes.set(self.shared.recorded_nodes.get() + trace.nodes.len());
            if let Some(why) = &trace.handed_over {
                summary += &format!(" The fast solver took over, since {why}.");
                state.handed_over += 1;
            }
        }
        state.current = None;
        self.shared.iterations.borrow_mut().push(Iteration { outcome, summary, ..iteration });
        self.shared.records.borrow_mut().push(record);
    }

    /// Makes a row tell of the engine's plan, if it has a new one, and of the proof, if there is one now.
    fn in_context(&self, kind: Kind, outcome: Outcome, mut summary: String) -> (Outcome, String) {
        self.tell_of_other_plan();
        let found = self.shared.untold.take().map(|untold| untold.row.summary);
        let mut is_told = outcome == Outcome::Plan;
        if let Some(proof) = self.ledger().proof() {
            self.shared.is_closed.set(true);
            if self.state.borrow().own_argument == Some(self.shared.arguments.get()) {
                (summary, is_told) = (proof.clone(), false);
            } else if summary.is_empty() {
                summary = format!("That meets the lower bound. {proof}");
            } else if !summary.contains(proof) {
                summary += &format!(" That meets the lower bound. {proof}");
            }
        }
        match found {
            Some(_) if is_told => (Outcome::Plan, summary),
            Some(found) => (Outcome::Plan, format!("{found} {summary}")),
            // An earlier row has told of the plan.
            None if outcome == Outcome::Plan
                && matches!(kind, Kind::Horizon | Kind::Repetition | Kind::Greedy) =>
            {
                (Outcome::Limit, summary)
            }
            None if outcome == Outcome::Plan => (Outcome::Bound, summary),
            None => (outcome, summary),
        }
    }

    /// Keeps a row for the plan that this engine has just handed in.
    pub(super) fn note_plan(&self) {
        let (Some(iteration), Some(cost)) = (self.current(), self.upper()) else { return };
        let summary = format!("{} found a plan of cost {}.", iteration.subject(), cost.text());
        // The iteration's own row will have its effort.
        let row = Iteration { outcome: Outcome::Plan, summary, seconds: 0.0, nodes: 0, ..iteration };
        self.shared.finder.replace(Some(row.clone()));
        self.shared.untold.replace(Some(Untold {
            finder: self.number,
            row,
            record: self.state.borrow().record.clone(),
        }));
    }

    /// Gives a row to the plan that another engine has found in the middle of an iteration.
    pub(super) fn tell_of_other_plan(&self) {
        if let Some(Untold { row, record, .. }) =
            self.shared.untold.borrow_mut().take_if(|untold| untold.finder != self.number)
        {
            self.shared.iterations.borrow_mut().push(row);
            self.shared.records.borrow_mut().push(record);
        }
    }

    /// `… expanded 12 states`, for a search that has had other rows, or that shares this one with others.
    pub fn effort(&self, search: &str, expanded: u64) -> String {
        self.state.borrow_mut().told_states = Some(expanded);
        format!("{search} expanded {}", count_text(expanded, "state"))
    }

    /// The gap can close in the middle of an iteration, or between two. Then this logs the last row.
    pub fn log_if_closed(&self) {
        if self.ledger().proof().is_some() {
            if self.current().is_none() {
                self.begin(Kind::Analysis, None, (0, 0));
                self.state.borrow_mut().own_argument = Some(self.shared.arguments.get());
            }
            self.log(
                if self.upper().is_some() { Outcome::Bound } else { Outcome::Infeasible },
                String::new(),
            );
        }
    }

    /// Logs the open iteration of an engine that leaves the run with the gap still open.
    pub fn log_unfinished(&self) {
        let Some(iteration) = self.current() else { return };
        let unit = if matches!(iteration.kind, Kind::Search | Kind::Greedy) { "state" } else { "node" };
        let work = if iteration.nodes > 0 {
            format!(" after {}", count_text(iteration.nodes, unit))
        } else {
            String::new()
        };
        let bound = self
            .lower()
            .filter(|_| self.leads())
            .map(|bound| format!(" It had shown that no plan costs less than {}.", bound.text()));
        self.state.borrow_mut().told_states = None;
        self.log(
            Outcome::Limit,
            format!(
                "{} was stopped{work}, before it had an answer.{}",
                iteration.subject(),
                bound.unwrap_or_default()
            ),
        );
    }

    /// Logs the open iteration of an engine that starts again in another planner.
    pub fn log_handed_over(&self) {
        let Some(iteration) = self.current() else { return };
        self.state.borrow_mut().told_states = None;
        self.log(Outcome::Limit, format!("{} starts again on a processor of its own.", iteration.subject()));
    }

    /// The open iteration as it stands.
    pub fn current(&self) -> Option<Iteration> {
        let (state, ledger) = (self.state.borrow(), self.ledger());
        let (iteration, began) = state.current.as_ref()?;
        Some(Iteration {
            lower_bound: ledger.lower().map(Exact::float),
            upper_bound: ledger.upper().map(Exact::float),
            seconds: self.clock().saturating_sub(*began).as_secs_f64(),
            elapsed: (self.shared.spent.get() + self.turn_so_far(&state)).as_secs_f64(),
            ..iteration.clone()
        })
    }
}

/// `1 state`, or `12,345 states`.
pub fn count_text(count: u64, noun: &str) -> String {
    let mut digits = count.to_string();
    for at in (1..digits.len()).rev().skip(2).step_by(3) {
        digits.insert(at, ',');
    }
    format!("{digits} {noun}{}", if count == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_grouped_in_thousands() {
        let texts = [1, 999, 1000, 1_234_567].map(|count| count_text(count, "state"));
        assert_eq!(texts, ["1 state", "999 states", "1,000 states", "1,234,567 states"]);
    }
}
