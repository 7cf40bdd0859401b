//! The search near a plan.

use super::behaviour::task;
use super::{finish, new_context};
use crate::engines::search::greedy::improve;
use crate::engines::search::space::Space;
use crate::options::Options;
use crate::task::{ActionId, Id};

#[test]
fn a_shortcut_is_found_although_it_rejoins_the_plan_with_more_fuel() {
    let actions = [
        ("(>= (y) 1)", "(increase (x) 1) (decrease (y) 1)"),
        ("(>= (y) 1) (= (x) 10)", "(increase (x) 7) (decrease (y) 1)"),
        ("(>= (y) 1)", "(decrease (x) 1) (decrease (y) 1)"),
    ];
    let task = task(&actions, "(= (x) 0) (= (y) 100)", "(= (x) 40)");
    let context = new_context(&task, Options::default());
    let space = finish(&context, Space::new(&context)).unwrap();
    assert_eq!(space.offer(&context, &[ActionId::new(0); 40]), Some(true));

    let plan = space.best_plan(&context).unwrap();
    let cheaper = finish(&context, improve(&space, &context, &plan, 0)).unwrap().unwrap();
    assert_eq!((space.offer(&context, &cheaper), cheaper.len()), (Some(true), 34));
    assert_eq!(finish(&context, improve(&space, &context, &cheaper, 100)).unwrap(), None);
}
