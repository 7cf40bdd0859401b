//! The objective's lattice as a row, for derivations that round a bound up to it.

use crate::analysis::Interval;
use crate::milp::{Expression, Family, Model};
use crate::task::{Exact, Number};

pub static WHOLE_COST: Family = Family {
    key: "whole_cost",
    paper: "",
    purpose: "The cost of a plan is a whole number of steps, since that of every action is.",
};

impl Model {
    /// The same model, in which the objective is an integer column of steps that one more row defines.
    /// `None` if the objective has no step, or if its own columns round up to `bound` just as well.
    pub fn with_stated_step(&self, bound: &Number) -> Option<Self> {
        let step = self.objective_step.as_ref().filter(|step| step.is_positive())?;
        let is_enough = |own: Number| self.just_below(bound, &own) <= bound.ceil_to(step) - step;
        if self.objective.as_constant().is_some() || self.step_of(&self.objective).is_some_and(is_enough) {
            return None;
        }
        let mut model = self.clone();
        let steps = model.integer(Interval::default(), || "cost_in_steps".into());
        let objective: Expression = std::mem::replace(&mut model.objective, steps.times(step));
        model.row(&WHOLE_COST, objective.equal_to(steps.times(step)), || "cost".into());
        Some(model)
    }

    /// The largest objective below `bound`, if the objective's terms add up to multiples of `step`.
    pub(super) fn just_below(&self, bound: &Number, step: &Number) -> Number {
        (bound - &self.objective.constant).ceil_to(step) - step + &self.objective.constant
    }
}
