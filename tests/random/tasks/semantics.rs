//! The oracle's own ground syntax and its meaning: PDDL 2.1 level 2, read as plainly as possible.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::rules::Strata;

pub type Number = dashu_ratio::RBig;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct State {
    pub facts: Vec<bool>,
    pub values: Vec<Option<Number>>,
}

/// Indices of `State::values`. A running total is back at 0 after each action, which keeps the graph finite.
pub const TOTAL_COST: usize = 0;
pub const TOTAL_TIME: usize = 1;

pub enum Term {
    Constant(Number),
    Fluent(usize),
    Operation(char, Box<Term>, Box<Term>),
}

/// In negation normal form, since a comparison with no value is false whether negated or not.
pub enum Formula {
    Fact(usize, bool),
    /// The orderings of the two sides under which it holds.
    Compare(Term, Vec<Ordering>, Term),
    All(Vec<Formula>),
    Any(Vec<Formula>),
}

pub enum Effect {
    Set(usize, bool),
    /// The operator is `=` for an assignment.
    Update(char, usize, Term),
    When(Formula, Vec<Effect>),
}

pub struct Action {
    pub name: String,
    pub precondition: Formula,
    pub effects: Vec<Effect>,
}

pub struct World {
    /// The objects of each type.
    pub members: BTreeMap<String, Vec<String>>,
    pub facts: Vec<String>,
    pub fluents: Vec<String>,
    pub actions: Vec<Action>,
    pub strata: Strata,
    /// Whether some effect changes `total-time`. It is then an ordinary fluent, and no running total.
    pub keeps_own_time: bool,
    pub initial: State,
    pub goal: Formula,
    /// Always minimised. With none, each action costs 1.
    pub metric: Option<Term>,
}

fn operate(operator: char, left: Number, right: Number) -> Option<Number> {
    match operator {
        '+' => Some(left + right),
        '-' => Some(left - right),
        '*' => Some(left * right),
        _ => (!right.is_zero()).then(|| left / right),
    }
}

impl Term {
    pub fn value(&self, state: &State) -> Option<Number> {
        match self {
            Self::Constant(number) => Some(number.clone()),
            Self::Fluent(fluent) => state.values[*fluent].clone(),
            Self::Operation(operator, left, right) => {
                operate(*operator, left.value(state)?, right.value(state)?)
            }
        }
    }
}

impl Formula {
    pub fn holds(&self, state: &State) -> bool {
        match self {
            Self::Fact(fact, wanted) => state.facts[*fact] == *wanted,
            Self::Compare(left, orderings, right) => {
                left.value(state).zip(right.value(state)).is_some_and(|(l, r)| orderings.contains(&l.cmp(&r)))
            }
            Self::All(parts) => parts.iter().all(|part| part.holds(state)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(state)),
        }
    }

    /// Each fact that it reads, with the value that it wants.
    pub fn literals(&self) -> Vec<(usize, bool)> {
        match self {
            Self::Fact(fact, wanted) => vec![(*fact, *wanted)],
            Self::Compare(..) => Vec::new(),
            Self::All(parts) | Self::Any(parts) => parts.iter().flat_map(Self::literals).collect(),
        }
    }
}

fn firing<'a>(effects: &'a [Effect], state: &State, found: &mut Vec<&'a Effect>) {
    for effect in effects {
        match effect {
            Effect::When(condition, inner) if condition.holds(state) => firing(inner, state, found),
            Effect::When(..) => {}
            _ => found.push(effect),
        }
    }
}

/// Whether effects of two kinds change one fluent. The kinds are assigning, adding and scaling.
fn clash(fired: &[&Effect]) -> bool {
    let kind = |operator: char| ["=", "+-", "*/"].iter().position(|kind| kind.contains(operator));
    let clashes = |first: &Effect, second: &Effect| match (first, second) {
        (Effect::Update(a, fluent, _), Effect::Update(b, other, _)) => {
            fluent == other && kind(*a) != kind(*b)
        }
        _ => false,
    };
    fired.iter().enumerate().any(|(at, first)| fired[..at].iter().any(|second| clashes(first, second)))
}

impl Action {
    /// Whether its precondition holds, and a clash of its effects keeps it from running.
    pub fn clashes(&self, state: &State) -> bool {
        let mut effects = Vec::new();
        firing(&self.effects, state, &mut effects);
        self.precondition.holds(state) && clash(&effects)
    }
}

impl World {
    /// Whether states hold the fluent's true value.
    pub fn keeps(&self, fluent: usize) -> bool {
        fluent != TOTAL_COST && (fluent != TOTAL_TIME || self.keeps_own_time)
    }

    /// The next state and the cost, if the action is applicable.
    pub fn apply(&self, action: &Action, state: &State) -> Option<(State, Number)> {
        if !action.precondition.holds(state) {
            return None;
        }
        let (mut next, mut effects, mut assigned) = (state.clone(), Vec::new(), Vec::new());
        firing(&action.effects, state, &mut effects);
        if clash(&effects) {
            return None;
        }
        effects.sort_by_key(|effect| matches!(effect, Effect::Set(_, true)));
        for effect in effects {
            match effect {
                Effect::Set(fact, value) => next.facts[*fact] = *value,
                Effect::Update('=', fluent, term) => {
                    let value = Some(term.value(state)?);
                    if assigned.contains(fluent) && next.values[*fluent] != value {
                        return None;
                    }
                    assigned.push(*fluent);
                    next.values[*fluent] = value;
                }
                Effect::Update(operator, fluent, term) => {
                    let old = next.values[*fluent].take()?;
                    next.values[*fluent] = Some(operate(*operator, old, term.value(state)?)?);
                }
                Effect::When(..) => unreachable!("only plain effects fire"),
            }
        }
        if !self.keeps_own_time {
            next.values[TOTAL_TIME] = Some(Number::ONE);
        }
        let cost = match &self.metric {
            Some(metric) => metric.value(&next)? - metric.value(state)?,
            None => Number::ONE,
        };
        for total in [TOTAL_COST, TOTAL_TIME].into_iter().filter(|&total| !self.keeps(total)) {
            next.values[total] = Some(Number::ZERO);
        }
        self.strata.derive(&mut next);
        Some((next, cost))
    }

    /// The cost of a valid plan, or what is wrong with it.
    pub fn cost_of(&self, plan: &[String]) -> Result<Number, String> {
        let (mut state, mut total) = (self.initial.clone(), Number::ZERO);
        for (position, name) in plan.iter().enumerate() {
            let action = self.actions.iter().find(|action| action.name == *name);
            let action = action.ok_or_else(|| format!("there is no action {name}"))?;
            let (next, cost) = self
                .apply(action, &state)
                .ok_or_else(|| format!("step {position}, {name}, is inapplicable"))?;
            (state, total) = (next, total + cost);
        }
        if self.goal.holds(&state) { Ok(total) } else { Err("the goal does not hold".into()) }
    }
}
