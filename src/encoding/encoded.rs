//! A finished horizon model, and the way back from its solutions to plans.

use super::{Builder, Notes, Prepared, Run};
use crate::milp::{Expression, Family, Model, Solution};
use crate::task::ActionId;

const REPLAY_CUT: Family = Family {
    key: "replay_cut",
    paper: "",
    purpose: "A choice of actions that exact replay has already judged is not made again.",
};

/// What a solution of a model stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    /// The plan in its steps.
    Exact,
    /// If no step is empty, also the longer plans that start with them.
    OpenEnded,
    /// Every order of the actions within each step.
    Unordered,
}

pub struct Encoded {
    pub model: Model,
    pub scope: Scope,
    pub steps: Vec<Vec<Run>>,
    pub notes: Notes,
}

impl Encoded {
    pub(super) fn new(
        mut builder: Builder,
        prepared: &Prepared,
        runs: &[Vec<Run>],
        cost: &Expression,
    ) -> Self {
        builder.model.objective += cost;
        builder.model.objective_step = prepared.cost_step.clone();
        Self { model: builder.model, steps: runs.to_vec(), scope: Scope::Exact, notes: builder.notes }
    }

    pub(super) fn with_scope(self, scope: Scope) -> Self {
        Self { scope, ..self }
    }

    pub fn horizon(&self) -> usize {
        self.steps.len()
    }

    /// Whether some action may run several times in one step.
    pub fn repeats(&self) -> bool {
        self.steps.iter().flatten().any(|run| run.repeats())
    }

    /// Whether the solution's steps also stand for the longer plans that start with them.
    pub fn may_go_on(&self, solution: &Solution) -> bool {
        let is_busy = |runs: &Vec<Run>| runs.iter().any(|run| solution.value(run.on) > 0.5);
        self.scope == Scope::OpenEnded && self.steps.last().is_none_or(is_busy)
    }

    /// The actions of each step. Unless the scope is unordered, any order within a step will do.
    pub fn plan(&self, solution: &Solution) -> Vec<Vec<ActionId>> {
        let repeated =
            |run: &Run| std::iter::repeat_n(run.action, solution.value(run.count).round() as usize);
        self.steps.iter().map(|runs| runs.iter().flat_map(repeated).collect()).collect()
    }

    /// Forbids exactly this choice of actions for each step, whatever their numbers of repetitions.
    pub fn cut_off(&mut self, solution: &Solution) {
        let differs = |run: &Run| match solution.value(run.on) > 0.5 {
            true => Expression::from(run.on).complement(),
            false => run.on.into(),
        };
        let differences: Expression = self.steps.iter().flatten().map(differs).sum();
        self.model.cut(&REPLAY_CUT, differences.at_least(1));
    }
}
