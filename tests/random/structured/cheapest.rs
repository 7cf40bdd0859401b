//! The true cost of a task with no negative cost, by Dijkstra's algorithm in exact numbers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::tasks::{Number, Truth, World};

/// A task that needs more is drawn again. Small tasks keep both the oracle and the planner quick.
const MAX_STATES: usize = 400;

/// Unlike a graph that was cut off, it gives the whole truth or none.
pub fn cheapest(world: &World) -> Option<Truth> {
    let (mut states, mut costs) = (vec![world.initial.clone()], vec![Number::ZERO]);
    let mut indices = FxHashMap::from_iter([(world.initial.clone(), 0)]);
    let mut open = BinaryHeap::from([Reverse((Number::ZERO, 0))]);
    while let Some(Reverse((spent, index))) = open.pop() {
        if spent > costs[index] {
            continue;
        }
        if world.goal.holds(&states[index]) {
            return Some(Truth::Cost(spent));
        }
        if states.len() > MAX_STATES {
            return None;
        }
        for action in &world.actions {
            let Some((next, cost)) = world.apply(action, &states[index]) else { continue };
            assert!(cost >= Number::ZERO, "{} has a negative cost", action.name);
            let total = cost + &spent;
            let reached = match indices.entry(next) {
                Entry::Occupied(known) if costs[*known.get()] <= total => continue,
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    states.push(new.key().clone());
                    costs.push(Number::ZERO);
                    *new.insert(states.len() - 1)
                }
            };
            costs[reached] = total.clone();
            open.push(Reverse((total, reached)));
        }
    }
    Some(Truth::NoPlan)
}
