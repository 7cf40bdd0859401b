//! How many states A* expanded at each value of f, for its explanation.

use super::space::{Space, Word};
use crate::run::Layer;

/// With more layers than this, neighbours are merged in pairs.
const MAX_LAYERS: usize = 32;

struct Counted {
    least: Word,
    most: Word,
    states: u64,
}

#[derive(Default)]
pub struct Layers(Vec<Counted>);

impl Layers {
    /// A* never expands a state with a lower `bound` than the one before.
    #[inline]
    pub fn count(&mut self, bound: Word) {
        match self.0.last_mut() {
            Some(last) if last.most == bound => last.states += 1,
            _ => self.open(bound),
        }
    }

    fn open(&mut self, bound: Word) {
        debug_assert!(self.0.last().is_none_or(|last| last.most < bound));
        if self.0.len() == MAX_LAYERS {
            let merged = |pair: &[Counted]| Counted {
                least: pair[0].least,
                most: pair[1].most,
                states: pair[0].states + pair[1].states,
            };
            self.0 = self.0.chunks(2).map(merged).collect();
        }
        self.0.push(Counted { least: bound, most: bound, states: 1 });
    }

    pub fn in_costs(&self, space: &Space) -> Vec<Layer> {
        let layer = |own: &Counted| Layer {
            least: space.cost(own.least),
            most: space.cost(own.most),
            states: own.states,
        };
        self.0.iter().map(layer).collect()
    }
}
