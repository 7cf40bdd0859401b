//! Leaving out the nodes that a vehicle only passes through, such as the empty cells of a grid.
//!
//! Between two actions that the rest of the task can see, only inner ones move the vehicle, and nothing else
//! reads it. A cheapest path between the same two nodes can take their place in any plan. So some optimal plan
//! takes only such paths, and each becomes one arc, with the action that follows it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::abstraction::{Abstraction, Arc};
use super::labels::LabelId;
use crate::encoding::operator_counting::Counting;
use crate::limits::{Limits, Stop};
use crate::task::{Condition, Number};

pub fn take_if_fewer(graph: &mut Abstraction, counting: &Counting, limits: &Limits) -> Result<(), Stop> {
    if !may_end_anywhere_in_goal(graph, &counting.goal) {
        return Ok(());
    }
    let (mut kept, mut arcs) = (vec![0], Vec::new());
    let mut numbers: FxHashMap<usize, usize> = [(0, 0)].into_iter().collect();
    for from in 0.. {
        limits.check()?;
        let Some(&source) = kept.get(from) else { break };
        let mut has_end = false;
        let paths = Paths::new(graph, counting, source);
        for arc in paths.nearest_first.iter().flat_map(|&node| &graph.arcs[graph.arcs_from(node)]) {
            let step = match arc.step {
                Some((label, _)) if graph.labels[label].is_inner => continue,
                None if std::mem::replace(&mut has_end, true) => continue,
                None => None,
                Some((label, to)) => {
                    let to = *numbers.entry(to).or_insert_with(|| {
                        kept.push(to);
                        kept.len() - 1
                    });
                    Some((label, to))
                }
            };
            arcs.push(Arc { from, approach: paths.to(arc.from), step });
        }
        if arcs.len() >= graph.arcs.len() {
            return Ok(());
        }
    }
    graph.nodes = kept.into_iter().map(|node| graph.nodes[node].clone()).collect();
    graph.arcs = arcs;
    Ok(())
}

/// Whether the graph's own test of the goal is all that the goal asks of the vehicle.
fn may_end_anywhere_in_goal(graph: &Abstraction, goal: &Condition) -> bool {
    let mut rest = goal.clone();
    rest.literals.clear();
    rest.comparisons.retain(|comparison| !graph.vehicle.decides(&comparison.expression));
    !graph.vehicle.occurs_in(&rest)
}

/// The cheapest paths of inner labels from one node, by Dijkstra's algorithm.
struct Paths {
    nearest_first: Vec<usize>,
    /// The last arc into each node but the source, as its start and its label.
    arrivals: FxHashMap<usize, Option<(usize, LabelId)>>,
}

impl Paths {
    fn new(graph: &Abstraction, counting: &Counting, source: usize) -> Self {
        let mut paths = Self { nearest_first: Vec::new(), arrivals: FxHashMap::default() };
        // Of paths that cost the same, the one with fewer actions comes first.
        let mut queue = BinaryHeap::from([Reverse((Number::ZERO, 0usize, source, None))]);
        while let Some(Reverse((cost, length, node, arrival))) = queue.pop() {
            if paths.arrivals.contains_key(&node) {
                continue;
            }
            paths.arrivals.insert(node, arrival);
            paths.nearest_first.push(node);
            for (id, to) in graph.arcs[graph.arcs_from(node)].iter().filter_map(|arc| arc.step) {
                let label = &graph.labels[id];
                if label.is_inner && !paths.arrivals.contains_key(&to) {
                    let price = &counting.operators[label.operators[0]].cost.constant;
                    queue.push(Reverse((&cost + price, length + 1, to, Some((node, id)))));
                }
            }
        }
        paths
    }

    fn to(&self, mut node: usize) -> Vec<LabelId> {
        let mut path = Vec::new();
        while let Some((before, label)) = self.arrivals[&node] {
            path.push(label);
            node = before;
        }
        path.reverse();
        path
    }
}
