//! Sessions in several workers, which the page joins into a team by carrying their bulletins.

use wasm_bindgen::prelude::*;

use super::{Answer, Session, duration, from_js, to_js};
use crate::limits::Stop;
use crate::planner::Seat;
use crate::run::Bulletin;

#[wasm_bindgen]
impl Session {
    /// Gives the size of the team, which may be smaller than `most`.
    pub fn lead(&mut self, most: usize) -> usize {
        let Ok(planner) = &mut self.0 else { return 1 };
        let mut size = planner.team_size(most);
        // Each helper grounds the task again, within its own part of the memory.
        while size > 1 && !planner.has_room_for_team(size) {
            size -= 1;
        }
        if size > 1 {
            planner.lead(size);
            planner.share_memory(Seat { number: 0, size });
        }
        size
    }

    pub fn help(&mut self, number: usize, size: usize) {
        if let Ok(planner) = &mut self.0 {
            planner.help(Seat { number, size });
            planner.share_memory(Seat { number, size });
        }
    }

    pub fn bulletin(&mut self, number: usize) -> Answer {
        to_js(&self.0.as_mut().map(|planner| planner.bulletin(number)).unwrap_or_default())
    }

    /// `null` says that the helper's worker has died, which a lack of memory is the likely cause of.
    pub fn hear(&mut self, number: usize, bulletin: JsValue) -> Result<(), JsError> {
        let bulletin: Option<Bulletin> = from_js(bulletin)?;
        if let Ok(planner) = &mut self.0 {
            planner.hear(number, bulletin.unwrap_or_else(|| Bulletin::of_exit(Stop::Memory.into())));
        }
        Ok(())
    }

    pub fn has_waited(&mut self, milliseconds: f64) {
        if let Ok(planner) = &mut self.0 {
            planner.has_waited(duration(milliseconds / 1000.0));
        }
    }

    pub fn is_waiting(&self) -> bool {
        self.0.as_ref().is_ok_and(|planner| planner.is_waiting())
    }
}
