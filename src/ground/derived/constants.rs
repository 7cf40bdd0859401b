//! Derived facts that have the same value in every state.
//!
//! A component's bodies are monotone in its own facts. So its least fixed point in any state lies between
//! two others: that in which every test from outside fails, and that in which every one succeeds.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Definitions, Replacements, retire, substitute_in_actions, substituted};
use crate::ground::explore::Explored;
use crate::ground::instantiate::Instantiator;
use crate::ground::simplify::{constant, simplified};
use crate::limits::Stop;
use crate::pddl::Meter;
use crate::task::{Condition, FactId};

/// For each fact of a component, those of it whose bodies read that fact.
type Readers = FxHashMap<FactId, Vec<FactId>>;

impl Definitions {
    /// Afterwards no body and no action reads such a fact, and `world` folds it like a static one.
    pub fn fold_constants(&mut self, world: &mut Instantiator, found: &mut Explored) -> Result<(), Stop> {
        let mut constants = Replacements::default();
        for component in self.components(self.0.keys().copied(), &mut world.meter)? {
            self.substitute(&component, &constants, &mut world.meter)?;
            let mut readers: Readers = component.iter().map(|&fact| (fact, Vec::new())).collect();
            for &reader in &component {
                for read in self.read_by(&self.0[&reader]) {
                    readers.entry(read).and_modify(|list| list.push(reader));
                }
            }
            let certain = self.fixed_point(&component, &readers, false, &mut world.meter)?;
            let possible = self.fixed_point(&component, &readers, true, &mut world.meter)?;
            for &fact in &component {
                let value = certain.contains(&fact);
                if value == possible.contains(&fact) {
                    self.0.remove(&fact);
                    constants.insert(fact, constant(value));
                    retire(world, fact, value);
                }
            }
            self.substitute(&component, &constants, &mut world.meter)?;
        }
        if constants.is_empty() { Ok(()) } else { substitute_in_actions(found, &constants, &mut world.meter) }
    }

    fn substitute(
        &mut self,
        facts: &[FactId],
        constants: &Replacements,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        for fact in facts {
            meter.tick()?;
            if let Some(body) = self.0.get_mut(fact) {
                *body = simplified(substituted(body, constants));
            }
        }
        Ok(())
    }

    /// The facts of the component that are derived if every test of anything else gives `outside`.
    fn fixed_point(
        &self,
        component: &[FactId],
        readers: &Readers,
        outside: bool,
        meter: &mut Meter,
    ) -> Result<FxHashSet<FactId>, Stop> {
        let mut derived = FxHashSet::default();
        let mut queue: VecDeque<FactId> = component.iter().copied().collect();
        let mut queued: FxHashSet<FactId> = component.iter().copied().collect();
        while let Some(fact) = queue.pop_front() {
            meter.tick()?;
            queued.remove(&fact);
            let truth = |read| readers.contains_key(&read).then(|| derived.contains(&read));
            if !derived.contains(&fact) && holds(&self.0[&fact], &truth, outside) {
                derived.insert(fact);
                queue.extend(readers[&fact].iter().filter(|&&reader| queued.insert(reader)));
            }
        }
        Ok(derived)
    }
}

/// `truth` knows the facts of the component, which are never negated in it.
fn holds(body: &Condition, truth: &impl Fn(FactId) -> Option<bool>, outside: bool) -> bool {
    (outside || body.comparisons.is_empty())
        && body.literals.iter().all(|literal| truth(literal.fact).unwrap_or(outside))
        && body
            .disjunctions
            .iter()
            .all(|branches| branches.iter().any(|branch| holds(branch, truth, outside)))
}
