//! Disjunctive action landmarks, from the delete relaxation.
//!
//! A set of operators is a landmark if the delete relaxation cannot reach the goal without it. Every plan
//! then fires one of them.

use super::{Counting, OperatorId};
use crate::limits::{Limits, Stop};
use crate::task::{Condition, Exact, IdVec, Linear, Literal, State};

impl Counting {
    /// The operators whose needs the delete relaxation can meet, if the `barred` ones never fire.
    pub(super) fn enabled_without(
        &self,
        state: &State,
        barred: &IdVec<OperatorId, bool>,
        limits: &Limits,
    ) -> Result<IdVec<OperatorId, bool>, Stop> {
        let mut enabled = self.operators.map(|_| false);
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            limits.check()?;
            for (id, operator) in self.operators.entries() {
                let fires = |id: OperatorId| enabled[id] && !barred[id];
                if !enabled[id]
                    && operator.literals.iter().all(|&literal| self.can_make(literal, state, &fires))
                    && operator.inequalities.iter().all(|side| self.can_meet(side, state, &fires))
                {
                    (enabled[id], has_grown) = (true, true);
                }
            }
        }
        Ok(enabled)
    }

    pub fn is_landmark(
        &self,
        state: &State,
        operators: &[OperatorId],
        limits: &Limits,
    ) -> Result<bool, Stop> {
        let mut barred = self.operators.map(|_| false);
        operators.iter().for_each(|&id| barred[id] = true);
        let enabled = self.enabled_without(state, &barred, limits)?;
        Ok(!self.can_reach(&self.goal, state, &|id| enabled[id] && !barred[id]))
    }

    fn can_make(&self, literal: Literal, state: &State, fires: &dyn Fn(OperatorId) -> bool) -> bool {
        state.facts[literal.fact] == literal.value || self.makers(literal).iter().any(|&id| fires(id))
    }

    fn can_meet(&self, side: &Linear, state: &State, fires: &dyn Fn(OperatorId) -> bool) -> bool {
        let raises = |&id: &OperatorId| fires(id) && self.operators[id].can_raise(side);
        !side.value(&state.values).is_negative()
            || side
                .variables()
                .any(|variable| self.opaque[variable] || self.writers[variable].iter().any(raises))
    }

    fn can_reach(&self, goal: &Condition, state: &State, fires: &dyn Fn(OperatorId) -> bool) -> bool {
        goal.literals.iter().all(|&literal| self.can_make(literal, state, fires))
            && goal.comparisons.iter().all(|comparison| self.can_meet(&comparison.expression, state, fires))
            && goal
                .disjunctions
                .iter()
                .all(|branches| branches.iter().any(|b| self.can_reach(b, state, fires)))
    }
}
