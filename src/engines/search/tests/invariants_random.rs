//! Invariants against exhaustive search: no plan that it finds may be cheaper than a bound, or denied.

use std::collections::HashMap;

use fastrand::Rng;

use super::invariants::task;
use super::{finish, new_context, random_tasks};
use crate::engines::invariants::{prove_within, suits};
use crate::options::Options;
use crate::task::{Number, Task};

/// Less than the engine's own, so that many tasks fit the test's time.
const WORK: usize = 300_000;
const MAX_STATES: usize = 1_500;

/// The cheapest plan in the nearest states, by Bellman and Ford's rounds.
fn cheapest_plan_nearby(task: &Task) -> Option<Number> {
    let mut costs = HashMap::from([(task.initial.clone(), Number::ZERO)]);
    let (mut queue, mut next) = (vec![task.initial.clone()], 0);
    while next < queue.len() && queue.len() < MAX_STATES {
        let state = queue[next].clone();
        next += 1;
        for action in task.actions.iter().filter(|a| !task.is_inference(a) && a.precondition.holds(&state)) {
            let mut after = state.clone();
            let cost = &costs[&state] + task.apply(action, &mut after);
            let is_short = after.values.iter().all(|value| crate::task::Exact::bits(value) < 200);
            if is_short && costs.get(&after).is_none_or(|known| cost < *known) {
                costs.insert(after.clone(), cost);
                queue.push(after);
            }
        }
    }
    costs.into_iter().filter(|entry| task.goal.holds(&entry.0)).map(|entry| entry.1).min()
}

#[derive(Debug, Default)]
struct Tally {
    by_residues: usize,
    by_polyhedra: usize,
    tight_bounds: usize,
}

fn check(task: &Task, text: &str, tally: &mut Tally) {
    let context = new_context(task, Options::default());
    if !suits(task) || context.ranges().unwrap().unreachable_goal(task).is_some() {
        return;
    }
    assert_eq!(finish(&context, prove_within(context.clone(), WORK)), Ok(()));
    let (plan, proof) = (cheapest_plan_nearby(task), context.ledger().proof().cloned());
    match (plan, proof) {
        (Some(cost), Some(proof)) => panic!("a plan of cost {cost} refutes this: {proof}\n{text}"),
        (Some(cost), None) => {
            assert!(
                context.lower().is_none_or(|bound| bound <= cost),
                "{:?} for {cost}\n{text}",
                context.ledger()
            );
            tally.tight_bounds += usize::from(context.lower() == Some(cost));
        }
        (None, Some(proof)) if proof.starts_with("Divide") => tally.by_residues += 1,
        (None, Some(_)) => tally.by_polyhedra += 1,
        (None, None) => {}
    }
}

fn pick<'a>(random: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[random.usize(..choices.len())]
}

fn variable(random: &mut Rng) -> &'static str {
    pick(random, &["(x)", "(x)", "(y)", "(y)", "(z)"])
}

fn condition(random: &mut Rng) -> String {
    let left = match random.u8(..4) {
        0 => format!("({} {} {})", pick(random, &["+", "-"]), variable(random), variable(random)),
        _ => variable(random).into(),
    };
    let comparison =
        format!("({} {left} {})", pick(random, &["<", "<=", "=", "=", ">=", ">"]), random.i8(-4..9));
    match random.u8(..10) {
        0 => pick(random, &["(p)", "(q)"]).into(),
        1 => pick(random, &["(not (p))", "(not (q))"]).into(),
        2 => format!("(not {comparison})"),
        3 => format!("(or {comparison} {})", condition(random)),
        _ => comparison,
    }
}

fn effect(random: &mut Rng, target: &str) -> String {
    let constant = pick(random, &["1", "1", "2", "3", "3", "6", "0.5"]);
    match random.u8(..12) {
        0 => format!("(assign {target} {constant})"),
        1 => format!("(scale-up {target} {})", pick(random, &["2", "2", "3", "-1"])),
        2 => format!("(assign {target} (/ (+ {target} {constant}) 2))"),
        3 => format!("({} {target} {})", pick(random, &["increase", "decrease"]), variable(random)),
        _ => format!("({} {target} {constant})", pick(random, &["increase", "decrease"])),
    }
}

fn action(random: &mut Rng) -> (String, String) {
    let precondition = (0..random.u8(..3)).map(|_| condition(random)).collect();
    let cost = pick(random, &["0", "0", "0", "1", "1", "2.5", "-1", "(x)", "(- 3 (y))"]);
    let mut effects = vec![format!("(increase (total-cost) {cost})")];
    for target in ["(x)", "(y)", "(z)"] {
        if random.u8(..5) < 2 {
            effects.push(effect(random, target));
        }
    }
    for _ in 0..random.u8(..3) {
        effects.push(
            pick(random, &["(p)", "(q)", "(not (p))", "(not (q))", "(increase (total-cost) 2)"]).into(),
        );
    }
    let sometimes =
        |effect| if random.u8(..5) == 0 { format!("(when {} {effect})", condition(random)) } else { effect };
    (precondition, effects.into_iter().map(sometimes).collect())
}

#[test]
fn no_invariant_excludes_a_plan_of_a_task_with_endless_states() {
    let seeds = std::env::var("MILPLAN_SEEDS").map_or(15, |text| text.parse().unwrap());
    let mut tally = Tally::default();
    for seed in 0..30 * seeds {
        let random = &mut Rng::with_seed(seed);
        let actions: Vec<_> = (0..random.u8(2..5)).map(|_| action(random)).collect();
        let actions: Vec<_> = actions.iter().map(|action| (action.0.as_str(), action.1.as_str())).collect();
        let values = [(); 3].map(|()| pick(random, &["0", "0", "1", "4", "-1.5"]));
        let goal: String = (0..random.u8(1..4)).map(|_| condition(random)).collect();
        let task = task(&actions, &values, &goal, "minimize (total-cost)");
        check(&task, &format!("{actions:?} from {values:?} to {goal}"), &mut tally);
    }
    println!("{tally:?}");
    assert!(tally.by_residues >= 3 && tally.by_polyhedra >= 10 && tally.tight_bounds >= 40, "{tally:?}");
}

#[test]
fn no_invariant_excludes_a_plan_of_a_random_task() {
    let mut tally = Tally::default();
    for (random, task) in random_tasks(6) {
        check(&task, &format!("{}\n{}", random.domain, random.problem), &mut tally);
    }
    println!("{tally:?}");
    assert!(tally.tight_bounds >= 10, "{tally:?}");
}
