//! The state-change model of Vossen et al.: the paper's constraints (1) to (11), and (20).
//!
//! The model may let a true fact lapse, so it only ever knows that a literal *is* true. A fact that
//! some condition needs to be false therefore gets a second track, for its complement.

use std::collections::BTreeMap;
use std::fmt::Arguments;

use crate::encoding::{Builder, Expression, FactUse, Prepared, Step, User, total};
use crate::milp::Family;
use crate::task::{FactId, Literal, Number};

const INITIAL: Family =
    Family { key: "initial_fact", paper: "(1)", purpose: "A fact starts as the initial state has it." };
const GOAL: Family =
    Family { key: "goal_fact", paper: "(2)", purpose: "Each goal fact is true after the last step." };
const CAUSE: Family = Family {
    key: "cause",
    paper: "(3), (4)",
    purpose: "A fact is required, added or deleted in a step only if some action does that.",
};
const CONSUME: Family = Family {
    key: "consume",
    paper: "(5)",
    purpose: "A fact is consumed exactly when one action requires and deletes it.",
};
const CONSEQUENCE: Family = Family {
    key: "consequence",
    paper: "(6), (7)",
    purpose: "An action that runs requires, adds and deletes its facts.",
};
const CONFLICT: Family = Family {
    key: "conflict",
    paper: "(8), (9)",
    purpose: "A fact that is deleted in a step is neither added nor required by another action in it.",
};
const PERSIST: Family = Family {
    key: "persist",
    paper: "(11)",
    purpose: "A fact can be required or carried over only if the step before left it true.",
};
const BRANCH_FACT: Family = Family {
    key: "branch_fact",
    paper: "",
    purpose: "A fact that actions use in disjunctions or conditional effects is true wherever it is needed.",
};
const FACT_LANDMARK: Family = Family {
    key: "fact_landmark",
    paper: "(20)",
    purpose: "A fact that every plan needs is true at some step.",
};

struct Track {
    name: String,
    /// `u^a + u^pa + u^m` at each step so far: at least 1 only if the literal is true.
    truths: Vec<Expression>,
}

pub struct Literals(BTreeMap<Literal, Track>);

impl Literals {
    /// `u^a_{p,0} = I(p)`. The other state-change variables are 0 at first, and get no column.
    pub fn initial(builder: &mut Builder, prepared: &Prepared) -> Self {
        let mut tracks = BTreeMap::new();
        for (fact, details) in prepared.task.facts.entries() {
            for value in [true, false].into_iter().filter(|&value| value || prepared.asked[fact][0]) {
                let name = if value { details.name.clone() } else { format!("(not {})", details.name) };
                let added = builder.binary(format_args!("ua[{name},0]"));
                let holds = Number::from(u8::from(prepared.task.initial.facts[fact] == value));
                builder.equal(&INITIAL, added.clone(), &holds.into(), format_args!("{name}"));
                tracks.insert(Literal { fact, value }, Track { name, truths: vec![added] });
            }
        }
        Self(tracks)
    }

    pub fn advance(&mut self, builder: &mut Builder, step: &Step, uses: &BTreeMap<FactId, FactUse>) {
        let unused = FactUse::default();
        for (literal, track) in &mut self.0 {
            let uses = uses.get(&literal.fact).unwrap_or(&unused);
            let (same, opposite) = (usize::from(literal.value), usize::from(!literal.value));
            let (before, at) = (&track.truths[step.time], format!("{},{}", track.name, step.time + 1));
            let adders = [&uses.sets[same][..], &uses.flips[opposite][..]].concat();
            let added = any_of(builder, step, &adders, format_args!("ua[{at}]"));
            let required = any_of(builder, step, &uses.keeps[same], format_args!("upa[{at}]"));
            let deleted = any_of(builder, step, &uses.sets[opposite], format_args!("ud[{at}]"));
            let consumed = one_of(builder, &uses.flips[same], &at);
            let maintained = builder.binary(format_args!("um[{at}]"));
            conflicts(builder, [&added, &required], maintained.clone() + &consumed + &deleted, &at);
            let needed = required.clone() + &maintained + &consumed;
            builder.at_most(&PERSIST, needed, before, format_args!("{at}"));
            for (index, reader) in uses.reads[same].iter().enumerate() {
                builder.at_most(&BRANCH_FACT, reader.on.clone(), before, format_args!("{at},{index}"));
            }
            track.truths.push(added + &required + &maintained);
        }
    }

    /// `u^a_{p,T} + u^pa_{p,T} + u^m_{p,T} ≥ 1`
    pub fn reach_goal(&self, builder: &mut Builder, goal: &Step) {
        for (index, demand) in goal.literals.iter().enumerate() {
            let Track { name, truths } = &self.0[&demand.what];
            builder.at_least(&GOAL, truths[goal.time].clone(), &demand.on, format_args!("{name},{index}"));
        }
    }

    /// `Σ_t u^a_{p,t} + u^pa_{p,t} + u^m_{p,t} ≥ 1`
    pub fn fact_landmarks(&self, builder: &mut Builder, prepared: &Prepared) {
        for &fact in &prepared.landmarks.facts {
            let Track { name, truths } = &self.0[&Literal { fact, value: true }];
            builder.at_least(
                &FACT_LANDMARK,
                truths.iter().cloned().sum(),
                &Expression::one(),
                format_args!("{name}"),
            );
        }
    }
}

/// A state-change variable `x` with `Σ_a u_{a,t} ≥ x` and `u_{a,t} ≤ x`. It is 0 if it has no action.
fn any_of(builder: &mut Builder, step: &Step, users: &[User], name: Arguments) -> Expression {
    if users.is_empty() {
        return Expression::default();
    }
    let change = builder.binary(name);
    builder.at_least(&CAUSE, total(users), &change, name);
    for user in users {
        let cause = step.label(Some(user.run), user.label);
        builder.at_most(&CONSEQUENCE, user.on.clone(), &change, format_args!("{cause},{name}"));
    }
    change
}

/// `Σ_{a ∈ pd(p)} u_{a,t} = u^pd_{p,t+1}`
fn one_of(builder: &mut Builder, users: &[User], at: &str) -> Expression {
    if users.is_empty() {
        return Expression::default();
    }
    let consumed = builder.binary(format_args!("upd[{at}]"));
    builder.equal(&CONSUME, total(users), &consumed, format_args!("{at}"));
    consumed
}

/// `u^a + u^m + u^pd + u^d ≤ 1` and `u^pa + u^m + u^pd + u^d ≤ 1`. With `u^d` these imply the pairs of (10).
fn conflicts(builder: &mut Builder, [added, required]: [&Expression; 2], others: Expression, at: &str) {
    if !added.is_zero() || required.is_zero() {
        builder.at_most(&CONFLICT, others.clone() + added, &Expression::one(), format_args!("{at},added"));
    }
    if !required.is_zero() {
        builder.at_most(&CONFLICT, others + required, &Expression::one(), format_args!("{at},required"));
    }
}
