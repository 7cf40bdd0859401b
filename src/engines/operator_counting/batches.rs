//! Reading a counting solution as batches of actions to put in order.

use rustc_hash::{FxHashMap, FxHashSet};

use super::optimum::whole;
use crate::encoding::operator_counting::{Counted, Counting, OperatorId, Route, Tally};
use crate::milp::Solution;
use crate::task::{ActionId, Exact, Number, VariableId};

/// Runs of one action.
#[derive(Clone, Debug)]
pub struct Batch {
    pub action: ActionId,
    pub count: usize,
    /// The value that a rate must have when they run.
    pub rate: Option<(VariableId, Number)>,
    /// A route, and the leg of it on which they run.
    pub leg: Option<(usize, usize)>,
    pub turn: Turn,
}

/// Which batch goes first when several can: the one least likely to spoil another's chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Turn {
    AtSite,
    /// With the number of other actions whose precondition it can break.
    Plain(usize),
    OnLeg,
    RaisesRate,
    LowersRate,
}

/// The counts alone, which every order may use.
pub fn plain(counting: &Counting, counted: &Counted, solution: &Solution) -> Vec<Batch> {
    let used: Vec<(OperatorId, usize)> = runs(counting, &counted.tally, solution).collect();
    let at_sites: FxHashSet<OperatorId> =
        counting.sites.iter().flat_map(|site| site.operators.clone()).collect();
    let rates: FxHashSet<VariableId> = used.iter().filter_map(|&(id, _)| counting.rate(id)).collect();
    let mut needed_by = FxHashMap::<_, usize>::default();
    for literal in used.iter().flat_map(|&(id, _)| &counting.operators[id].literals) {
        *needed_by.entry(*literal).or_default() += 1;
    }
    let turn = |id: OperatorId| {
        let operator = &counting.operators[id];
        match operator.updates.iter().find(|update| rates.contains(&update.variable)) {
            Some(update) if update.change.constant.is_positive() => Turn::RaisesRate,
            Some(_) => Turn::LowersRate,
            None if at_sites.contains(&id) => Turn::AtSite,
            None => Turn::Plain(operator.breaks.iter().map(|lost| needed_by[lost] - 1).sum()),
        }
    };
    let batch = |(id, count)| Batch {
        action: counting.operators[id].action,
        count,
        rate: None,
        leg: None,
        turn: turn(id),
    };
    used.into_iter().map(batch).collect()
}

/// The counts, split by the legs and the rates that the solution chose for them.
pub fn guided(counting: &Counting, counted: &Counted, solution: &Solution) -> Vec<Batch> {
    let paths: Vec<Vec<&Tally>> = counted.routes.iter().map(|route| legs(route, solution)).collect();
    let mut batches = Vec::new();
    for batch in plain(counting, counted, solution) {
        let Some(id) = counting.counters[batch.action] else { continue };
        let moves = |path: &Vec<&Tally>| path.iter().any(|leg| whole(solution, &leg.count(id)) > 0);
        let Some(route) = paths.iter().position(moves) else {
            batches.extend(by_rate(counting, (id, batch), &counted.tally, solution));
            continue;
        };
        for (leg, tally) in paths[route].iter().enumerate() {
            let (count, turn) = (whole(solution, &tally.count(id)), batch.turn.max(Turn::OnLeg));
            let part = Batch { count, leg: Some((route, leg)), turn, ..batch.clone() };
            batches.extend(by_rate(counting, (id, part), tally, solution));
        }
    }
    batches.retain(|batch| batch.count > 0);
    batches
}

/// The actions that run, and how often.
pub fn runs<'a>(
    counting: &'a Counting,
    tally: &'a Tally,
    solution: &'a Solution,
) -> impl Iterator<Item = (OperatorId, usize)> + 'a {
    let counts = tally.counts().map(|(id, count)| (id, whole(solution, count)));
    counts.filter(|&(id, count)| count > 0 && !counting.operators[id].conditional)
}

/// The legs that the solution takes, in order.
fn legs<'a>(route: &'a Route, solution: &Solution) -> Vec<&'a Tally> {
    let next = |&from: &usize| {
        let leaving = route.legs.range((from, 0)..(from + 1, 0));
        leaving.filter(|&(_, &taken)| solution.value(taken) > 0.5).map(|(leg, _)| leg.1).next()
    };
    let waypoints = std::iter::successors(Some(0), next).skip(1).take(route.waypoints.len());
    waypoints.map(|waypoint| &route.waypoints[waypoint].arrival).collect()
}

/// Splits runs between the two values of their rate that lie around the average in the solution.
fn by_rate(
    counting: &Counting,
    (id, batch): (OperatorId, Batch),
    tally: &Tally,
    solution: &Solution,
) -> Vec<Batch> {
    let split = || {
        let rate = counting.rate(id).filter(|_| batch.count > 0)?;
        let grid = counting.ranges.lattice().variable(rate).filter(|grid| grid.step.is_positive())?;
        // Sums are measured from the initial value, which is the grid's offset.
        let steps = (solution.value_of(tally.sum(id, rate)?) / &grid.step).float().round() as i64;
        let count = i64::try_from(batch.count).ok()?;
        let (low, higher) = (steps.div_euclid(count), steps.rem_euclid(count) as usize);
        let at = |level: Number, count| Batch {
            count,
            rate: Some((rate, &grid.offset + &grid.step * level)),
            ..batch.clone()
        };
        Some(vec![at(low.into(), batch.count - higher), at(Number::from(low) + Number::ONE, higher)])
    };
    split().unwrap_or_else(|| vec![batch.clone()])
}
