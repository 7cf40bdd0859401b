//! Models for a plan that was proved optimal with none: because no action pays, or because the bounds of the
//! fluents put the goal out of reach of a shorter plan. Exact steps followed by counts can show both.

use std::rc::Rc;

use crate::analysis::{Ranges, at_once, relevant_actions};
use crate::encoding::operator_counting::Counting;
use crate::encoding::{Blueprint, Design, Prepared, Refusal};
use crate::limits::Limits;
use crate::run::Shared;
use crate::task::{Exact, Number};

/// The smallest model first. The last has a step for each action of a plan that costs less than `cost`.
pub fn blueprints(shared: &Shared, cost: &Number, limits: &Limits) -> Result<Vec<Blueprint>, Refusal> {
    let task = &shared.task;
    let ranges = Rc::new(Ranges::new(task, limits)?);
    let relevant = relevant_actions(task, &ranges, limits)?;
    let counting = Rc::new(Counting::new(task, ranges.clone(), &relevant, limits)?);
    let prepared = Rc::new(at_once(Prepared::new(task, ranges, &shared.options.without, limits))?);
    let price = prepared.least_cost.as_ref().filter(|price| price.is_positive());
    let longest = price.and_then(|price| usize::try_from((cost / price).ceil() - 1u8).ok());
    let blueprint = |horizon| Blueprint {
        prepared: prepared.clone(),
        design: Design::Sequential { horizon, symmetries: Rc::default(), tail: Some(counting.clone()) },
    };
    Ok([1].into_iter().chain(longest.filter(|&longest| longest > 1)).map(blueprint).collect())
}
