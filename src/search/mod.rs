//! State-space search: A* for proofs, and greedy search for early plans.
//!
//! [`space`] compiles the task, [`store`] keeps the states met, [`pruning`] merges them, and
//! [`relaxed`] is the relaxation behind the [`heuristics`].

mod account;
mod best_first;
mod exhaustive;
mod greedy;
mod heuristics;
pub mod invariants;
mod journal;
mod layers;
mod patterns;
mod pruning;
mod race;
mod relaxed;
mod space;
mod store;
#[cfg(test)]
mod tests;

use std::time::Duration;

use crate::analysis::Keep;
use crate::limits::Stop;
use crate::options::{Heuristic, Technique};
use crate::run::{Exit, Kind, Lane};
pub use account::{Estimate, Subject, first_estimate};
use best_first::AStar;
pub use greedy::greedy;
use heuristics::Estimator;
use journal::Journal;
use race::Race;
use space::Space;

/// A* with the heuristic that the options name.
pub async fn astar(lane: Lane) -> Result<(), Exit> {
    prove(&lane, &[(lane.options().heuristic, Duration::MAX)]).await
}

/// A* with whichever heuristic turns out to be worth its time on this task.
pub async fn portfolio(lane: Lane) -> Result<(), Exit> {
    let entrants = [
        (Heuristic::Blind, Duration::from_millis(4)),
        (Heuristic::Lmcut, Duration::from_millis(200)),
        (Heuristic::Pdb, Duration::MAX),
    ];
    prove(&lane, &entrants).await
}

/// Each heuristic comes with the time that the race goes on before the next is set up.
async fn prove(lane: &Lane, entrants: &[(Heuristic, Duration)]) -> Result<(), Exit> {
    let mut journal = Journal::open(lane, Kind::Search);
    let mut space = Space::new(lane).await?;
    if let Some(culprit) = space.possibly_negative() {
        return exhaustive::run(&space, lane, culprit).await;
    }
    if lane.options().uses(Technique::Symmetry) {
        space.find_symmetries(lane, kept_by_symmetries(entrants.iter().map(|entrant| entrant.0))).await;
    }
    let mut relaxations: Vec<_> = entrants.iter().map(|_| None).collect();
    let mut race = Race::default();
    for (&(heuristic, lead), relaxed) in entrants.iter().zip(&mut relaxations) {
        race.enter(AStar::new(&space, Estimator::new(heuristic, &space, relaxed, lane).await?, lane));
        if race.run(lane, &mut journal, lane.clock().saturating_add(lead)).await? {
            break;
        }
    }
    Ok(())
}

/// The counting bound speaks only of states that the initial state reaches, so images must be such states.
fn kept_by_symmetries(heuristics: impl IntoIterator<Item = Heuristic>) -> Keep {
    let counts =
        heuristics.into_iter().any(|heuristic| matches!(heuristic, Heuristic::Ip | Heuristic::IpProp));
    if counts { Keep::GoalAndInitialState } else { Keep::Goal }
}

/// For loops that set things up: on every few turns, checks the memory and lets the planner in.
async fn breathe(lane: &Lane, turn: usize) -> Result<(), Stop> {
    if turn.is_multiple_of(64) {
        lane.limits().room_for(0)?;
        lane.pause().await;
    }
    Ok(())
}
