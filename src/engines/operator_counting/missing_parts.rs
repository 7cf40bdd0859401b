//! What a counting solution overlooks: the parts of the model that are left out until they matter.

use rustc_hash::FxHashSet;

use super::batches::runs;
use crate::encoding::operator_counting::{Counted, Counting, Deadline, DeadlineId, Site, SiteId};
use crate::limits::Stop;
use crate::milp::Solution;
use crate::run::RunContext;
use crate::task::{ActionId, Condition, Exact, Linear, Number, Relation, State, Task};

/// Routes grow with the square of their sites. This bounds the columns of all their legs.
const MAX_ROUTE_COLUMNS: usize = 12_000;

/// In steps of an expression: what a solution may miss `≥ 0` by, and what it needs for `> 0`. They only decide
/// when a disjunction joins the model.
const SIMPLEX_ERROR: f64 = 1e-6;
const LEAST_EXCESS: f64 = 1e-9;

/// The positions of the goal's disjunctions whose comparisons the net changes all break.
pub fn broken_disjunctions(
    task: &Task,
    counting: &Counting,
    counted: &Counted,
    solution: &Solution,
) -> Vec<usize> {
    let mut values = task.initial.values.clone();
    for variable in task.variables.ids() {
        values[variable] += solution.value_of(&counted.tally.change(counting, &variable.into()));
    }
    let at_end = |side: &Linear| {
        let step = counting.ranges.lattice().of(side).map(|grid| grid.step).filter(Exact::is_positive);
        (side.value(&values) / step.unwrap_or(Number::ONE)).float()
    };
    let disjunctions = counting.goal.disjunctions.iter().enumerate();
    disjunctions
        .filter(|(_, branches)| !branches.iter().any(|b| may_hold(b, &at_end)))
        .map(|(at, _)| at)
        .collect()
}

fn may_hold(condition: &Condition, at_end: &dyn Fn(&Linear) -> f64) -> bool {
    let least = |relation| if relation == Relation::Above { LEAST_EXCESS } else { -SIMPLEX_ERROR };
    condition
        .comparisons
        .iter()
        .all(|comparison| at_end(&comparison.expression) >= least(comparison.relation))
        && condition
            .disjunctions
            .iter()
            .all(|branches| branches.iter().any(|branch| may_hold(branch, at_end)))
}

/// Deadlines that the net changes go past, although an operator that needs them runs.
pub fn missed_deadlines(
    task: &Task,
    counting: &Counting,
    counted: &Counted,
    solution: &Solution,
) -> Vec<DeadlineId> {
    let used: FxHashSet<_> = runs(counting, &counted.tally, solution).map(|(id, _)| id).collect();
    let is_missed = |Deadline { side, needers, floor }: &Deadline| {
        let at_end =
            || side.value(&task.initial.values) + solution.value_of(&counted.tally.change(counting, side));
        needers.iter().any(|id| used.contains(id)) && at_end() < *floor
    };
    counting.deadlines.entries().filter(|entry| is_missed(entry.1)).map(|entry| entry.0).collect()
}

/// Whether the counts put more into some load than it can hold at once.
pub fn overloads(counting: &Counting, counted: &Counted, solution: &Solution) -> bool {
    let mut intakes = counting.writers.map(|_| Number::ZERO);
    for (id, count) in runs(counting, &counted.tally, solution) {
        let operator = &counting.operators[id];
        for update in &operator.updates {
            let most = operator.most_gain(&update.variable.into()).filter(Exact::is_positive);
            intakes[update.variable] += most.unwrap_or_default() * Number::from(count);
        }
    }
    let mut filled = intakes.entries().filter(|entry| entry.1.is_positive());
    filled.any(|(load, intake)| counting.capacity(load).is_some_and(|capacity| *intake > capacity))
}

/// Sites to put on routes, after an order got only as far as `tried`. They are the one that it missed by
/// most, and those that could stand in for it. Sites that are single points are rarely passed by luck,
/// so they all come at once.
pub async fn missed_sites(
    context: &RunContext,
    counting: &Counting,
    (counted, solution): (&Counted, &Solution),
    tried: &[ActionId],
    routed: &[SiteId],
) -> Result<Vec<SiteId>, Stop> {
    let task = context.task();
    let ran: FxHashSet<ActionId> = tried.iter().copied().collect();
    let skipped: FxHashSet<_> = runs(counting, &counted.tally, solution)
        .map(|(id, _)| id)
        .filter(|&id| !ran.contains(&counting.operators[id].action))
        .collect();
    let unrouted = || counting.sites.entries().filter(|(id, _)| !routed.contains(id));
    let mut missed: Vec<(SiteId, Number)> = unrouted()
        .filter(|(_, site)| site.operators.iter().any(|id| skipped.contains(id)))
        .map(|(id, site)| (id, shortfall(site, &task.initial)))
        .collect();
    let mut state = task.initial.clone();
    for &action in if missed.is_empty() { &[] } else { tried } {
        context.pause().await;
        task.apply(&task.actions[action], &mut state);
        missed
            .iter_mut()
            .for_each(|(id, least)| *least = shortfall(&counting.sites[*id], &state).min(least.clone()));
    }
    let Some((worst, _)) = missed.into_iter().max_by(|a, b| a.1.cmp(&b.1)) else { return Ok(Vec::new()) };
    let worst = &counting.sites[worst];

    let made: FxHashSet<_> = worst.operators.iter().flat_map(|&id| &counting.operators[id].makes).collect();
    let stands_in = |site: &Site| {
        site.operators.iter().flat_map(|&id| &counting.operators[id].makes).any(|l| made.contains(l))
    };
    let joins =
        |site: &Site| std::ptr::eq(site, worst) || stands_in(site) || (is_point(worst) && is_point(site));
    let more: Vec<SiteId> = unrouted().filter(|(_, site)| joins(site)).map(|(id, _)| id).collect();
    let fits = route_columns(counting, &[routed, &more].concat()) <= MAX_ROUTE_COLUMNS;
    Ok(if fits { more } else { Vec::new() })
}

/// How far a state is from a site.
fn shortfall(site: &Site, state: &State) -> Number {
    site.inequalities.iter().map(|side| -side.value(&state.values)).max().unwrap_or_default()
}

/// Whether the site fixes an expression to one value.
fn is_point(site: &Site) -> bool {
    site.inequalities.iter().any(|side| site.inequalities.contains(&side.negated()))
}

fn route_columns(counting: &Counting, sites: &[SiteId]) -> usize {
    let legs_from = |site: &Site| {
        let others = sites.iter().filter(|&&other| counting.sites[other].mover == site.mover).count();
        (others + 1) * site.variables.iter().map(|&variable| counting.writers[variable].len()).sum::<usize>()
    };
    sites.iter().map(|&site| legs_from(&counting.sites[site])).sum()
}
