//! Solving a model inside a lane.

use super::Lane;
use crate::limits::Stop;
use crate::milp::{Event, Search, Settings};
use crate::task::Number;

impl Lane {
    /// Works on the search until it has something to report or the turn is over. After
    /// [`Event::Paused`] other lanes have had their turn, so the best plan may have changed.
    pub async fn solve(&self, search: &mut Search) -> Result<Event, Stop> {
        self.pause().await;
        self.rely_on(search.solver());
        let before = search.nodes();
        let event = search.advance(self.turn_end(), &self.limits());
        self.count_nodes(search.nodes().saturating_sub(before));
        match event {
            Event::Stopped(stop) => return Err(stop),
            Event::Paused => self.pause().await,
            _ => {}
        }
        Ok(event)
    }

    /// Every plan that is cheaper than the best one costs at most this.
    pub fn cutoff(&self) -> Option<Number> {
        let ledger = self.ledger();
        ledger.upper().map(|upper| ledger.cost_step().map_or(upper.clone(), |step| upper - step))
    }

    /// The settings for a model whose objective is a plan's cost.
    pub fn settings(&self) -> Settings {
        Settings { solver: self.options().solver, cutoff: self.cutoff() }
    }
}
