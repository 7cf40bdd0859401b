//! The bounds of the current node, with the order in which they came about and the cause of each.

use std::rc::Rc;

use super::learning::Nogood;
use super::literal::{Literal, Signed};
use super::propagation::Inequality;

#[derive(Clone)]
pub enum Cause {
    Decision,
    Inequality(Rc<Inequality>),
    /// All of its other literals hold.
    Nogood(Rc<Nogood>),
}

/// A bound that is tighter than the root's.
pub struct Entry {
    pub signed: Signed,
    pub most: f64,
    pub level: usize,
    /// The entry that it tightens.
    pub previous: Option<usize>,
    pub cause: Cause,
    /// The proof of the bound, once a conflict has asked for it.
    pub explanation: Option<Rc<Nogood>>,
}

pub struct Trail {
    pub entries: Vec<Entry>,
    /// These three are by signed column.
    most: Vec<f64>,
    pub root: Vec<f64>,
    latest: Vec<Option<usize>>,
    /// Where each level after the root starts.
    starts: Vec<usize>,
}

impl Entry {
    pub fn literal(&self) -> Literal {
        Literal { signed: self.signed, most: self.most as i64 }
    }
}

impl Trail {
    pub fn new(root: Vec<f64>) -> Self {
        let latest = vec![None; root.len()];
        Self { entries: Vec::new(), most: root.clone(), root, latest, starts: Vec::new() }
    }

    pub fn level(&self) -> usize {
        self.starts.len()
    }

    #[inline]
    pub fn most(&self, signed: Signed) -> f64 {
        self.most[signed.index()]
    }

    pub fn range(&self, column: usize) -> (f64, f64) {
        (-self.most[2 * column + 1], self.most[2 * column])
    }

    #[inline]
    pub fn holds(&self, literal: Literal) -> bool {
        self.most(literal.signed) <= literal.most as f64
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.entries.len());
    }

    /// The root's bounds get no entry.
    pub fn tighten(&mut self, signed: Signed, most: f64, cause: Cause) {
        debug_assert!(most < self.most(signed));
        self.most[signed.index()] = most;
        if self.level() == 0 {
            self.root[signed.index()] = most;
            return;
        }
        let previous = self.latest[signed.index()].replace(self.entries.len());
        self.entries.push(Entry { signed, most, level: self.level(), previous, cause, explanation: None });
    }

    /// Keeps the levels up to `level`, and shows `undone` each entry that goes.
    pub fn backtrack(&mut self, level: usize, mut undone: impl FnMut(&Entry)) {
        let Some(&start) = self.starts.get(level) else { return };
        self.starts.truncate(level);
        for at in (start..self.entries.len()).rev() {
            let Entry { signed, previous, .. } = self.entries[at];
            self.most[signed.index()] = self.most_at(signed, previous);
            self.latest[signed.index()] = previous;
            undone(&self.entries[at]);
        }
        self.entries.truncate(start);
    }

    /// The bound that an entry gives, or the root's.
    pub fn most_at(&self, signed: Signed, entry: Option<usize>) -> f64 {
        entry.map_or(self.root[signed.index()], |at| self.entries[at].most)
    }

    /// The entry that was in force before the one at `end`.
    pub fn before(&self, signed: Signed, end: usize) -> Option<usize> {
        let mut entry = self.latest[signed.index()];
        while let Some(at) = entry.filter(|&at| at >= end) {
            entry = self.entries[at].previous;
        }
        entry
    }

    /// The first entry from which a true literal holds, unless it holds at the root.
    pub fn support(&self, literal: Literal) -> Option<usize> {
        debug_assert!(self.holds(literal));
        let mut at = self.latest[literal.signed.index()]?;
        while self.most_at(literal.signed, self.entries[at].previous) <= literal.most as f64 {
            at = self.entries[at].previous?;
        }
        Some(at)
    }
}
