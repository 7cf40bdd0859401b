//! What each action is to one vehicle. Actions that the vehicle cannot tell apart share a *label*.

use rustc_hash::FxHashMap;

use super::vehicles::Vehicle;
use crate::encoding::operator_counting::{Counting, OperatorId};
use crate::task::{Action, Condition, Exact, FactId, Linear, Literal, Task, Update, VariableId, id_type};

id_type!(LabelId);

/// The part of an operator that is about the vehicle alone.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rule {
    pub literals: Vec<Literal>,
    /// Each is 0 or more.
    pub inequalities: Vec<Linear>,
    pub destination: Option<FactId>,
    pub updates: Vec<Update>,
}

pub struct Label {
    pub rule: Rule,
    pub operators: Vec<OperatorId>,
    /// Whether it is one action that reads and changes nothing but the vehicle, at a fixed cost of 0 or more.
    pub is_inner: bool,
}

impl Vehicle {
    pub(super) fn has_fact(&self, fact: FactId) -> bool {
        self.facts.binary_search(&fact).is_ok()
    }

    fn has_variable(&self, variable: VariableId) -> bool {
        self.variables.binary_search(&variable).is_ok()
    }

    pub(super) fn decides(&self, side: &Linear) -> bool {
        side.variables().all(|variable| self.has_variable(variable))
    }

    /// Whether the condition reads the vehicle at all.
    pub(super) fn occurs_in(&self, condition: &Condition) -> bool {
        let mut variables =
            condition.all_comparisons().flat_map(|comparison| comparison.expression.variables());
        condition.all_literals().any(|literal| self.has_fact(literal.fact))
            || variables.any(|variable| self.has_variable(variable))
    }

    fn is_touched_by(&self, action: &Action) -> bool {
        let mut facts = action.effects().flat_map(|effect| effect.adds.iter().chain(&effect.deletes));
        let updates = action.effects().flat_map(|effect| &effect.updates);
        let variables = updates.flat_map(|update| update.change.variables().chain([update.variable]));
        let mut variables = variables.chain(action.effects().flat_map(|effect| effect.cost.variables()));
        action.conditions().any(|condition| self.occurs_in(condition))
            || facts.any(|&fact| self.has_fact(fact))
            || variables.any(|variable| self.has_variable(variable))
    }

    /// `updates` are those of the action that anything reads.
    fn is_all_of(&self, action: &Action, updates: &[Update]) -> bool {
        let Action { precondition, effect, conditional, .. } = action;
        conditional.is_empty()
            && precondition.disjunctions.is_empty()
            && precondition.literals.iter().all(|literal| self.has_fact(literal.fact))
            && precondition.comparisons.iter().all(|comparison| self.decides(&comparison.expression))
            && effect.adds.iter().chain(&effect.deletes).all(|&fact| self.has_fact(fact))
            && updates.iter().all(|update| self.has_variable(update.variable))
            && effect.cost.as_constant().is_some_and(|cost| !cost.is_negative())
    }
}

/// Every counted action that reads or changes the vehicle has one.
pub fn labels(vehicle: &Vehicle, counting: &Counting, task: &Task) -> Vec<Label> {
    let (mut labels, mut known) = (Vec::new(), FxHashMap::default());
    for (id, operator) in counting.operators.entries().filter(|entry| !entry.1.conditional) {
        let action = &task.actions[operator.action];
        if !vehicle.is_touched_by(action) {
            continue;
        }
        let rule = Rule {
            literals: operator.literals.iter().copied().filter(|l| vehicle.has_fact(l.fact)).collect(),
            inequalities: operator
                .inequalities
                .iter()
                .filter(|side| vehicle.decides(side))
                .cloned()
                .collect(),
            destination: action.effect.adds.iter().copied().find(|&fact| vehicle.has_fact(fact)),
            updates: operator.updates.iter().filter(|u| vehicle.has_variable(u.variable)).cloned().collect(),
        };
        let is_inner = vehicle.is_all_of(action, &operator.updates);
        let at = if is_inner { labels.len() } else { *known.entry(rule.clone()).or_insert(labels.len()) };
        if at == labels.len() {
            labels.push(Label { rule, operators: Vec::new(), is_inner });
        }
        labels[at].operators.push(id);
    }
    labels
}
