//! Operator counting: bound the cost by how often each action must run, then put the counts in order.
//!
//! An order that reaches the goal at the bound is an optimal plan, found with no horizon at all. When
//! there is no such order, the failure says what the counting model lacks, and the model is solved again.

mod batches;
mod draft;
mod first_horizon;
mod missing_parts;
mod optimum;
mod order;
mod order_cuts;
mod projections;
mod refine;
mod round;
mod subtours;
mod tour;
mod trail;
mod walk;

pub use first_horizon::first_horizon;
pub use refine::refine;
