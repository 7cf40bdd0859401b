//! What one variable's part of the goal must cost, solved apart from the rest.
//!
//! A product of a count and a rate has a weak relaxation, and branching on many of them at once
//! multiplies the work. But the goal often bounds each variable alone. The actions that move that
//! variable or its rates then cost at least the optimum of a small model of their own.

use std::time::Duration;

use super::optimum::{End, Optimum};
use crate::analysis::Interval;
use crate::encoding::counting::{Counting, OperatorId, Parts, Tally};
use crate::limits::Stop;
use crate::milp::{Family, Model};
use crate::run::Lane;
use crate::sorting::Arrange;
use crate::task::{IdVec, Linear, Number, VariableId};

const TIME_FOR_ONE: Duration = Duration::from_millis(100);
const TIME_FOR_ALL: Duration = Duration::from_secs(1);
/// Two comparisons of the goal can narrow each other's variables for ever.
const MAX_ROUNDS: usize = 200;

const SHARES: Family = Family {
    key: "count_share",
    paper: "",
    purpose: "The actions behind one variable cost at least what it alone needs.",
};

/// The operators behind this variable cost at least this much in every plan.
pub struct Share(VariableId, Vec<OperatorId>, Number);

pub fn write(shares: &[Share], model: &mut Model, counting: &Counting, tally: &Tally) {
    for Share(variable, operators, least) in shares {
        model.row(
            &SHARES,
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
pub async fn find(lane: &Lane, counting: &Counting, unit: &Number) -> Result<Vec<Share>, Stop> {
    let (task, end) = (lane.task(), lane.clock() + TIME_FOR_ALL);
    let mut shares = Vec::new();
    for (variable, range) in goal_ranges(lane, counting)?.entries() {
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
        while lane.clock() < end {
            let parts = Parts { budget: Some(budget.clone()), rates: true, ..Parts::default() };
            let model = counting.projection(
                (&task.initial, &need),
                (&variables, &operators),
                &parts,
                &lane.limits(),
            )?;
            let mut optimum = Optimum::new(lane, &model, Some(&budget), None);
            let end = optimum.finish(lane, TIME_FOR_ONE).await?;
            least = least.max(optimum.bound());
            if optimum.best.is_some()
                || !matches!(end, Some(End::Exhausted))
                || budget > unit * Number::from(64)
            {
                break;
            }
            budget *= Number::from(2);
        }
        shares.extend(least.map(|least| Share(variable, operators, least)));
    }
    Ok(shares)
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
fn goal_ranges(lane: &Lane, counting: &Counting) -> Result<IdVec<VariableId, Interval>, Stop> {
    let mut ranges = counting.ranges.region().values.clone();
    for _ in 0..MAX_ROUNDS {
        let before = ranges.clone();
        for side in counting.goal.comparisons.iter().map(|comparison| &comparison.expression) {
            lane.limits().check()?;
            for (variable, weight) in side.terms() {
                let others = side.terms().iter().filter(|term| term.0 != *variable);
                let rest = others.fold(Interval::point(side.constant.clone()), |sum, (v, w)| {
                    sum.plus(&ranges[*v].times(w))
                });
                let implied =
                    Interval { min: rest.max.map(|most| -most), max: None }.times(&(Number::ONE / weight));
                ranges[*variable] = counting.ranges.lattice().round(
                    *variable,
                    ranges[*variable].meet(&implied.shortened()),
                    false,
                );
            }
        }
        if ranges == before || ranges.iter().any(Interval::is_empty) {
            break;
        }
    }
    Ok(ranges)
}
