//! What a named model's columns stand for, so that a solution can be shown in the task's own terms.

use super::{Expression, Values};
use crate::milp::Family;
use crate::task::Number;

/// Empty unless the model is named.
#[derive(Default)]
pub struct Notes {
    /// The fluents before the first step, and after each. Empty for a model that does not follow them.
    pub states: Vec<Values>,
    pub switches: Vec<Switch>,
}

/// A row `slack ≥ −size · (1 − on)`, which a big-M of this size switches off.
pub struct Switch {
    pub family: &'static Family,
    pub name: String,
    pub on: Expression,
    pub slack: Expression,
    pub size: Number,
}
