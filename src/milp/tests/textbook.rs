//! What the textbook solver records, and when it hands a model over.

use std::cell::RefCell;
use std::rc::Rc;

use super::contract::{coins, colouring};
use super::{finish, solve};
use crate::limits::Limits;
use crate::milp::trace::Fate;
use crate::milp::{Model, Rules, Search, Settings, Trace, values_at};
use crate::options::Solver;
use crate::task::Exact;

fn traced(model: &Model, rules: Rules, room: usize) -> (Option<f64>, Trace) {
    let trace = Rc::new(RefCell::new(Trace::with_room(room)));
    let settings = Settings { solver: Solver::Textbook, cutoff: None, rules, trace: Some(trace.clone()) };
    (finish(model, Search::new(model, settings)).proved(), trace.take())
}

#[test]
fn each_branching_has_two_children_whose_bounds_are_no_lower() {
    let (optimum, trace) = traced(&coins(1000.0), Rules::default(), 5000);
    assert_eq!(optimum, Some(44.0));
    assert!((trace.nodes[0].value.unwrap() - 1000.0 / 24.0).abs() < 1e-9);
    for (number, node) in trace.nodes.iter().enumerate() {
        let children: Vec<_> = trace.nodes.iter().filter(|child| child.parent == Some(number)).collect();
        assert_eq!(children.len(), if node.fate == Fate::Branched { 2 } else { 0 });
        for child in children {
            assert_eq!(child.branch.map(|branch| branch.column), node.branched_on);
            assert!(child.value.is_none_or(|value| value >= node.value.unwrap() - 1e-9));
        }
    }
    let last = trace.nodes.iter().rfind(|node| node.fate == Fate::Incumbent).unwrap();
    assert_eq!((last.value.map(f64::round), last.fractional_count), (Some(44.0), 0));
}

#[test]
fn a_recorded_node_is_solved_again_to_the_same_values() {
    let model = coins(1000.0);
    let (_, trace) = traced(&model, Rules::default(), 5000);
    for (number, node) in trace.nodes.iter().enumerate().filter(|(_, node)| node.fate != Fate::PrunedByParent)
    {
        let again = values_at(&model, &trace.path(number), &Limits::default()).unwrap();
        assert_eq!(again.as_ref().map(|solution| solution.objective.float()), node.value);
        assert!(
            node.fractional.iter().all(|&(column, value)| again.as_ref().unwrap().values[column] == value)
        );
    }
}

#[test]
fn a_picked_column_changes_the_tree_and_not_the_optimum() {
    let model = colouring(9, 4);
    let (optimum, plain) = traced(&model, Rules::default(), 5000);
    let other = plain.nodes[0].fractional[1].0;
    let (picked_optimum, picked) = traced(&model, Rules { picks: vec![(0, other)], budget: None }, 5000);
    assert_eq!((picked_optimum, picked.nodes[0].branched_on), (optimum, Some(other)));
    assert_ne!(plain.nodes[0].branched_on, Some(other));
}

#[test]
fn the_record_is_bounded_and_the_solve_is_not() {
    let (optimum, trace) = traced(&coins(1000.0), Rules::default(), 3);
    assert_eq!((optimum, trace.nodes.len()), (Some(44.0), 3));
    assert!(trace.node_count > 3);
}

#[test]
fn past_its_budget_the_fast_solver_finishes_the_model() {
    let model = colouring(13, 4);
    let (optimum, trace) = traced(&model, Rules { budget: Some(1000), ..Rules::default() }, 5000);
    assert_eq!((optimum, trace.solver), (solve(&model, Solver::Builtin, None).proved(), Solver::Builtin));
    assert!(trace.handed_over.unwrap().contains("budget"));
}
