//! Projection bounds, a technique of our own: what one variable's part of the goal must cost, solved apart from the rest.
//!
//! A product of a count and a rate has a weak relaxation, and branching on many of them at once
//! multiplies the work. But the goal often bounds each variable alone. The actions that move that
//! variable or its rates then cost at least the optimum of a small model of their own.

use std::time::Duration;

use super::optimum::{End, Optimum};
use crate::analysis::Interval;
use crate::encoding::operator_counting::{Counting, OperatorId, Parts, Tally};
use crate::limits::Stop;
use crate::milp::{Family, Model};
use crate::run::RunContext;
use crate::sorting::Arrange;
use crate::task::{IdVec, Linear, Number, VariableId};

const TIME_FOR_ONE: Duration = Duration::from_millis(100);
const TIME_FOR_ALL: Duration = Duration::from_secs(1);
/// A budget is doubled until it is this many times the first.
const MAX_BUDGET_GROWTH: u32 = 64;
/// Two comparisons of the goal can narrow each other's variables for ever.
const MAX_ROUNDS: usize = 200;

const PROJECTIONS: Family = Family {
    key: "count_share",
    paper: "",
    purpose: "The actions behind one variable cost at least what it alone needs.",
};

/// The operators behind this variable cost at least this much in every plan.
pub struct ProjectionBound {
    variable: VariableId,
    operators: Vec<OperatorId>,
    least: Number,
}

pub fn write(projections: &[ProjectionBound], model: &mut Model, counting: &Counting, tally: &Tally) {
    for ProjectionBound { variable, operators, least } in projections {
        model.row(
            &PROJECTIONS,
            tally.cost_of(counting, operators.iter().copied()).at_least(least.clone()),
            || {
                format!(
                    "the actions behind {} cost at least what its part of the goal alone needs",
                    counting.variable_name(*variable)
                )
            },
        );
    }
}

/// `unit` is the first budget to try.
pub async fn find(
    context: &RunContext,
    counting: &Counting,
    unit: &Number,
) -> Result<Vec<ProjectionBound>, Stop> {
    let (task, end) = (context.task(), context.clock() + TIME_FOR_ALL);
    let mut projections = Vec::new();
    for (variable, range) in goal_ranges(context, counting)?.entries() {
        let start = &task.initial.values[variable];
        let need = match range {
            Interval { min: Some(min), .. } if min > start => {
                Linear::from(variable).minus(&min.clone().into())
            }
            Interval { max: Some(max), .. } if max < start => {
                Linear::from(max.clone()).minus(&variable.into())
            }
            _ => continue,
        };
        let (variables, operators) = behind(counting, variable);
        if variables.len() == 1 || 2 * operators.len() > counting.operators.len() {
            continue;
        }
        let (mut budget, mut least) = (unit.clone(), None);
        while context.clock() < end {
            let parts = Parts { budget: Some(budget.clone()), rates: true, ..Parts::default() };
            let model = counting.projection(
                (&task.initial, &need),
                (&variables, &operators),
                &parts,
                &context.limits(),
            )?;
            let mut optimum = Optimum::new(context, &model, Some(&budget), None);
            let end = optimum.finish(context, TIME_FOR_ONE).await?;
            least = least.max(optimum.bound());
            if optimum.best.is_some()
                || !matches!(end, Some(End::Exhausted))
                || budget > unit * Number::from(MAX_BUDGET_GROWTH)
            {
                break;
            }
            budget *= Number::from(2);
        }
        projections.extend(least.map(|least| ProjectionBound { variable, operators, least }));
    }
    Ok(projections)
}

/// The variable with the rates that its writers read, and theirs in turn, and all their writers.
fn behind(counting: &Counting, variable: VariableId) -> (Vec<VariableId>, Vec<OperatorId>) {
    let (mut variables, mut operators, mut next) = (vec![variable], Vec::new(), 0);
    while let Some(&variable) = variables.get(next) {
        for &writer in &counting.writers[variable] {
            operators.push(writer);
            let rate = counting.rate(writer).filter(|rate| !variables.contains(rate));
            variables.extend(rate);
        }
        next += 1;
    }
    operators.arrange();
    operators.dedup();
    (variables, operators)
}

/// The range of each variable in reachable goal states.
fn goal_ranges(context: &RunContext, counting: &Counting) -> Result<IdVec<VariableId, Interval>, Stop> {
    let mut region = counting.ranges.region().clone();
    for _ in 0..MAX_ROUNDS {
        context.limits().check()?;
        let Some(scope) = region.scope(counting.ranges.lattice()).given(&counting.goal) else { break };
        let mut has_changed = false;
        for (variable, range) in scope.narrowed().to_vec() {
            let range = range.shortened().meet(&region.values[variable]);
            has_changed |= range != region.values[variable];
            region.values[variable] = range;
        }
        if !has_changed {
            break;
        }
    }
    Ok(region.values)
}
