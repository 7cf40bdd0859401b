//! What the engines of one run share: the best plan, the lower bound, the clock and the log.
//!
//! An engine is an `async fn(RunContext)`. No runtime is involved: `await` only marks the places where the
//! planner may put the engine aside, to let another take its turn or to answer the page. So an engine
//! reads as a plain loop, and can still be stopped and resumed inside a long solve.

mod bulletin;
mod context;
mod expansions;
mod grounds;
mod iteration;
mod ledger;
mod log;
mod record;
mod solve;

pub use bulletin::{Bulletin, Told};
pub use context::{Outlook, RunContext, Shared};
pub use expansions::{Expansion, Expansions};
pub use grounds::{Effort, Grounds, Layer};
pub use iteration::{Iteration, Kind, Outcome};
pub use ledger::{Argument, Ledger, Proof};
pub use log::count_text;
pub use record::{Rebuilt, Recipe, Record};

use serde::{Deserialize, Serialize};

use crate::diagnostic::{Error, ErrorKind};
use crate::limits::Stop;

/// Why an engine left the run with the gap still open.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exit {
    Stopped(Stop),
    /// It can do no more, for the reason in this sentence.
    GaveUp(String),
}

impl From<Stop> for Exit {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl From<Exit> for Error {
    fn from(exit: Exit) -> Self {
        match exit {
            Exit::Stopped(stop) => stop.into(),
            Exit::GaveUp(reason) => Self::new(ErrorKind::GaveUp, reason),
        }
    }
}
