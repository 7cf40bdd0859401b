//! Several A* searches on one task, with most of the time going to the one that does best.
//!
//! Whether a heuristic is worth its price depends on the task, so it is measured. Two searches are
//! compared by the bounds that they had proved after the same working time. The loser keeps a small
//! share, since it may yet overtake. Each search is complete alone, so the choice affects only speed.

use std::time::Duration;

use super::best_first::AStar;
use super::journal::Journal;
use super::space::Word;
use crate::fair_share::least_charged;
use crate::limits::Stop;
use crate::run::{Exit, RunContext};

const TURN: Duration = Duration::from_millis(4);
/// Every search gets this long before any is judged.
const WARM_UP: Duration = Duration::from_millis(20);
/// The leader works this many times as long as a search that is behind, and once more for each
/// [`WARM_UP`] that the other has had.
const LEAD: f64 = 4.0;

struct Runner<'a> {
    search: AStar<'a>,
    spent: Duration,
    /// The working time at which each bound was first seen.
    history: Vec<(Duration, Word)>,
}

impl Runner<'_> {
    fn record(&mut self, turn: Duration) {
        self.spent += turn;
        if self.history.last().is_none_or(|entry| entry.1 < self.search.bound()) {
            self.history.push((self.spent, self.search.bound()));
        }
    }

    fn bound_after(&self, time: Duration) -> Word {
        self.history[..self.history.partition_point(|entry| entry.0 <= time)]
            .last()
            .map_or(0, |entry| entry.1)
    }

    /// The time at which it had proved a bound, if it has.
    fn time_to(&self, bound: Word) -> Option<Duration> {
        self.history.get(self.history.partition_point(|entry| entry.1 < bound)).map(|entry| entry.0)
    }

    fn is_behind(&self, other: &Self) -> bool {
        let time = self.spent.min(other.spent);
        let (own, rival) = (self.bound_after(time), other.bound_after(time));
        // Bounds that are level are told apart by who got there clearly sooner.
        let later = || self.time_to(own).zip(other.time_to(own)).is_some_and(|(a, b)| a > 2 * b + TURN);
        time >= WARM_UP && (own < rival || (own == rival && later()))
    }
}

#[derive(Default)]
pub struct Race<'a> {
    runners: Vec<Runner<'a>>,
}

impl<'a> Race<'a> {
    pub fn enter(&mut self, search: AStar<'a>) {
        self.runners.push(Runner { search, spent: Duration::ZERO, history: Vec::new() });
    }

    /// Runs until the engine's clock shows `until`. Says whether a search has made its proof.
    pub async fn run(
        &mut self,
        context: &RunContext,
        journal: &mut Journal,
        until: Duration,
    ) -> Result<bool, Exit> {
        let runners = &mut self.runners;
        while context.clock() < until {
            let charged = |at: usize| {
                let behind = runners.iter().any(|other| runners[at].is_behind(other));
                let spent = runners[at].spent;
                if behind { spent.mul_f64(LEAD + spent.div_duration_f64(WARM_UP)) } else { spent }
            };
            let at = least_charged((0..runners.len()).map(charged)).ok_or(Stop::Memory)?;
            let (runner, start) = (&mut runners[at], context.clock());
            match runner.search.advance(context, journal, start + TURN).await {
                Ok(true) => return Ok(true),
                Ok(false) => runner.record(context.clock().saturating_sub(start)),
                Err(Exit::Stopped(Stop::Memory)) => {
                    let largest = (0..runners.len()).max_by_key(|&at| runners[at].search.size());
                    runners.remove(largest.unwrap_or(at));
                }
                Err(exit) => return Err(exit),
            }
        }
        Ok(false)
    }
}
