//! Past a limit, reading and grounding refuse and name it. Up to one, they fit a browser's stack.

use std::time::Duration;

use super::{checked, ground, grounded};
use crate::diagnostic::{ErrorKind, Source};
use crate::ground::{explore::explore, instantiate::Instantiator};
use crate::limits::{Limits, MemoryLimit};
use crate::pddl::{Request, validate};

fn objects(count: usize) -> String {
    format!("(:objects{}) (:goal (done))", (0..count).map(|n| format!(" o{n}")).collect::<String>())
}

fn nest(opening: &str, times: usize, core: &str) -> String {
    let closing = ")".repeat(opening.matches('(').count() - opening.matches(')').count());
    format!("{}{core}{}", opening.repeat(times), closing.repeat(times))
}

fn action(parameters: &str, precondition: &str, effect: &str) -> String {
    format!(
        "(:predicates (done) (p ?a) (q ?a ?b) (r)) (:functions (total-cost))
         (:action mark :parameters (?a) :effect (and (p ?a) (r)))
         (:action act :parameters ({parameters}) :precondition {precondition} :effect {effect})"
    )
}

#[test]
fn each_size_limit_is_named() {
    let long = "9".repeat(100);
    let variables: String = (0..101).map(|n| format!(" ?v{n}")).collect();
    let types: String = (0..2001).map(|n| format!(" t{n}")).collect();
    for (domain, limit) in [
        (action("?a ?b ?c ?d", "()", "(done)"), "2000000 ground actions"),
        (action("", "(forall (?a ?b ?c ?d) (p ?a))", "(done)"), "10000000 combinations"),
        (action("", "()", "(forall (?a ?b ?c) (q ?a ?b))"), "500000 tests and effects"),
        (
            action(
                "",
                "()",
                "(and (when (r) (increase (total-cost) 1)) (forall (?a) (when (p ?a) (scale-up (total-cost) 2))))",
            ),
            "1024 ways",
        ),
        (action("", &nest("(not ", 100_000, "(r)"), "(done)"), "200 levels"),
        (action("?a ?b ?c", "()", "(forall (?d ?e) (q ?d ?e))"), "100000000 symbols"),
        (action("", &"(".repeat(200_000), "(done)"), "200000 open parentheses"),
        (action("", &format!("(> {long}9 0)"), "(done)"), "100 digits"),
        (action("", "(> 1e999999999999999999999 0)", "(done)"), "100 digits"),
        (action("", &format!("(> (* {}) 0)", [long.as_str(); 1000].join(" ")), "(done)"), "262144 bits"),
        (action(&variables, "()", "(done)"), "100 variables"),
        (format!("(:types{types})"), "2000 types"),
        (format!("(:types child - (either{types}))"), "2000 types"),
        (format!("(:types {})", "t".repeat(1001)), "1000 bytes"),
        (" ".repeat(Source::MAX_BYTES), "32 MiB"),
    ] {
        let error = grounded(&domain, &objects(100)).unwrap_err();
        assert!(
            error.kind == ErrorKind::TooLarge && error.primary().message.contains(limit),
            "{limit}: {error}"
        );
        assert!(error.primary().line.is_some(), "{error}");
    }
}

#[test]
fn time_and_memory_limits_stop_the_grounder() {
    let task = checked(&action("?a ?b", "()", "(q ?a ?b)"), &objects(100)).unwrap();
    let no_time = Limits::default().within(Duration::ZERO);
    let no_memory = Limits { memory: Some(MemoryLimit { bytes: 1, in_use: || 2 }), ..Limits::default() };
    assert_eq!(ground(&task, false, &no_time).unwrap_err().kind, ErrorKind::Time);
    assert_eq!(ground(&task, false, &no_memory).unwrap_err().kind, ErrorKind::Memory);
}

#[test]
fn the_deepest_input_fits_half_of_a_browsers_stack() {
    let run = || {
        for (precondition, effect) in [
            (nest("(or (p ?x) (and (not (r)) ", 98, "(done)"), "(done)".into()),
            (nest("(forall (?x) ", 198, "(p ?x)"), "(done)".into()),
            (
                format!("(> {} -1)", nest("(- (total-cost) (* 1 ", 98, "1")),
                "(increase (total-cost) 1)".into(),
            ),
            ("()".into(), nest("(when (r) (forall (?y) ", 98, "(done)")),
            (
                nest("(and (r) ", 50_000, "(r)"),
                format!("(increase (total-cost) {})", nest("(+ 1 ", 50_000, "1")),
            ),
        ] {
            let task = checked(&action("?x", &precondition, &effect), &objects(1)).unwrap();
            assert_eq!(ground(&task.clone(), false, &Limits::default()).unwrap().task.actions.len(), 2);
            let plan = Source::new("plan", "(mark o0) (act o0)");
            assert_eq!(
                validate(&task, &plan, Request::default(), &Limits::default())
                    .unwrap()
                    .failure
                    .and_then(|f| f.step),
                None
            );
        }
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn an_action_that_feeds_itself_is_not_instantiated_once_for_each_fact() {
    let domain = "(:predicates (done) (wet ?a) (pipe ?a ?b))
        (:action flow :effect (forall (?a ?b) (when (and (pipe ?a ?b) (wet ?a)) (wet ?b))))";
    let pipes: String = (1..100).map(|n| format!("(pipe o{} o{n})", n - 1)).collect();
    let (task, limits) =
        (checked(domain, &format!("{} (:init (wet o0) {pipes})", objects(100))).unwrap(), Limits::default());
    let mut world = Instantiator::new(&task, &limits).unwrap();
    let found = explore(&mut world).unwrap();
    assert_eq!(found.actions.iter().flatten().map(|action| action.conditional.len()).sum::<usize>(), 99);
    assert!(world.meter.steps < 20 * task.schemas.iter().next().unwrap().size);
}

#[test]
fn a_sparse_graph_is_joined_and_not_enumerated() {
    let domain = "(:predicates (done) (at ?a) (link ?a ?b)) (:functions (toll ?a ?b) (total-cost))
        (:action hop :parameters (?a ?b ?c) :precondition (and (link ?a ?b) (at ?a))
          :effect (and (at ?c) (increase (total-cost) (toll ?b ?c))))";
    let links: String =
        (1..10_000).map(|n| format!("(link o{} o{n}) (= (toll o{n} o{n}) 1)", n - 1)).collect();
    let problem = format!("{} (:init (at o0) {links})", objects(10_000));
    assert_eq!(grounded(domain, &problem).unwrap().task.actions.len(), 9_999);
}
