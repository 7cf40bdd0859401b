//! A minimal subset with some property, by the deletion filter.
//!
//! The property must be monotone: a set that has it keeps it when items are added. Whatever cannot be
//! dropped from a set then cannot be dropped from a part of it either, so one pass over single items ends
//! in a minimal set. Passes over larger chunks come first, and save most of the tests.

use crate::limits::Limits;

pub struct Subset {
    pub items: Vec<usize>,
    /// Whether each item was shown to be needed.
    pub is_minimal: bool,
}

/// `items` have the property, and those that come first are dropped first. `has_it` gives `None` where it
/// cannot tell, and such items stay. At a limit, the set so far is the answer.
pub fn minimal(
    mut items: Vec<usize>,
    limits: &Limits,
    has_it: &mut dyn FnMut(&[usize]) -> Option<bool>,
) -> Subset {
    let mut chunk = items.len();
    loop {
        chunk = chunk.min(items.len()).div_ceil(2).max(1);
        let (mut start, mut is_minimal) = (0, true);
        while start < items.len() {
            if limits.check().is_err() {
                return Subset { items, is_minimal: false };
            }
            let end = items.len().min(start + chunk);
            let rest = [&items[..start], &items[end..]].concat();
            match has_it(&rest) {
                Some(true) => items = rest,
                answer => (start, is_minimal) = (end, is_minimal && answer.is_some()),
            }
        }
        if chunk == 1 {
            return Subset { items, is_minimal };
        }
    }
}
