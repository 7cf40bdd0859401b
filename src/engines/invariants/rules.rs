//! The view's actions and goal, with comparisons as `C` and numeric effects as `U`.
//!
//! Polyhedra and residues state the numbers in their own ways, and share the logic around them.

use super::view::{View, sorted};
use crate::task::{Condition, Effect, FactId, Literal};

pub struct Test<C> {
    pub literals: Vec<Literal>,
    pub comparisons: Vec<C>,
    pub disjunctions: Vec<Vec<Test<C>>>,
}

pub struct Change<'a, U> {
    pub effect: &'a Effect,
    pub updates: Vec<U>,
}

/// A conditional effect. Both tests may pass, where the condition is partly out of view.
pub struct Branch<'a, C, U> {
    pub when: Test<C>,
    pub unless: Test<C>,
    pub change: Change<'a, U>,
}

pub struct Rule<'a, C, U> {
    pub precondition: Test<C>,
    pub change: Change<'a, U>,
    pub branches: Vec<Branch<'a, C, U>>,
}

pub struct Rules<'a, C, U> {
    pub actions: Vec<Rule<'a, C, U>>,
    pub goal: Test<C>,
}

impl<C> Test<C> {
    fn new(condition: &Condition, comparisons: &impl Fn(&Condition) -> Vec<C>) -> Self {
        let any = |branches: &Vec<Condition>| branches.iter().map(|b| Self::new(b, comparisons)).collect();
        Self {
            literals: condition.literals.clone(),
            comparisons: comparisons(condition),
            disjunctions: condition.disjunctions.iter().map(any).collect(),
        }
    }
}

impl<'a, C, U> Rules<'a, C, U> {
    /// `comparisons` states what follows from a conjunction's own comparisons, leaving its disjunctions aside.
    pub fn new(
        view: &View<'a>,
        comparisons: impl Fn(&Condition) -> Vec<C>,
        updates: impl Fn(&Effect) -> Vec<U>,
    ) -> Self {
        let test = |condition: &Condition| Test::new(condition, &comparisons);
        let change = |effect| Change { effect, updates: updates(effect) };
        let mut actions = Vec::new();
        for action in &view.actions {
            let branches = action.conditional.iter().map(|branch| Branch {
                when: test(&branch.condition),
                unless: test(&branch.condition.negated()),
                change: change(&branch.effect),
            });
            let branches = branches.collect();
            actions.push(Rule {
                precondition: test(&action.precondition),
                change: change(&action.effect),
                branches,
            });
        }
        Self { actions, goal: test(&view.task.goal) }
    }
}

/// The facts that an attempt follows, sorted. A state is known by those of them that hold.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Followed(pub Vec<FactId>);

impl Followed {
    fn follows(&self, fact: FactId) -> bool {
        self.0.binary_search(&fact).is_ok()
    }

    pub fn initial(&self, view: &View) -> Vec<FactId> {
        self.0.iter().copied().filter(|&fact| view.task.initial.facts[fact]).collect()
    }

    pub fn allow(&self, literals: &[Literal], holding: &[FactId]) -> bool {
        literals.iter().all(|l| !self.follows(l.fact) || holding.binary_search(&l.fact).is_ok() == l.value)
    }

    /// Whether the change can be told from none at all.
    pub fn notice<U>(&self, change: &Change<U>) -> bool {
        let mut written = change.effect.adds.iter().chain(&change.effect.deletes);
        !change.updates.is_empty() || written.any(|&fact| self.follows(fact))
    }

    /// Adds win against deletes.
    pub fn after<U>(&self, holding: &[FactId], firing: &[&Change<U>]) -> Vec<FactId> {
        let kept =
            holding.iter().filter(|fact| !firing.iter().any(|change| change.effect.deletes.contains(fact)));
        let added = firing.iter().flat_map(|change| &change.effect.adds).filter(|&&fact| self.follows(fact));
        sorted(kept.chain(added).copied().collect())
    }
}
