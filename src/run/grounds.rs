//! What an argument rests on, if not on a model. It is all that an explanation needs to know of the run.

use crate::options::Heuristic;
use crate::task::Number;

#[derive(Clone, Debug, Default)]
pub enum Grounds {
    /// Its sentences are the whole argument, as with a chain of causes or an invariant.
    #[default]
    Sentences,
    Search(Effort),
    /// Every state was tried, since costs may be negative.
    Exhaustion,
}

/// What A* had done when it made its argument.
#[derive(Clone, Debug)]
pub struct Effort {
    pub heuristic: Heuristic,
    /// In the order of f.
    pub layers: Vec<Layer>,
}

/// The states that were expanded with an f from `least` to `most`.
#[derive(Clone, Debug)]
pub struct Layer {
    pub least: Number,
    pub most: Number,
    pub states: u64,
}
