//! From a task to a mixed integer linear program.
//!
//! [`paper`] is the model of Piacentini et al., and [`tight`] is our own. Both have the two properties
//! that the engines rely on. Every solution is a plan, up to the solver's tolerances and to
//! [`Strictness::Closed`], which is why each is replayed. And if a plan of at most `T` actions exists,
//! a model of `T` steps has a solution that costs no more, unless it uses [`Strictness::Margin`].

mod blueprint;
mod builder;
mod encoded;
mod fact_use;
mod mutex;
mod notes;
pub mod operator_counting;
pub mod paper;
pub mod phases;
mod prepared;
mod step;
#[cfg(test)]
mod tests;
pub mod tight;
mod values;

pub use blueprint::{Blueprint, Design};
use builder::Builder;
pub use encoded::{Encoded, Scope};
use fact_use::{FactUse, User, total};
pub use notes::{Notes, Switch};
pub use prepared::Prepared;
pub use step::Run;
use step::{Demand, Firing, Step};
use values::Values;

use crate::limits::Stop;
use crate::milp::{Column, Expression};

/// How a model states `ξ > 0` where `ξ` lives on no lattice.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strictness {
    /// `ξ ≥ 0.001`. It may lose plans, so it proves nothing.
    #[default]
    Margin,
    /// `ξ ≥ 0`. It loses no plan, and may have solutions that are none.
    Closed,
}

/// Why there is no model.
#[derive(Clone, Debug)]
pub enum Refusal {
    Stopped(Stop),
    /// No MILP states the task, for the reason in this sentence.
    Unsupported(String),
}

impl From<Stop> for Refusal {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}
