//! The heuristics on tasks in extreme units and far from 0, where floats cannot hold the numbers.

use super::behaviour::{HEURISTICS, first_estimate, proved_cost, task};
use super::{finish, new_context};
use crate::engines::search::heuristics::Estimator;
use crate::engines::search::space::Space;
use crate::options::{Heuristic, Options};
use crate::task::{Number, Task};

const RELAXED: [Heuristic; 3] = [Heuristic::Rmax, Heuristic::Lma, Heuristic::Lmcut];
const UNITS: [&str; 6] = ["1e-7", "0.1", "0.3", "1", "1000000.7", "1e30"];
const OFFSETS: [&str; 4] = ["0", "10000.7", "-99999999999.9", "1e25"];

/// The first estimate as the heuristic gives it, before A* rounds it to the lattice of costs.
fn raw_estimate(task: &Task, heuristic: Heuristic) -> Number {
    let (context, mut relaxed) = (new_context(task, Options::default()), None);
    let space = finish(&context, Space::new(&context)).unwrap();
    let mut estimator = finish(&context, Estimator::new(heuristic, &space, &mut relaxed, &context)).unwrap();
    Number::try_from(finish(&context, estimator.estimate(&space.initial, &context))).unwrap()
        * &space.cost_unit
}

#[test]
fn units_and_offsets_change_neither_the_first_estimate_nor_the_optimum() {
    // A pump adds its pressure to a tank, and raising the pressure costs 3. Raising it from 1 to 4, and
    // then pumping 6 times at 2 each, costs 21.
    let pump = |unit: &str, offset: &str| {
        let run = format!("(increase (x) (- (y) {offset})) (increase (total-cost) 2)");
        let raise = format!("(increase (y) {unit}) (increase (total-cost) 3)");
        let initial = format!("(= (x) {offset}) (= (y) {})", sum(offset, unit));
        task(&[("", &run), ("", &raise)], &initial, &format!("(>= (- (x) {offset}) (* 24 {unit}))"))
    };
    for (unit, offset) in UNITS.into_iter().flat_map(|unit| OFFSETS.map(|offset| (unit, offset))) {
        let task = pump(unit, offset);
        assert_eq!(first_estimate(&task, Heuristic::Lmcut), 21.into(), "{unit} from {offset}");
        for heuristic in HEURISTICS {
            assert_eq!(proved_cost(&task, heuristic), Some(21.into()), "{heuristic:?}, {unit} from {offset}");
        }
    }
}

/// The sum of two numerals as a decimal, since `:init` takes no expression.
fn sum(left: &str, right: &str) -> String {
    let values =
        task(&[("", "(increase (x) 1) (increase (y) 1)")], &format!("(= (x) {left}) (= (y) {right})"), "");
    crate::task::Exact::text(&values.initial.values.iter().fold(Number::ZERO, |sum, value| sum + value))
}

#[test]
fn an_estimate_that_is_tight_is_never_rounded_past_the_optimum() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..150 {
        let (unit, offset) = (random.choice(UNITS).unwrap(), random.choice(OFFSETS).unwrap());
        let (price, steps) = (random.u64(1..1 << 40), random.u64(1..1 << 20));
        let step = format!("(increase (x) {unit}) (increase (total-cost) {price})");
        let actions = [("", &*step), ("", "(p) (increase (total-cost) 1)")];
        let goal = format!("(p) (>= (- (x) {offset}) (* {steps} {unit}))");
        let task = task(&actions, &format!("(= (x) {offset})"), &goal);
        for heuristic in RELAXED {
            let optimum = Number::from(price * steps + u64::from(heuristic != Heuristic::Rmax));
            let estimate = raw_estimate(&task, heuristic);
            assert!(estimate <= optimum, "{heuristic:?}: {steps} of {unit} from {offset} at {price}");
            assert!(estimate * Number::from(101) > optimum * Number::from(100));
        }
    }
}

#[test]
fn an_estimate_of_a_million_million_units_loses_none() {
    let actions =
        [("", "(increase (x) 0.1) (increase (total-cost) 1000003)"), ("", "(p) (increase (total-cost) 1)")];
    let task = task(&actions, "(= (x) 0.7)", "(p) (>= (x) 100000.7)");
    assert_eq!(first_estimate(&task, Heuristic::Rmax), 1_000_003_000_000u64.into());
    assert_eq!(first_estimate(&task, Heuristic::Lmcut), 1_000_003_000_001u64.into());
}
