//! Rows that cut off no optimal plan, and tighten the linear relaxation.

use super::{Builder, Expression, Prepared, Run, Step};
use crate::milp::Family;
use crate::task::{ActionId, IdVec};

const ACTION_LANDMARK: Family = Family {
    key: "action_landmark",
    paper: "(21)",
    purpose: "An action that every plan needs runs at least once.",
};
const LANDMARK_CHOICE: Family = Family {
    key: "landmark_choice",
    paper: "",
    purpose: "Where every plan needs one of several actions, one of them runs.",
};
const SEQUENTIAL: Family =
    Family { key: "sequential", paper: "(23)", purpose: "A step holds at most one action." };
const NO_GAPS: Family = Family { key: "no_gaps", paper: "(24)", purpose: "Empty steps come last." };

/// For each action, its runs over all steps.
pub fn by_action(prepared: &Prepared, runs: &[Vec<Run>]) -> IdVec<ActionId, Vec<Run>> {
    let mut all = prepared.task.actions.map(|_| Vec::new());
    runs.iter().flatten().for_each(|&run| all[run.action].push(run));
    all
}

/// How many of the runs happen.
pub fn uses(runs: &[Run]) -> Expression {
    runs.iter().map(|run| run.on.into()).sum()
}

/// `Σ_t u_{a,t} ≥ 1`
pub fn action_landmarks(builder: &mut Builder, prepared: &Prepared, runs: &IdVec<ActionId, Vec<Run>>) {
    for &action in &prepared.landmarks.actions {
        let name = &prepared.task.actions[action].name;
        builder.at_least(&ACTION_LANDMARK, uses(&runs[action]), &Expression::one(), format_args!("{name}"));
    }
}

/// `Σ_{a ∈ L} Σ_t u_{a,t} ≥ 1`
pub fn landmark_choices(builder: &mut Builder, prepared: &Prepared, runs: &IdVec<ActionId, Vec<Run>>) {
    for (index, choice) in prepared.landmarks.choices.iter().enumerate() {
        let used = choice.iter().map(|&action| uses(&runs[action])).sum();
        builder.at_least(&LANDMARK_CHOICE, used, &Expression::one(), format_args!("{index}"));
    }
}

/// `Σ_a u_{a,t} ≤ 1` and `Σ_a u_{a,t} ≤ Σ_a u_{a,t−1}`
pub fn one_action_a_step(builder: &mut Builder, step: &Step, previous: Option<&Vec<Run>>) {
    builder.at_most(&SEQUENTIAL, uses(&step.runs), &Expression::one(), format_args!("{}", step.time));
    if let Some(previous) = previous {
        builder.at_most(&NO_GAPS, uses(&step.runs), &uses(previous), format_args!("{}", step.time));
    }
}
