//! Flows: the counts as a walk through each vehicle's places and loads.
//!
//! The state equation lets a cart carry all its goods in one trip, since it sees the place and the load apart.
//! An [`Abstraction`] sees them together. A plan walks through it from the start to a goal, so its arcs carry one
//! unit of flow that way, and some cycles. The runs of an action are the flow on the arcs that it is part of.

mod abstraction;
mod labels;
mod shortcuts;
mod vehicles;

pub use abstraction::Abstraction;

use super::{Block, Counting, Tally};
use crate::analysis::Interval;
use crate::limits::{Limits, Stop};
use crate::milp::{Column, Expression, Family};
use crate::sorting::Arrange;
use crate::task::{Number, Task};

/// The graphs of all vehicles together have at most this many arcs, each of which is a column.
const MAX_ARCS: usize = 8_000;

const FLOWS: Family = Family {
    key: "count_flow",
    paper: "",
    purpose: "The actions take each vehicle through its places and loads, and it leaves each as often as it arrives.",
};
const ATTACHED: Family = Family {
    key: "count_attached",
    paper: "",
    purpose: "A vehicle does nothing among places and loads that it never gets to.",
};

/// Some nodes of one abstraction, without its start.
#[derive(Clone, PartialEq, Eq)]
pub struct Island {
    pub abstraction: usize,
    pub has_node: Vec<bool>,
}

impl Counting {
    /// The abstractions of those vehicles that are small enough.
    pub fn abstractions(&self, task: &Task, limits: &Limits) -> Result<Vec<Abstraction>, Stop> {
        let (mut abstractions, mut arcs) = (Vec::new(), 0);
        for vehicle in vehicles::find(self, task, limits)? {
            let Some(abstraction) = Abstraction::new(vehicle, self, task, limits)? else { break };
            arcs += abstraction.arcs.len();
            if arcs > MAX_ARCS {
                break;
            }
            abstractions.push(abstraction);
        }
        Ok(abstractions)
    }
}

