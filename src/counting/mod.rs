//! Planning by counting: bound the cost by how often each action must run, then put the counts in order.
//!
//! An order that reaches the goal at the bound is an optimal plan, found with no horizon at all. When
//! there is no such order, the failure says what the counting model lacks, and the model is solved again.

mod batches;
mod cuts;
mod draft;
mod first_horizon;
mod lessons;
mod optimum;
mod order;
mod refine;
mod shares;
mod subtours;
mod trial;

pub use first_horizon::first_horizon;
pub use refine::refine;
