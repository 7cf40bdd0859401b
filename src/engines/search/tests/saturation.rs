//! Variables that only move one way are followed up to their last threshold, and no further.

use super::behaviour::{HEURISTICS, proved_cost, task};
use super::{finish, new_context};
use crate::engines::search::space::{Space, is_count};
use crate::options::{Heuristic, Options};
use crate::task::{ActionId, Id, Number};

/// The value of the first live variable after the first action has run this often.
fn value_after(runs: usize, effect: &str, goal: &str) -> Number {
    let task = task(&[("", effect)], "(= (x) 1) (= (y) 1)", goal);
    let context = new_context(&task, Options::default());
    let space = finish(&context, Space::new(&context)).unwrap();
    let (mut state, mut next) = (space.initial.clone(), space.initial.clone());
    for _ in 0..runs {
        space.apply(ActionId::new(0), &state, 0, &mut next).unwrap();
        std::mem::swap(&mut state, &mut next);
    }
    assert!(state.values.iter().all(|&word| is_count(word)), "no value needs the table");
    space.exact_state(&state).values[space.live[0]].clone()
}

#[test]
fn a_value_stops_at_the_first_that_no_test_tells_from_the_rest() {
    for (effect, goal, end) in [
        ("(increase (x) 2)", "(>= (x) 5)", 5),
        ("(increase (x) 2)", "(> (x) 5)", 7),
        ("(increase (x) 2)", "(>= (x) 4)", 5),
        ("(increase (x) 2)", "(= (x) 5)", 7),
        ("(increase (x) 2)", "(>= (x) 3) (<= (* 2 (x)) 18)", 11),
        ("(decrease (x) 3)", "(< (x) -2)", -5),
        ("(increase (x) 2) (increase (y) 1)", "(> (x) (y))", 41),
    ] {
        assert_eq!(value_after(20, effect, goal), end.into(), "{effect} for {goal}");
    }
}

#[test]
fn an_endless_counter_does_not_stop_a_proof_by_exhaustion() {
    let actions = [
        ("(< (x) 3)", "(increase (x) 1) (increase (y) 1)"),
        ("(> (x) 0)", "(decrease (x) 1) (increase (y) 1)"),
    ];
    let zeros = "(= (x) 0) (= (y) 0)";
    assert_eq!(proved_cost(&task(&actions, zeros, "(= (x) 2) (= (y) 7)"), Heuristic::Blind), None);
    for heuristic in HEURISTICS {
        assert_eq!(proved_cost(&task(&actions, zeros, "(= (x) 2) (> (y) 6)"), heuristic), Some(8.into()));
    }
}

#[test]
fn a_value_on_no_lattice_is_a_count_along_a_short_plan() {
    let value = value_after(20, "(assign (x) (+ (* 0.5 (x)) 0.03))", "(< (x) 0.07)");
    let limit = Number::from(6) / Number::from(100);
    assert_eq!(value, (Number::ONE - &limit) / Number::from(1 << 20) + limit);
}
