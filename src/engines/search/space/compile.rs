//! Conditions and effects as bit masks and integer sums.

use rustc_hash::FxHashMap;

use super::numbers::{Sum, SumId};
use crate::task::{Action, Condition, Effect, FactId, Id, IdVec, Linear, Number, Relation, VariableId};

/// Some facts of one word of a state, and the values that they must have or that they get.
#[derive(Clone, Copy)]
pub struct Bits {
    pub word: usize,
    pub mask: u64,
    pub values: u64,
}

/// A compiled [`Condition`].
pub struct Test {
    pub bits: Box<[Bits]>,
    pub comparisons: Box<[(SumId, Relation)]>,
    pub disjunctions: Box<[Box<[Test]>]>,
}

impl Test {
    pub fn never() -> Self {
        Self { bits: Box::default(), comparisons: Box::default(), disjunctions: Box::new([Box::default()]) }
    }
}

/// A compiled [`Effect`].
pub struct Change {
    pub bits: Box<[Bits]>,
    pub updates: Box<[(VariableId, SumId)]>,
    pub cost: SumId,
}

/// A compiled [`Action`].
pub struct Operator {
    pub precondition: Test,
    pub change: Change,
    pub conditional: Box<[(Test, Change)]>,
}

pub struct Compiler<'a> {
    pub sums: IdVec<SumId, Sum>,
    known: FxHashMap<(&'a Linear, &'a Number), SumId>,
    units: &'a IdVec<VariableId, Number>,
    cost_unit: &'a Number,
}

static ONE: Number = Number::ONE;

impl<'a> Compiler<'a> {
    pub fn new(units: &'a IdVec<VariableId, Number>, cost_unit: &'a Number) -> Self {
        Self { sums: IdVec::default(), known: FxHashMap::default(), units, cost_unit }
    }

    pub fn operator(&mut self, action: &'a Action) -> Operator {
        let branches = action.conditional.iter();
        Operator {
            precondition: self.test(&action.precondition),
            change: self.change(&action.effect),
            conditional: branches.map(|b| (self.test(&b.condition), self.change(&b.effect))).collect(),
        }
    }

    pub fn test(&mut self, condition: &'a Condition) -> Test {
        let (comparisons, disjunctions) = (condition.comparisons.iter(), condition.disjunctions.iter());
        Test {
            bits: bits(condition.literals.iter().map(|literal| (literal.fact, literal.value))),
            comparisons: comparisons.map(|c| (self.sum(&c.expression, &ONE), c.relation)).collect(),
            disjunctions: disjunctions.map(|any| any.iter().map(|b| self.test(b)).collect()).collect(),
        }
    }

    fn change(&mut self, effect: &'a Effect) -> Change {
        let (adds, deletes, units) = (effect.adds.iter(), effect.deletes.iter(), self.units);
        let updates = effect.updates.iter().map(|u| (u.variable, self.sum(&u.change, &units[u.variable])));
        Change {
            updates: updates.collect(),
            bits: bits(deletes.map(|&fact| (fact, false)).chain(adds.map(|&fact| (fact, true)))),
            cost: self.sum(&effect.cost, self.cost_unit),
        }
    }

    fn sum(&mut self, linear: &'a Linear, unit: &'a Number) -> SumId {
        *self
            .known
            .entry((linear, unit))
            .or_insert_with(|| self.sums.push(Sum::new(linear, unit, self.units)))
    }
}

/// A fact that comes twice gets a second entry, so that "p and not p" stays false.
fn bits(facts: impl Iterator<Item = (FactId, bool)>) -> Box<[Bits]> {
    let mut words: Vec<Bits> = Vec::new();
    for (fact, value) in facts {
        let (word, mask) = (fact.index() / 64, 1 << (fact.index() % 64));
        let values = if value { mask } else { 0 };
        match words.iter_mut().rfind(|bits| bits.word == word).filter(|bits| bits.mask & mask == 0) {
            Some(bits) => (bits.mask, bits.values) = (bits.mask | mask, bits.values | values),
            None => words.push(Bits { word, mask, values }),
        }
    }
    words.into()
}
