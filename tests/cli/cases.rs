//! Inputs that trip planners, under every engine: our own in `cases/`, and those of a `shared` folder beside
//! the checkout, with its plan checker as a second opinion.
//!
//! What is expected is `cost N`, `unsolvable`, `unsolvable WORD` or `error WORD`. After `cost N`,
//! `, without MILP WORD` says that the MILP engines refuse the task instead, and name WORD.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::{Desk, Ran};

const ENGINES: [&str; 4] = ["auto", "search", "milp", "paper"];

fn gives(expected: &str, report: &Value, replayed_cost: impl FnOnce() -> Option<f64>) -> bool {
    let holds = |text: &Value, word| text.as_str().is_some_and(|text| text.contains(word));
    match expected.split_once(' ').unwrap_or((expected, "")) {
        ("cost", cost) => {
            let cost = Some(cost.parse().unwrap());
            report["status"] == "optimal" && report["cost"].as_f64() == cost && replayed_cost() == cost
        }
        ("error", word) => holds(&report["error"]["message"], word),
        (status, word) => report["status"] == status && holds(&report["proof"], word),
    }
}

/// A line for each engine that gets the task wrong. `replayed_cost` checks the desk's file `plan`.
fn faults(
    desk: &Desk,
    files: &[PathBuf],
    expected: &str,
    replayed_cost: &dyn Fn() -> Option<f64>,
) -> Vec<String> {
    let mut faults = Vec::new();
    for engine in ENGINES {
        let expected = match expected.split_once(", without MILP ") {
            Some((_, word)) if matches!(engine, "milp" | "paper") => format!("error {word}"),
            Some((result, _)) => result.into(),
            None => expected.into(),
        };
        let line = format!("solve --json --time-limit 60 --plan-file plan --engine {engine}");
        let ran = Ran::from(desk.command(&line).args(files).output().unwrap());
        if !gives(&expected, &ran.json(), replayed_cost) {
            faults.push(format!("{} under {engine}: expected {expected}\n{}", files[0].display(), ran.err));
        }
    }
    faults
}

fn inside(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    let paths: Vec<_> = entries.into_iter().flatten().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty(), "there is nothing in {folder}");
    paths
}

#[test]
fn every_case_gives_its_expected_result_under_every_engine() {
    let (desk, mut wrong) = (Desk::new(), Vec::new());
    for case in inside("tests/cli/cases") {
        let text = std::fs::read_to_string(&case).unwrap();
        let expected = text.lines().find_map(|line| line.strip_prefix("; expected: ")).unwrap();
        // As Notepad saves it.
        desk.write("saved.pddl", &format!("\u{feff}{}", text.replace('\n', "\r\n")));
        let validate = || desk.run("validate saved.pddl plan --json").json()["cost"].as_f64();
        wrong.extend(faults(&desk, &[case], expected, &validate));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_heuristic_takes_recursive_derived_predicates() {
    let desk = Desk::new();
    desk.write("rumour.pddl", include_str!("cases/derived-in-a-cycle.pddl"));
    for heuristic in ["blind", "rmax", "lma", "ip", "ip-prop", "lmcut", "pdb"] {
        let ran = desk.run(&format!("solve rumour.pddl --engine search --heuristic {heuristic}"));
        assert!(ran.out.contains("Optimal: cost 5"), "{heuristic}: {}{}", ran.out, ran.err);
    }
}

#[test]
#[ignore = "needs ../shared/cases and ../shared/faults/input"]
fn every_shared_case_gives_its_expected_result_under_every_engine() {
    let checker = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/tools/check_plan.py");
    let (desk, mut wrong) = (Desk::new(), Vec::new());
    for case in [inside("../shared/cases"), inside("../shared/faults/input")].concat() {
        let expected = std::fs::read_to_string(case.join("expected")).unwrap().trim().to_string();
        let files = [case.join("domain.pddl"), case.join("problem.pddl")];
        let second_opinion = || {
            let mut python = Command::new("python3");
            python.arg("-B").arg(&checker).args(&files).arg(desk.path("plan"));
            Ran::from(python.output().unwrap()).out.split_whitespace().last()?.parse().ok()
        };
        wrong.extend(faults(&desk, &files, &expected, &second_opinion));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
