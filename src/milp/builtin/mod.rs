//! milplan's own solver. After presolve, two workers take turns on the problem.
//!
//! One is a [tree] over the linear relaxation, which wins where the relaxation is strong. The
//! other [learns clauses](clause_search) and solves no relaxation, which wins where it is weak. Each is
//! complete by itself. They share solutions and the root's bounds, and their turns are measured in
//! counted work, so a run does not depend on the machine or on where it pauses.

mod board;
mod branching;
mod clause_search;
mod cuts;
mod dive;
mod probing;
mod rounding;
mod tree;
mod worker;

use std::cell::Cell;
use std::pin::{Pin, pin};
use std::task::{Context, Waker};

use board::Board;
use worker::Worker;

use super::presolve::{Mapping, presolve};
use super::problem::Problem;
use super::progress::{Progress, Verdict};
use super::propagation::Refuted;

/// About what both workers need.
pub const BYTES_PER_TERM: usize = 300;

pub const UNBOUNDED: &str = "the model's relaxation is unbounded";
pub const IMPRECISE: &str = "the simplex is not precise enough to suggest an exact proof";

/// The work that the tree does alone, which is enough for most small models.
const HEAD_START: u64 = 300_000;
/// Once the root has fixed this share of the integer columns, it pays to presolve again.
const RESTART_SHARE: f64 = 0.3;

/// The first of the two workers.
const TREE: usize = 0;

/// Which workers run, and how. Only tests use another crew than [`EVERYONE`].
#[derive(Clone, Copy, Debug)]
pub struct Crew {
    pub tree: bool,
    pub clauses: bool,
    /// Whether the tree adds cuts before it branches. Small programs would never get to them.
    pub eager_cuts: bool,
}

pub const EVERYONE: Crew = Crew { tree: true, clauses: true, eager_cuts: false };

pub async fn solve(mut problem: Problem, progress: &Progress, crew: Crew) -> Verdict {
    let mut mappings = Vec::new();
    loop {
        let Ok((reduced, mapping)) = presolve(problem, progress).await else { return Ok(()) };
        mappings.push(mapping);
        progress
            .reserve(BYTES_PER_TERM * (reduced.term_count() + reduced.rows.len() + reduced.columns.len()))
            .await;
        let board = Board::new(reduced, progress);
        if take_turns(&board, &mappings, crew).await.is_err() {
            return board.failure.take().map_or(Ok(()), Err);
        }
        problem = board.into_problem();
    }
}

/// What a unit of work costs each worker. The one that last moved a bound gets more turns.
fn prices(is_combinatorial: bool, leader: usize) -> [u64; 2] {
    match (is_combinatorial, leader) {
        (false, TREE) => [1, 4],
        (false, _) | (true, TREE) => [1, 1],
        (true, _) => [3, 1],
    }
}

type Task<'a> = Pin<&'a mut dyn Future<Output = Result<(), Refuted>>>;

/// Runs the workers until one is done, or until it is time to presolve again.
async fn take_turns(board: &Board<'_>, mappings: &[Mapping], crew: Crew) -> Result<(), Refuted> {
    let clocks = [Cell::new(0), Cell::new(0)];
    let tree = pin!(async { tree::run(Worker::new(board, &clocks[0]).await?, crew.eager_cuts).await });
    let clauses = pin!(async { clause_search::run(Worker::new(board, &clocks[1]).await?).await });
    let tasks: &mut [Task; 2] = &mut [tree, clauses];
    let mut charged =
        [if crew.tree { 0 } else { u64::MAX }, if crew.clauses { HEAD_START } else { u64::MAX }];
    let (mut seen_version, mut next_look, mut published) = (0, 0, f64::NEG_INFINITY);
    let (is_combinatorial, mut leader) = (board.is_combinatorial(), TREE);
    loop {
        let turn = usize::from(charged[1] < charged[0]);
        let (before, floor) = (clocks[turn].get(), board.floor());
        if tasks[turn].as_mut().poll(&mut Context::from_waker(Waker::noop())).is_ready() {
            return Err(Refuted);
        }
        if board.floor() > floor || board.is_best_new.get() {
            leader = turn;
        }
        charged[turn] += (clocks[turn].get() - before) * prices(is_combinatorial, leader)[turn];
        if board.failure.borrow().is_none() && board.floor() > published {
            published = board.floor();
            board.objective.in_model_units(published).inspect(|bound| board.progress.raise(bound));
        }
        if board.is_best_new.take() {
            let objective = board.problem.objective(&board.best.borrow());
            let values =
                mappings.iter().rev().fold(board.best.borrow().clone(), |values, map| map.restore(&values));
            board.progress.offer(values, objective).await;
        }
        if board.floor() > board.ceiling() {
            return Err(Refuted);
        }
        board.progress.pause().await;
        let work = clocks[0].get() + clocks[1].get();
        if board.is_probed.get() && work >= next_look && board.version.get() != seen_version {
            (seen_version, next_look) = (board.version.get(), work + 200 * board.columns.len() as u64);
            if board.fixed_share() >= RESTART_SHARE && board.failure.borrow().is_none() {
                return Ok(());
            }
        }
    }
}
