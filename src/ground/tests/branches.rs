//! Joins through the disjunctions of a precondition.

use fastrand::Rng;

use super::{action_names, checked, task};
use crate::ground::join_branches::queries;
use crate::limits::Limits;

#[test]
fn a_precondition_that_is_one_disjunction_is_joined_and_not_enumerated() {
    let path = |link| format!("({link} ?a ?b) ({link} ?b ?c) ({link} ?c ?d) ({link} ?d ?e)");
    let (rail, bus) = (path("rail"), path("bus"));
    let objects: String = (0..60).map(|n| format!(" o{n}")).collect();
    let links: String = (1..60).map(|n| format!("(rail o{0} o{n}) (bus o{n} o{0})", n - 1)).collect();
    for precondition in [
        format!("(or (and (strike) {bus}) (and {rail}))"),
        format!("(or (wings) (and (not (done)) (or (and (strike) {bus}) (and {rail}))))"),
        format!("(and (or (done) (strike)) (or (and {bus}) (and {rail})))"),
    ] {
        let domain = format!(
            "(:predicates (rail ?a ?b) (bus ?a ?b) (strike) (wings) (done))
             (:action call :effect (strike))
             (:action tour :parameters (?a ?b ?c ?d ?e) :precondition {precondition} :effect (done))"
        );
        let task = task(&domain, &format!("(:objects{objects}) (:init {links}) (:goal (done))"));
        assert_eq!(task.actions.len(), 1 + 2 * 56, "{precondition}");
    }
}

/// A random condition, and the same with each `or` hidden from the join by De Morgan's law.
fn condition(rng: &mut Rng, depth: u8) -> [String; 2] {
    if depth == 0 {
        let [a, b] = [(); 2].map(|()| ["?a", "?b", "?c"][rng.usize(..3)]);
        let test = match rng.u8(..8) {
            0 => format!("(not (fixed {a} {b}))"),
            1 => format!("(> (toll {a} {b}) 0)"),
            2..=4 => format!("(grown {a} {b})"),
            _ => format!("(fixed {a} {b})"),
        };
        return [test.clone(), test];
    }
    let ([left, hidden_left], [right, hidden_right]) = (condition(rng, depth - 1), condition(rng, depth - 1));
    if rng.bool() {
        [format!("(and {left} {right})"), format!("(and {hidden_left} {hidden_right})")]
    } else {
        [format!("(or {left} {right})"), format!("(not (and (not {hidden_left}) (not {hidden_right})))")]
    }
}

#[test]
fn splitting_a_join_loses_no_action() {
    let mut splits = 0;
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut pair = || format!("o{} o{}", rng.u8(..6), rng.u8(..6));
        let init: String = (0..3)
            .map(|_| format!("(fixed {}) (grown {}) (= (toll {}) 1)", pair(), pair(), pair()))
            .collect();
        let problem = format!("(:objects o0 o1 o2 o3 o4 o5) (:init {init}) (:goal (and))");
        let [open, hidden] = condition(&mut rng, 3).map(|precondition| {
            format!(
                "(:predicates (fixed ?a ?b) (grown ?a ?b) (used ?a ?b ?c)) (:functions (toll ?a ?b))
                 (:action act :parameters (?a ?b ?c) :precondition {precondition}
                   :effect (and (grown ?c ?a) (used ?a ?b ?c)))"
            )
        });
        assert_eq!(action_names(&task(&open, &problem)), action_names(&task(&hidden, &problem)), "{open}");
        let lifted = checked(&open, &problem).unwrap();
        let (schema, sizes) = (lifted.schemas.iter().next().unwrap(), lifted.symbols.map(|_| 3));
        splits += usize::from(queries(&lifted, schema, &sizes, &Limits::default()).unwrap().len() > 1);
    }
    assert!(splits > 20, "only {splits} joins were split");
}
