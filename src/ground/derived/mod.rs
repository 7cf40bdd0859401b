//! Ground derived facts → constants, conditions or axioms.
//!
//! The rules that survive exploration give each derived fact one body. Facts that have one value in every
//! state are folded first ([`constants`]), which settles all recursion over static facts. If the rest is
//! acyclic and small enough, it is written into the actions and the goal ([`unfold`]), and no engine sees
//! it. Otherwise it stays in the task, as [`axioms`].

mod axioms;
mod constants;
mod unfold;

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

pub use self::axioms::add_axioms;
use super::effects::finish;
use super::explore::Explored;
use super::instantiate::{Instantiator, demand};
use super::knowledge::AtomId;
use super::simplify::simplified;
use crate::limits::Stop;
use crate::pddl::Meter;
use crate::task::{Action, Condition, ConditionalEffect, FactId};

/// The body of each derived fact that may change, over provisional numbers.
pub struct Definitions(BTreeMap<FactId, Condition>);

/// Conditions to put in the place of facts.
type Replacements = FxHashMap<FactId, Condition>;

impl Definitions {
    /// Takes the instances of rules out of the actions.
    pub fn gather(world: &mut Instantiator, found: &mut Explored) -> Result<Self, Stop> {
        let (task, knowledge) = (world.task, &world.knowledge);
        let mut branches: BTreeMap<FactId, Vec<Condition>> = BTreeMap::new();
        for (atom, status) in knowledge.status.entries() {
            if status.flips && task.symbols[knowledge.atoms.get(atom).0].is_derived() {
                branches.insert(atom.fact(), Vec::new());
            }
        }
        for instance in found.actions.ids().filter(|&id| task.rule(found.instances.table.get(id).0).is_some())
        {
            // A rule that requires its own head has lost its effect.
            if let Some(rule) = found.actions[instance].take()
                && let Some(&head) = rule.effect.adds.first()
            {
                branches.entry(head).or_default().push(rule.precondition);
            }
        }
        let mut bodies = BTreeMap::new();
        for (head, branches) in branches {
            world.meter.tick()?;
            bodies.insert(head, simplified(Condition::any(branches)));
        }
        Ok(Self(bodies))
    }

    /// The derived facts that a condition reads.
    fn read_by<'c>(&'c self, condition: &'c Condition) -> impl Iterator<Item = FactId> + 'c {
        condition.all_literals().map(|literal| literal.fact).filter(|fact| self.0.contains_key(fact))
    }

    /// The strongly connected components of the facts that the roots depend on, each after those that it reads.
    fn components(
        &self,
        roots: impl Iterator<Item = FactId>,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<FactId>>, Stop> {
        let (mut graph, mut nodes) = (DiGraph::<FactId, ()>::new(), FxHashMap::default());
        for root in roots {
            nodes.entry(root).or_insert_with(|| graph.add_node(root));
        }
        let mut pending: Vec<_> = graph.node_indices().collect();
        while let Some(reader) = pending.pop() {
            for fact in self.read_by(&self.0[&graph[reader]]) {
                meter.tick()?;
                let read = *nodes.entry(fact).or_insert_with(|| {
                    let node = graph.add_node(fact);
                    pending.push(node);
                    node
                });
                graph.add_edge(reader, read, ());
            }
        }
        let facts = |component: Vec<_>| component.into_iter().map(|node| graph[node]).collect();
        Ok(kosaraju_scc(&graph).into_iter().map(facts).collect())
    }
}

/// Takes a derived fact out of the task. No condition may read it any more.
fn retire(world: &mut Instantiator, fact: FactId, value: bool) {
    let status = &mut world.knowledge.status[AtomId::of(fact)];
    (status.flips, status.initially) = (false, value);
}

/// The condition with each fact that has a replacement written out.
fn substituted(condition: &Condition, replacements: &Replacements) -> Condition {
    let mut result = Condition { comparisons: condition.comparisons.clone(), ..Condition::default() };
    for &literal in &condition.literals {
        match replacements.get(&literal.fact) {
            Some(body) if literal.value => demand(&mut result, body.clone()),
            Some(body) => demand(&mut result, body.negated()),
            None => result.literals.push(literal),
        }
    }
    for branches in &condition.disjunctions {
        demand(&mut result, Condition::any(branches.iter().map(|branch| substituted(branch, replacements))));
    }
    result
}

/// Drops the actions that then cannot run.
fn substitute_in_actions(
    found: &mut Explored,
    replacements: &Replacements,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let is_affected = |action: &mut Box<Action>| {
        action
            .conditions()
            .flat_map(Condition::all_literals)
            .any(|literal| replacements.contains_key(&literal.fact))
    };
    for slot in found.actions.iter_mut() {
        meter.tick()?;
        let Some(action) = slot.take_if(is_affected) else { continue };
        let precondition = simplified(substituted(&action.precondition, replacements));
        let mut branches = vec![ConditionalEffect { condition: Condition::default(), effect: action.effect }];
        for ConditionalEffect { condition, effect } in action.conditional {
            branches.push(ConditionalEffect { condition: substituted(&condition, replacements), effect });
        }
        *slot = (!precondition.is_false()).then(|| Box::new(finish(precondition, branches)));
    }
    Ok(())
}
