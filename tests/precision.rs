//! Numbers that floats cannot hold may cost a proof, but never make a verdict or a bound wrong.

use std::time::Duration;

use milplan::{Engine, Instance, Options, Report, Solver, Source, Status, Technique};

const PATIENT: Duration = Duration::from_secs(120);
/// For runs that may never end. A wrong claim about such small tasks comes far sooner.
const BRIEF: Duration = Duration::from_millis(300);

fn solve(domain: &str, problem: &str, engine: Engine, time: Duration) -> Report {
    let mut options = Options::default();
    (options.engine, options.time_limit) = (engine, Some(time));
    solve_with(domain, problem, &options)
}

fn solve_with(domain: &str, problem: &str, options: &Options) -> Report {
    let (domain, problem) = (Source::new("domain", domain), Source::new("problem", problem));
    Instance::read(&domain, &problem, options).unwrap().solve(options)
}

#[track_caller]
fn assert_proved(report: &Report, cost: f64) {
    assert_eq!((report.status, report.cost, report.exact), (Status::Optimal, Some(cost), true), "{report:?}");
}

#[test]
fn a_small_move_between_two_large_values_is_counted_exactly() {
    let domain = "(define (domain far) (:predicates (moved)) (:functions (x))
      (:action hop :precondition (= (x) 10000000000.1) :effect (and (assign (x) 10000000000.3) (moved)))
      (:action step :precondition (moved) :effect (increase (x) 0.1)))";
    let problem = "(define (problem p) (:domain far)
      (:init (= (x) 10000000000.1)) (:goal (= (x) 10000000000.4)))";
    let report = solve(domain, problem, Engine::Milp, PATIENT);
    assert_eq!((report.status, report.cost), (Status::Optimal, Some(2.0)), "{:?}", report.reason);
}

#[test]
fn rounding_far_from_the_origin_does_not_lengthen_a_route() {
    let domain = "(define (domain line) (:predicates (a) (b) (c)) (:functions (x) (total-cost))
      (:action right :effect (and (increase (x) 0.1) (increase (total-cost) 1)))
      (:action left :effect (and (decrease (x) 0.1) (increase (total-cost) 1)))
      (:action see-a :precondition (= (x) 100000040.9) :effect (and (a) (increase (total-cost) 1)))
      (:action see-b :precondition (= (x) 99999970.1) :effect (and (b) (increase (total-cost) 1)))
      (:action see-c :precondition (= (x) 99999990.7) :effect (and (c) (increase (total-cost) 1)))
      (:action fly :effect (and (a) (b) (c) (increase (total-cost) 5000))))";
    let problem = "(define (problem p) (:domain line) (:init (= (x) 100000000.4))
      (:goal (and (a) (b) (c))) (:metric minimize (total-cost)))";
    assert_proved(&solve(domain, problem, Engine::Milp, PATIENT), 303.0 + 708.0 + 3.0);
}

/// The flow is the small difference of two large numbers, neither of which is a float.
#[test]
fn a_rate_beside_a_large_offset_is_counted_exactly() {
    let domain = "(define (domain weir) (:functions (level) (passed) (total-cost))
      (:action raise :precondition (<= (level) 300000.8)
        :effect (and (increase (level) 0.1) (increase (total-cost) 40)))
      (:action spill :effect (and (increase (passed) (* 10 (- (level) 300000))) (increase (total-cost) 1))))";
    let problem = "(define (problem p) (:domain weir) (:init (= (level) 300000.3) (= (passed) 0))
      (:goal (= (passed) 600)) (:metric minimize (total-cost)))";
    // One raise, and 150 spills of 4.
    assert_proved(&solve(domain, problem, Engine::Milp, PATIENT), 190.0);
}

/// A round trip gains one part in a million of what it moves, and the goal needs 5,000 of them.
#[test]
fn a_thin_margin_gives_no_bound_that_is_too_high() {
    let domain = "(define (domain resale) (:functions (purse) (crates) (total-cost))
      (:action buy :precondition (>= (purse) 731905.6180339)
        :effect (and (decrease (purse) 731905.6180339) (increase (crates) 1) (increase (total-cost) 1)))
      (:action sell :precondition (>= (crates) 1)
        :effect (and (increase (purse) 731906.3280339) (decrease (crates) 1) (increase (total-cost) 1)))
      (:action sweep :effect (and (increase (purse) 0.71) (increase (total-cost) 3))))";
    let problem = "(define (problem p) (:domain resale) (:init (= (purse) 731906.0000001) (= (crates) 0))
      (:goal (= (purse) 735456.0000001)) (:metric minimize (total-cost)))";
    assert_proved(&solve(domain, problem, Engine::Milp, PATIENT), 10_000.0);
}

const WELL: [&str; 2] = [
    "(define (domain well) (:predicates (watered)) (:functions (water) (total-cost))
      (:action draw :effect (increase (water) 2))
      (:action pour :precondition (>= (water) 5) :effect (and (watered) (increase (total-cost) 1))))",
    "(define (problem p) (:domain well) (:init (= (water) 0)) (:goal (watered)) (:metric minimize (total-cost)))",
];