impl Block<'_> {
    /// Gives the flow on each arc of each abstraction.
    pub(super) fn vehicles_make_walks(&mut self, tally: &Tally) -> Result<Vec<Vec<Column>>, Stop> {
        let mut flows = Vec::new();
        for graph in self.parts.abstractions.iter() {
            self.limits.check()?;
            let flow: Vec<Column> = (graph.arcs.iter().enumerate())
                .map(|(at, _)| {
                    self.column(Interval::up_to(None), true, &|c| format!("#[{}]", c.arc_name(graph, at)))
                })
                .collect();
            self.flow_is_conserved(graph, &flow);
            self.flow_makes_the_counts(graph, &flow, tally);
            flows.push(flow);
        }
        self.pool_trips(&flows);
        for island in &self.parts.islands {
            self.island_is_entered(island, &flows[island.abstraction]);
        }
        Ok(flows)
    }

    /// Vehicles on one map can stand in for each other, so the solver also gets totals over all of them: of the
    /// arrivals at each point, and of the trips between two points. The second row of each keeps it from presolve.
    fn pool_trips(&mut self, flows: &[Vec<Column>]) {
        let mut trips = Vec::new();
        for (number, graph) in self.parts.abstractions.iter().enumerate() {
            for (at, arc) in graph.arcs.iter().enumerate().filter(|entry| !entry.1.approach.is_empty()) {
                let Some(to) = arc.to().map(|to| graph.point(to)).filter(|to| !to.is_empty()) else {
                    continue;
                };
                let from = graph.point(arc.from);
                let ends = if from < to { vec![from, to.clone()] } else { vec![to.clone(), from] };
                trips.extend([(ends, number, at), (vec![to], number, at)]);
            }
        }
        trips.arrange();
        for alike in trips.chunk_by(|a, b| a.0 == b.0) {
            let (_, number, first) = alike[0];
            let graph = &self.parts.abstractions[number];
            let name = |c: &Counting| format!("trips like {}", c.arc_name(graph, first));
            let total = self.column(Interval::up_to(None), true, &|c| format!("#[{}]", name(c)));
            let all = Expression::total(alike.iter().map(|&(_, number, at)| flows[number][at]));
            self.row(&FLOWS, all.equal_to(total), &|c| format!("{} are counted together", name(c)));
            self.row(&FLOWS, Expression::from(flows[number][first]).at_most(total), &|c| {
                format!("{} include that one", name(c))
            });
        }
    }

    /// `out − in` is 1 at the start, and 0 at every other node.
    fn flow_is_conserved(&mut self, graph: &Abstraction, flow: &[Column]) {
        let mut terms = vec![Vec::new(); graph.nodes.len()];
        for (arc, &column) in graph.arcs.iter().zip(flow) {
            terms[arc.from].push((column, Number::ONE));
            arc.to().into_iter().for_each(|to| terms[to].push((column, Number::NEG_ONE)));
        }
        for (node, terms) in terms.into_iter().enumerate() {
            let outflow = Expression::new(terms, Number::ZERO);
            self.row(&FLOWS, outflow.equal_to(i32::from(node == 0)), &|c| match node {
                0 => format!(
                    "the plan starts from {}, and so leaves it once more than it returns",
                    c.node_name(graph, 0)
                ),
                _ => format!(
                    "the plan leaves {}, or ends there, as often as it arrives",
                    c.node_name(graph, node)
                ),
            });
        }
    }

    /// `Σ n_a` over a label's actions is the flow on its arcs. Arcs that run the same actions get a total of their
    /// own, which the solver does better to branch on than on one load's share.
    fn flow_makes_the_counts(&mut self, graph: &Abstraction, flow: &[Column], tally: &Tally) {
        let mut terms = graph.labels.map(|_| Vec::new());
        for (at, arc) in graph.arcs.iter().enumerate() {
            arc.step.iter().for_each(|step| terms[step.0].push((flow[at], Number::ONE)));
        }
        let approach = |at: usize| &graph.arcs[at].approach;
        let mut trips: Vec<usize> = (0..flow.len()).filter(|&at| !approach(at).is_empty()).collect();
        trips.arrange_by_key(|&at| approach(at));
        for arcs in trips.chunk_by(|&a, &b| approach(a) == approach(b)) {
            let name = |c: &Counting| format!("the way of {}", c.arc_name(graph, arcs[0]));
            let total = self.column(Interval::up_to(None), true, &|c| format!("#[{}]", name(c)));
            self.row(&FLOWS, Expression::total(arcs.iter().map(|&at| flow[at])).equal_to(total), &|c| {
                format!("all that takes {} is counted together", name(c))
            });
            approach(arcs[0]).iter().for_each(|&label| terms[label].push((total, Number::ONE)));
        }
        for (id, label) in graph.labels.entries() {
            let runs: Expression = label.operators.iter().map(|&operator| tally.count(operator)).sum();
            let carried = Expression::new(std::mem::take(&mut terms[id]), Number::ZERO);
            self.row(&FLOWS, runs.equal_to(carried), &|c| {
                format!("each run of {} has its place and its load", c.class_name(&label.operators))
            });
        }
    }

    /// `cost of the arcs from the island ≤ budget · flow into it`. With no budget, no row.
    fn island_is_entered(&mut self, Island { abstraction, has_node }: &Island, flow: &[Column]) {
        let (counting, graph) = (self.counting, &self.parts.abstractions[*abstraction]);
        let Some(budget) = self.parts.budget.as_ref().filter(|_| counting.has_nonnegative_costs) else {
            return;
        };
        debug_assert!(!has_node[0]);
        let least_costs = graph.labels.map(|label| {
            let operators = label.operators.iter().map(|&id| &counting.operators[id]);
            operators.filter_map(|operator| operator.least(&operator.cost)).min().unwrap_or_default()
        });
        let mut terms = Vec::new();
        for (arc, &column) in graph.arcs.iter().zip(flow) {
            if has_node[arc.from] {
                terms.push((column, arc.labels().fold(Number::ZERO, |sum, label| sum - &least_costs[label])));
            } else if arc.to().is_some_and(|to| has_node[to]) {
                terms.push((column, budget.clone()));
            }
        }
        let member = has_node.iter().position(|&is_in| is_in).unwrap_or_default();
        self.row(&ATTACHED, Expression::new(terms, Number::ZERO).at_least(0), &|c| {
            format!("a round trip through {} needs a way there", c.node_name(graph, member))
        });
    }
}
