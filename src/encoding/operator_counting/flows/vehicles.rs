//! Vehicles: what has a place, and loads that change only at its places. The name is our own.
//!
//! A place is a member of a mutex group, or the values of a mover's variables. A load is a variable with few
//! values, which goes both up and down. Any choice here is sound, and a poor one only costs time.

use crate::analysis::mutex_groups;
use crate::encoding::operator_counting::{Counting, Operator, OperatorId};
use crate::limits::{Limits, Stop};
use crate::sorting::Arrange;
use crate::task::{Exact, FactId, Linear, Number, Task, VariableId};

/// A variable with more steps than this between its ends is no load.
const MAX_LOAD_STEPS: u32 = 32;

/// No two vehicles share a fact or a variable.
pub struct Vehicle {
    /// Sorted. Exactly one holds in every reachable state, unless there is none.
    pub facts: Vec<FactId>,
    /// Sorted. Each has two ends and a lattice, and changes by an amount that reads only these.
    pub variables: Vec<VariableId>,
    /// Those of them that are no part of the place.
    pub loads: Vec<VariableId>,
}

impl Counting {
    /// How much a variable can hold, if it can be a load.
    pub fn capacity(&self, variable: VariableId) -> Option<Number> {
        let (span, step) = self.span_and_step(variable)?;
        let can_raise =
            |side: &Linear| self.writers[variable].iter().any(|&id| self.operators[id].can_raise(side));
        let value = Linear::from(variable);
        (span <= step * Number::from(MAX_LOAD_STEPS) && can_raise(&value) && can_raise(&value.negated()))
            .then_some(span)
    }

    /// For a variable that an abstraction can follow by itself.
    fn span_and_step(&self, variable: VariableId) -> Option<(Number, &Number)> {
        let grid = self.ranges.lattice().variable(variable).filter(|grid| grid.step.is_positive())?;
        let range = self.ranges.variable(variable);
        let is_plain = |&id: &OperatorId| {
            let operator = &self.operators[id];
            !operator.conditional && operator.gain(&variable.into()).variables().all(|read| read == variable)
        };
        let span = range.max.as_ref()? - range.min.as_ref()?;
        self.writers[variable].iter().all(is_plain).then_some((span, &grid.step))
    }
}

pub fn find(counting: &Counting, task: &Task, limits: &Limits) -> Result<Vec<Vehicle>, Stop> {
    let mut loads: Vec<VariableId> =
        task.variables.ids().filter(|&v| counting.capacity(v).is_some()).collect();
    let mut vehicles: Vec<Vehicle> = Vec::new();
    let movers = movers(counting);
    loads.retain(|load| !movers.iter().any(|variables| variables.contains(load)));
    let mut take_loads = |is_tied: &dyn Fn(&Operator) -> bool| -> Vec<VariableId> {
        let all_tied =
            |load: VariableId| counting.writers[load].iter().all(|&id| is_tied(&counting.operators[id]));
        loads.extract_if(.., |load| all_tied(*load)).collect()
    };

    for mut variables in movers {
        limits.check()?;
        let tested = |side: &Linear| side.variables().any(|variable| variables.contains(&variable));
        let own = take_loads(&|operator| operator.inequalities.iter().any(tested));
        if !own.is_empty() {
            variables.extend(&own);
            variables.arrange();
            vehicles.push(Vehicle { facts: Vec::new(), variables, loads: own });
        }
    }

    let mut is_unfit = task.facts.map(|_| false);
    for branch in task.actions.iter().flat_map(|action| &action.conditional) {
        branch.effect.adds.iter().chain(&branch.effect.deletes).for_each(|&fact| is_unfit[fact] = true);
    }
    for group in mutex_groups(task, limits)? {
        limits.check()?;
        let facts = group.facts;
        if !group.exactly_one || facts.iter().any(|&fact| is_unfit[fact]) {
            continue;
        }
        let variables = take_loads(&|operator| {
            operator
                .literals
                .iter()
                .any(|literal| literal.value && facts.binary_search(&literal.fact).is_ok())
        });
        if !variables.is_empty() {
            facts.iter().for_each(|&fact| is_unfit[fact] = true);
            vehicles.push(Vehicle { facts, loads: variables.clone(), variables });
        }
    }
    Ok(vehicles)
}

/// The variables of each mover that an abstraction can follow.
fn movers(counting: &Counting) -> Vec<Vec<VariableId>> {
    let mut pairs: Vec<(VariableId, VariableId)> = Vec::new();
    for site in &counting.sites {
        pairs.extend(site.variables.iter().map(|&variable| (site.mover, variable)));
    }
    pairs.arrange();
    pairs.dedup();
    let movers =
        pairs.chunk_by(|a, b| a.0 == b.0).map(|same| same.iter().map(|pair| pair.1).collect::<Vec<_>>());
    movers.filter(|variables| variables.iter().all(|&v| counting.span_and_step(v).is_some())).collect()
}
