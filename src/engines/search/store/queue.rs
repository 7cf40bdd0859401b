//! The open list.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::limits::{Limits, Stop};

/// Gives out its least entry first.
pub struct Queue<T>(BinaryHeap<Reverse<T>>);

impl<T: Ord> Default for Queue<T> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<T: Ord> Queue<T> {
    #[inline]
    pub fn push(&mut self, entry: T) {
        self.0.push(Reverse(entry));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop().map(|entry| entry.0)
    }

    #[inline]
    pub fn peek(&self) -> Option<&T> {
        self.0.peek().map(|entry| &entry.0)
    }

    /// Makes room for more entries, within the memory limit. A move may need both buffers at once.
    #[inline]
    pub fn reserve(&mut self, more: usize, limits: &Limits) -> Result<(), Stop> {
        if self.0.capacity() - self.0.len() >= more {
            return Ok(());
        }
        let more = more.max(self.0.len() / 2).max(64);
        limits.room_for((self.0.len() + more) * size_of::<T>())?;
        self.0.try_reserve_exact(more).map_err(|_| Stop::Memory)
    }
}
