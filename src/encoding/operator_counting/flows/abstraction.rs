//! The task as one vehicle sees it: an explicit graph of its places and loads, which every plan walks through.

use rustc_hash::FxHashMap;

use super::labels::{Label, LabelId, Rule, labels};
use super::shortcuts;
use super::vehicles::Vehicle;
use crate::encoding::operator_counting::Counting;
use crate::limits::{Limits, Stop};
use crate::task::{Exact, FactId, IdVec, Linear, Number, Task, VariableId};

/// A graph with more nodes than this, before shortcuts, is given up.
const MAX_NODES: usize = 4_000;

/// What a vehicle's facts and variables are.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Node {
    pub place: Option<FactId>,
    pub values: Vec<Number>,
}

pub struct Arc {
    pub from: usize,
    /// Inner labels, which run first.
    pub approach: Vec<LabelId>,
    /// The label that runs then, and the node that it leads to. With none, the plan ends.
    pub step: Option<(LabelId, usize)>,
}

/// Node 0 is the initial state.
pub struct Abstraction {
    pub vehicle: Vehicle,
    pub labels: IdVec<LabelId, Label>,
    pub nodes: Vec<Node>,
    /// Sorted by where they start.
    pub arcs: Vec<Arc>,
}

impl Abstraction {
    /// `None` if the graph is too large.
    pub fn new(
        vehicle: Vehicle,
        counting: &Counting,
        task: &Task,
        limits: &Limits,
    ) -> Result<Option<Self>, Stop> {
        let labels: IdVec<LabelId, Label> = labels(&vehicle, counting, task).into_iter().collect();
        let goal = &counting.goal;
        let sides = goal.comparisons.iter().map(|comparison| &comparison.expression);
        let finish = Rule {
            literals: goal.literals.iter().copied().filter(|l| vehicle.has_fact(l.fact)).collect(),
            inequalities: sides.filter(|side| vehicle.decides(side)).cloned().collect(),
            destination: None,
            updates: Vec::new(),
        };
        let start = Node {
            place: vehicle.facts.iter().copied().find(|&fact| task.initial.facts[fact]),
            values: vehicle.variables.iter().map(|&variable| task.initial.values[variable].clone()).collect(),
        };
        let mut known: FxHashMap<Node, usize> = [(start.clone(), 0)].into_iter().collect();
        let (mut nodes, mut arcs, mut values) = (vec![start], Vec::new(), task.initial.values.clone());
        for from in 0.. {
            limits.check()?;
            let Some(node) = nodes.get(from).cloned() else { break };
            if nodes.len() > MAX_NODES {
                return Ok(None);
            }
            vehicle.variables.iter().zip(&node.values).for_each(|(&v, value)| values[v] = value.clone());
            if applies(&finish, &node, &values) {
                arcs.push(Arc { from, approach: Vec::new(), step: None });
            }
            for (id, label) in labels.entries().filter(|(_, label)| applies(&label.rule, &node, &values)) {
                let next = successor(&vehicle, &label.rule, &node, &values);
                let mut pairs = vehicle.variables.iter().zip(&next.values);
                if pairs.all(|(&variable, value)| counting.ranges.variable(variable).contains(value)) {
                    let to = *known.entry(next).or_insert_with_key(|next| {
                        nodes.push(next.clone());
                        nodes.len() - 1
                    });
                    arcs.push(Arc { from, approach: Vec::new(), step: Some((id, to)) });
                }
            }
        }
        let mut abstraction = Self { vehicle, labels, nodes, arcs };
        shortcuts::take_if_fewer(&mut abstraction, counting, limits)?;
        Ok(Some(abstraction))
    }

    pub fn follows(&self, variable: VariableId) -> bool {
        self.vehicle.variables.contains(&variable)
    }

    /// A node's values without the loads.
    pub fn point(&self, node: usize) -> Vec<&Number> {
        let values = self.vehicle.variables.iter().zip(&self.nodes[node].values);
        values.filter(|pair| !self.vehicle.loads.contains(pair.0)).map(|pair| pair.1).collect()
    }

    /// The arcs that start at a node.
    pub fn arcs_from(&self, node: usize) -> std::ops::Range<usize> {
        self.arcs.partition_point(|arc| arc.from < node)..self.arcs.partition_point(|arc| arc.from <= node)
    }
}

impl Arc {
    /// All that runs on it, in order.
    pub fn labels(&self) -> impl Iterator<Item = LabelId> + '_ {
        self.approach.iter().copied().chain(self.step.map(|step| step.0))
    }

    pub fn to(&self) -> Option<usize> {
        self.step.map(|step| step.1)
    }
}

/// `values` has the node's.
fn applies(rule: &Rule, node: &Node, values: &IdVec<VariableId, Number>) -> bool {
    let holds = |side: &Linear| !side.value(values).is_negative();
    rule.literals.iter().all(|literal| (node.place == Some(literal.fact)) == literal.value)
        && rule.inequalities.iter().all(holds)
}

fn successor(vehicle: &Vehicle, rule: &Rule, node: &Node, values: &IdVec<VariableId, Number>) -> Node {
    let after = |&variable: &VariableId| match rule.updates.iter().find(|update| update.variable == variable)
    {
        Some(update) => &values[variable] + update.change.value(values),
        None => values[variable].clone(),
    };
    Node { place: rule.destination.or(node.place), values: vehicle.variables.iter().map(after).collect() }
}
