//! The sentence for a goal that lies outside the [`Ranges`], and so in no reachable state.

use super::{Ranges, literals_of};
use crate::task::{Action, Comparison, Condition, Literal, Task};

/// How many actions back an obstacle is followed.
const MAX_LINKS: usize = 12;

impl Ranges {
    /// A sentence that names a goal which no plan of any length reaches, and says why.
    pub fn unreachable_goal(&self, task: &Task) -> Option<String> {
        if self.given(&task.goal).is_some() {
            return None;
        }
        Some(match self.obstacle(task, &task.goal, &mut Vec::new()) {
            Some(obstacle) => format!("The goal cannot be reached. It needs {obstacle}."),
            None => "The goal cannot be reached: its parts cannot all hold at once.".into(),
        })
    }

    /// A part of the condition that holds in no reachable state, and the reason. `followed` holds the
    /// literals that were looked into on the way here.
    fn obstacle(&self, task: &Task, condition: &Condition, followed: &mut Vec<Literal>) -> Option<String> {
        let scope = self.region().scope(self.lattice());
        if let Some(&literal) = condition.literals.iter().find(|&&literal| !scope.allows_literal(literal)) {
            return Some(self.literal_obstacle(task, literal, followed));
        }
        let impossible = |comparison: &&Comparison| self.given(&(*comparison).clone().into()).is_none();
        if let Some(comparison) = condition.comparisons.iter().find(impossible) {
            let expression = &comparison.expression;
            let grid = self.lattice().of(expression).filter(|_| scope.allows_comparison(comparison));
            let reason = match grid {
                Some(_) => "moves in steps that pass over every value that would do".into(),
                None => format!("always lies in {}", self.interval(expression).text()),
            };
            return Some(format!("{}, but the left side {reason}", comparison.text(task)));
        }
        let closed =
            condition.disjunctions.iter().find(|branches| !branches.iter().any(|b| scope.allows(b)))?;
        Some(match closed.first().and_then(|branch| self.obstacle(task, branch, followed)) {
            Some(first) => {
                format!("one of {} alternatives, and none can hold: the first needs {first}", closed.len())
            }
            None => "a condition that is false whatever the actions do".into(),
        })
    }

    /// Goes on to what holds back an action that would make the literal true.
    fn literal_obstacle(&self, task: &Task, literal: Literal, followed: &mut Vec<Literal>) -> String {
        let name = &task.facts[literal.fact].name;
        let (wanted, deed) =
            match task.variables.iter().find(|variable| variable.defined == Some(literal.fact)) {
                Some(variable) if literal.value => (format!("a value for {}", variable.name), "assigns one"),
                _ if literal.value => (name.clone(), "adds that fact"),
                _ => (format!("(not {name})"), "deletes that fact"),
            };
        if !followed.contains(&literal) && followed.len() < MAX_LINKS {
            followed.push(literal);
            for (action, guard) in achievers(task, literal) {
                for condition in [&action.precondition].into_iter().chain(guard) {
                    if let Some(obstacle) = self.obstacle(task, condition, followed) {
                        let subject = if task.is_inference(action) { "its rule" } else { &action.name };
                        return format!("{wanted}; for that, {subject} needs {obstacle}");
                    }
                }
            }
        }
        format!("{wanted}, but no action that can ever apply {deed}")
    }
}

/// The actions with an effect that sets the literal, each with that effect's condition if it has one.
fn achievers(task: &Task, literal: Literal) -> impl Iterator<Item = (&Action, Option<&Condition>)> {
    task.actions.iter().filter_map(move |action| {
        let at = action.effects().position(|effect| literals_of(effect).any(|each| each == literal))?;
        Some((action, at.checked_sub(1).map(|branch| &action.conditional[branch].condition)))
    })
}
