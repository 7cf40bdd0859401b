//! `solve --certificate FILE`.

use std::process::Command;

use tempfile::TempDir;

use crate::checker::check;
use crate::{COUNTER, counter};

/// The exit code, standard error, and what the certificate's file holds afterwards.
fn solve(goal: &str, file: &str, flags: &[&str]) -> (i32, String, Option<String>) {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("task.pddl"), format!("{COUNTER}\n{}", counter(goal, ""))).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_milplan"));
    command.current_dir(&folder).args(["solve", "task.pddl", "--quiet", "--certificate", file]).args(flags);
    let ran = command.output().unwrap();
    let written = std::fs::read_to_string(folder.path().join(file)).ok();
    (ran.status.code().unwrap(), String::from_utf8(ran.stderr).unwrap(), written)
}

#[test]
fn the_file_proves_the_cost() {
    let (code, notes, file) = solve("(>= (x) 3)", "proof.vipr", &[]);
    assert_eq!((code, notes.as_str(), check(&file.unwrap())), (0, "", Some(3.into())));
}

#[test]
fn with_no_certificate_there_is_no_file_and_a_note_says_why() {
    let (code, notes, file) = solve("(< (x) 0)", "proof.vipr", &["--json"]);
    assert_eq!((code, file), (11, None));
    assert!(notes.starts_with("note: no certificate was written: the verdict follows from"), "{notes}");
}

#[test]
fn a_task_is_not_overwritten_and_a_missing_folder_is_noticed_first() {
    let (code, _, file) = solve("(>= (x) 3)", "task.pddl", &[]);
    assert!(code == 36 && file.unwrap().starts_with(COUNTER));
    assert_eq!(solve("(>= (x) 3)", "nowhere/proof.vipr", &[]).0, 36);
}
