//! The goal, as rows on the net changes.

use super::{Block, Tally};
use crate::limits::Stop;
use crate::milp::{Column, Expression, Family};
use crate::task::{Condition, Exact, Linear, Number};

const GOAL: Family = Family { key: "count_goal", paper: "", purpose: "The net changes reach the goal." };

fn asker(guard: Option<Column>) -> &'static str {
    if guard.is_some() { "a chosen branch of the goal" } else { "the goal" }
}

impl Block<'_> {
    pub(super) fn goal_holds(&mut self, tally: &Tally) -> Result<(), Stop> {
        let (goal, chosen) = (&self.counting.goal, &self.parts.disjunctions);
        self.conjunction_holds(tally, goal, None)?;
        for (position, branches) in goal.disjunctions.iter().enumerate() {
            if chosen.as_ref().is_none_or(|chosen| chosen.contains(&position)) {
                self.one_branch_holds(tally, branches, None, &(position + 1).to_string())?;
            }
        }
        Ok(())
    }

    /// The literals and comparisons hold at the end, if the guard is 1. A strict one counts as closed.
    fn conjunction_holds(
        &mut self,
        tally: &Tally,
        part: &Condition,
        guard: Option<Column>,
    ) -> Result<(), Stop> {
        for &literal in &part.literals {
            self.row(
                &GOAL,
                self.surplus(tally, literal).at_least(guard.map_or(Expression::from(1), Into::into)),
                &|c| format!("{} needs {}", asker(guard), c.literal_name(literal)),
            );
        }
        for comparison in &part.comparisons {
            self.limits.check()?;
            self.ends_at_least_zero(tally, &comparison.expression, guard);
        }
        Ok(())
    }

    /// `Σ b_i ≥ guard`, where `b_i` guards branch `i`. `label` numbers the disjunction within the goal.
    fn one_branch_holds(
        &mut self,
        tally: &Tally,
        branches: &[Condition],
        guard: Option<Column>,
        label: &str,
    ) -> Result<(), Stop> {
        let mut taken = Expression::default();
        for (position, branch) in branches.iter().enumerate() {
            let label = format!("{label}.{}", position + 1);
            let chosen = self.binary(&|_| format!("branch[{label}]"));
            taken += &chosen.into();
            self.conjunction_holds(tally, branch, Some(chosen))?;
            for (position, inner) in branch.disjunctions.iter().enumerate() {
                self.one_branch_holds(tally, inner, Some(chosen), &format!("{label}.{}", position + 1))?;
            }
        }
        self.row(&GOAL, taken.at_least(guard.map_or(Expression::from(1), Into::into)), &|_| {
            format!("{} needs one branch of disjunction {label}", asker(guard))
        });
        Ok(())
    }

    /// `ξ ≥ m · (1 − guard)` at the end, where `m` is the least value of `ξ`. With no such `m`, no row.
    pub(super) fn ends_at_least_zero(&mut self, tally: &Tally, expression: &Linear, guard: Option<Column>) {
        if !self.follows(expression) {
            return;
        }
        let slack = match guard {
            None => Some(Expression::default()),
            Some(guard) => self
                .least_end_value(expression)
                .map(|least| Expression::from(guard).complement().times(&least)),
        };
        if let Some(slack) = slack {
            self.row(&GOAL, self.end_value(tally, expression).at_least(slack), &|c| {
                format!("{} needs {}", asker(guard), c.goal_name(expression))
            });
        }
    }

    /// From the ranges, or from how far the budget lets the expression fall.
    fn least_end_value(&self, expression: &Linear) -> Option<Number> {
        let within_budget = || {
            let fall = self.most_rise(&expression.negated())?;
            Some(expression.value(&self.state()?.values) - fall)
        };
        self.counting.ranges.interval(expression).min.max(within_budget())
    }

    /// The most that an expression can rise within the budget: all of it spent at the best price.
    pub(super) fn most_rise(&self, expression: &Linear) -> Option<Number> {
        let budget = self.parts.budget.as_ref().filter(|_| self.counting.has_nonnegative_costs)?;
        self.counting.writers_of(expression.variables()).into_iter().try_fold(Number::ZERO, |most, id| {
            let operator = &self.counting.operators[id];
            let gain = operator.most_gain(expression)?;
            if !gain.is_positive() {
                return Some(most);
            }
            Some(most.max(gain * budget / operator.least(&operator.cost).filter(Exact::is_positive)?))
        })
    }
}
