//! Something that a goal or an action needs, and that never comes about.

use crate::pddl::syntax::{Atom, Checked, ObjectId, Operator, Outcome, SymbolId};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Aim {
    /// That a fact becomes true, or false.
    Truth(bool),
    /// That a fluent gets its first value.
    Value,
    /// That a fluent rises or falls. Nothing if either might help.
    Change { up: Option<bool> },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Want {
    pub symbol: SymbolId,
    /// Nothing where any object would do.
    pub objects: Vec<Option<ObjectId>>,
    pub aim: Aim,
}

impl Want {
    pub fn of(atom: &Atom, binding: &[ObjectId], aim: Aim) -> Self {
        Self { symbol: atom.symbol, objects: atom.objects(binding).map(Some).collect(), aim }
    }

    /// Whether the effect is of a kind that could meet it, for some arguments.
    pub fn is_served_by(&self, outcome: &Outcome) -> bool {
        match (outcome, self.aim) {
            (Outcome::Set(atom, value), Aim::Truth(wanted)) => atom.symbol == self.symbol && *value == wanted,
            (Outcome::Update { operator, fluent, .. }, Aim::Value) => {
                fluent.symbol == self.symbol && operator.is_none()
            }
            (Outcome::Update { operator, fluent, .. }, Aim::Change { up }) => {
                let is_wrong_way = matches!(
                    (operator, up),
                    (Some(Operator::Add), Some(false)) | (Some(Operator::Subtract), Some(true))
                );
                fluent.symbol == self.symbol && !is_wrong_way
            }
            _ => false,
        }
    }

    /// The end of a sentence that says who needs it.
    pub fn why_unmet(&self, task: &Checked) -> &'static str {
        let symbol = &task.symbols[self.symbol];
        match self.aim {
            Aim::Truth(false) if symbol.is_supposed() => ", but you have forbidden it",
            Aim::Truth(true) if symbol.is_derived() => ", which no rule can ever derive",
            Aim::Truth(false) if symbol.is_derived() => ", but a rule derives that fact in every state",
            Aim::Truth(true) if symbol.is_written => {
                ", which is not in `:init`, and which no action can ever add"
            }
            Aim::Truth(true) => ", which is not in `:init`, and which no action adds",
            Aim::Truth(false) => ", but that fact is in `:init`, and no action can ever delete it",
            Aim::Value => " and no action can ever assign",
            Aim::Change { .. } => " and no action can ever change it",
        }
    }
}