fn solve_by(solver: Solver, [domain, problem]: [&str; 2]) -> Report {
    let mut options = Options::default();
    (options.engine, options.solver, options.time_limit) = (Engine::Paper, solver, Some(PATIENT));
    solve_with(domain, problem, &options)
}

#[test]
fn microlp_does_not_run_a_free_action_up_to_its_cap() {
    let report = solve_by(Solver::Microlp, WELL);
    assert_eq!(report.cost, Some(1.0));
    assert!(report.iterations.iter().all(|iteration| iteration.horizon.unwrap_or(0) < 10), "{report:?}");
}

#[test]
fn a_proof_says_whose_tolerances_it_rests_on() {
    let priced =
        WELL[0].replace("(increase (water) 2)", "(and (increase (water) 2) (increase (total-cost) 1))");
    for (solver, exact) in [(Solver::Builtin, true), (Solver::Microlp, false)] {
        let report = solve_by(solver, [&priced, WELL[1]]);
        assert_eq!((report.status, report.cost, report.exact), (Status::Optimal, Some(4.0), exact));
        assert_eq!(report.proof.unwrap().contains("microlp's floating-point tolerances"), !exact);
        assert!(report.iterations.iter().all(|iteration| iteration.solver == Some(solver)));
    }
}

/// Each pair of trades gains a little of `y`, so enough of them reach the goal.
#[test]
fn a_gain_too_small_for_floats_is_not_taken_for_none() {
    let trades = [
        ["1", "1", "1", "1.0000000000001"],
        ["1", "1", "1", "1.000000000000000000001"],
        ["1000000", "1000001", "999999", "1000000"],
        ["10000000", "10000001", "9999999", "10000000"],
    ];
    let problem = "(define (problem p) (:domain trade) (:init (= (x) 0) (= (y) 0))
      (:goal (and (>= (x) 0) (>= (y) 1))) (:metric minimize (total-cost)))";
    let shortcut = "(:action buy :effect (and (increase (y) 1) (increase (total-cost) 5)))";
    for [a, b, c, d] in trades {
        // With a cost the task is solvable. With none the trades are cheaper than the shortcut.
        for (cost, more) in [(1, ""), (0, shortcut)] {
            let pay = format!("(increase (total-cost) {cost})");
            let domain = format!(
                "(define (domain trade) (:functions (x) (y) (total-cost)) {more}
                  (:action there :effect (and (increase (x) {a}) (decrease (y) {b}) {pay}))
                  (:action back :effect (and (decrease (x) {c}) (increase (y) {d}) {pay})))"
            );
            for engine in [Engine::Milp, Engine::Paper] {
                let report = solve(&domain, problem, engine, BRIEF);
                assert!(matches!(report.status, Status::Unknown | Status::Feasible), "{d}: {report:?}");
            }
        }
    }
}

#[test]
fn a_fraction_beside_a_large_value_does_not_refute_the_horizon_models() {
    let domain = "(define (domain far) (:predicates (seen)) (:functions (z) (total-cost))
      (:action step :precondition (<= (z) 1000000000004)
        :effect (and (increase (z) 1.000001) (increase (total-cost) 5)))
      (:action see :precondition (>= (z) 1000000000003) :effect (seen)))";
    let problem = "(define (problem p) (:domain far) (:init (= (z) 1000000000002))
      (:goal (and (seen) (>= (z) 1000000000004.000002))) (:metric minimize (total-cost)))";
    let mut options = Options::default();
    (options.engine, options.without) = (Engine::Milp, vec![Technique::Counting]);
    options.time_limit = Some(BRIEF);
    let report = solve_with(domain, problem, &options);
    assert_ne!(report.status, Status::Unsolvable);
    assert!(report.lower_bound.is_none_or(|bound| bound <= 10.0), "{:?}", report.lower_bound);
}

/// The model's objective passes 2^53 steps, where refuting a target no longer raises the bound.
#[test]
fn a_solver_that_gets_nowhere_still_keeps_the_time_limit() {
    let domain = "(define (domain far) (:functions (x) (w) (total-cost))
      (:action grow :precondition (<= (x) 2305843009213693953)
        :effect (and (increase (x) 3) (increase (total-cost) (* 1e12 (- (x) 2305843009213693949)))))
      (:action step :effect (and (increase (w) 3) (increase (total-cost) 1e12))))";
    let problem = "(define (problem p) (:domain far) (:init (= (x) 2305843009213693949) (= (w) 0))
      (:goal (and (>= (x) 2305843009213693955) (> (w) 2))) (:metric minimize (total-cost)))";
    let report = solve(domain, problem, Engine::Milp, BRIEF);
    assert!(report.lower_bound.is_none_or(|bound| bound <= 4e12), "{:?}", report.lower_bound);
}
