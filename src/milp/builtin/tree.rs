//! Branch-and-bound on the linear relaxation: best bound first, with plunges and dives.
//!
//! An open node is a list of decisions, which are made again when its turn comes. Together the open
//! nodes cover every wanted solution, so the least of their bounds is a bound on all.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::branching::{Choice, Pseudocosts, sides};
use super::dive::RULES;
use super::worker::{Node, Worker};
use crate::milp::propagation::{Literal, Refuted};

/// A plunge that has gone this deep may be following columns with no upper bound.
const DEEPEST_PLUNGE: usize = 200;

/// What branching alone may spend before cuts are tried.
const WORK_BEFORE_CUTS: u64 = 2_000_000;

/// The decisions that lead to a node. Nodes share those that they have in common.
struct Path {
    last: Literal,
    before: Option<Rc<Path>>,
}

impl Drop for Path {
    /// In a loop, since recursion would overflow the stack.
    fn drop(&mut self) {
        while let Some(mut before) = self.before.take().and_then(Rc::into_inner) {
            self.before = before.before.take();
        }
    }
}

#[derive(Clone)]
struct Open {
    path: Option<Rc<Path>>,
    bound: f64,
    /// A guess at its best solution, which orders nodes of equal bound.
    estimate: f64,
    /// The parent's objective, and how far the last decision moves its column from there.
    origin: Option<(f64, f64)>,
}

impl Open {
    fn child(&self, last: Literal) -> Self {
        Self { path: Some(Rc::new(Path { last, before: self.path.clone() })), origin: None, ..*self }
    }
}

impl Ord for Open {
    fn cmp(&self, other: &Self) -> Ordering {
        other.bound.total_cmp(&self.bound).then(other.estimate.total_cmp(&self.estimate))
    }
}

impl PartialOrd for Open {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Open {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Open {}

struct Tree<'a> {
    worker: Worker<'a>,
    open: BinaryHeap<Open>,
    costs: Pseudocosts,
    dives: usize,
    /// The work that went into dives that found nothing.
    wasted: u64,
}

pub async fn run(mut worker: Worker<'_>, eager_cuts: bool) -> Result<(), Refuted> {
    worker.glance_at_indicators().await?;
    worker.relax_root().await?;
    let mut next_cuts = if eager_cuts { 0 } else { 3 * worker.work() + WORK_BEFORE_CUTS };
    let root = Open { path: None, bound: f64::NEG_INFINITY, estimate: 0.0, origin: None };
    let costs = Pseudocosts::new(worker.board.columns.len());
    let mut tree = Tree { worker, open: BinaryHeap::from([root]), costs, dives: 0, wasted: 0 };
    while let Some(node) = tree.open.pop() {
        tree.worker.board.raise(node.bound);
        if tree.worker.work() >= next_cuts {
            tree.worker.try_cuts(node.bound).await?;
            next_cuts = 12 * tree.worker.work();
        }
        tree.dive_from(&node).await?;
        tree.plunge(node).await?;
    }
    Err(Refuted)
}

impl Tree<'_> {
    async fn dive_from(&mut self, node: &Open) -> Result<(), Refuted> {
        let share = if self.worker.board.ceiling().is_finite() { 8 } else { 3 };
        let start = self.worker.work();
        if self.wasted * share <= start && self.enter(node)? {
            self.dives += 1;
            if !self.worker.dive(RULES[(self.dives - 1) % RULES.len()]).await? {
                self.wasted += self.worker.work() - start;
            }
        }
        Ok(())
    }

    /// Follows one child after another, while they stay close to the best bound.
    async fn plunge(&mut self, mut node: Open) -> Result<(), Refuted> {
        for _ in 0..DEEPEST_PLUNGE {
            let Some(child) = self.expand(node).await? else { return Ok(()) };
            node = child;
            let board = self.worker.board;
            let least = self.open.peek().map_or(node.bound, |best| best.bound.min(node.bound));
            board.raise(least);
            let room = (0.25 * (board.ceiling() - least)).min(1.0 + 0.05 * least.abs());
            if node.bound > least + room {
                break;
            }
        }
        self.open.push(node);
        Ok(())
    }

    /// Makes the node's decisions. Returns false if they allow no wanted solution.
    fn enter(&mut self, node: &Open) -> Result<bool, Refuted> {
        let worker = &mut self.worker;
        if worker.is_behind() {
            worker.restart()?;
        }
        let steps = std::iter::successors(node.path.as_deref(), |path| path.before.as_deref());
        let literals: Vec<Literal> = steps.map(|path| path.last).collect();
        let domain = &worker.engine.domain;
        let mut rest = literals.iter().rev();
        let shared = domain
            .decisions
            .iter()
            .take_while(|&&at| rest.any(|&literal| literal == domain.trail[at].literal));
        let shared = shared.count();
        worker.engine.backtrack(shared);
        worker.engine.work += 50 + 5 * literals.len() as u64;
        worker.publish();
        for &literal in literals.iter().rev() {
            if !worker.assume(literal)? {
                return Ok(false);
            }
        }
        Ok(node.bound <= worker.board.ceiling())
    }

    /// Closes a node or splits it. Returns the child to go on with, and files the other.
    async fn expand(&mut self, mut node: Open) -> Result<Option<Open>, Refuted> {
        self.worker.board.progress.count_nodes(1);
        self.worker.breathe().await;
        if !self.enter(&node)? {
            return Ok(None);
        }
        let (bound, objective) = match self.worker.relax(u64::MAX).await? {
            Node::Closed => return Ok(None),
            Node::Unsolved => return self.split_blindly(node),
            Node::Open { bound, objective } => (bound, objective),
        };
        let board = self.worker.board;
        let propagated = self.worker.engine.domain.range(board.objective_column()).0;
        node.bound = node.bound.max(board.objective.round_up(bound)).max(propagated);
        if let (Some(path), Some((before, distance))) = (&node.path, node.origin.take()) {
            self.costs.note(path.last.view, distance, objective - before);
        }
        let fractional = self.worker.fractional();
        if fractional.is_empty() {
            // Under a lower cutoff the node is solved again, and that closes it with a proof.
            let is_stale =
                self.worker.offer(self.worker.lp.simplex.values()).await || self.worker.has_stale_ceiling();
            return if is_stale { Ok(Some(node)) } else { self.split_blindly(node) };
        }
        let least_gain = |&(column, value): &(usize, f64)| {
            self.costs.gains(column, value).into_iter().fold(f64::MAX, f64::min)
        };
        node.estimate = objective + fractional.iter().map(least_gain).sum::<f64>();
        let (column, value) = match self.worker.choose_branch(fractional, objective, &mut self.costs).await? {
            Choice::Forced(literal) => return Ok(Some(node.child(literal))),
            Choice::Split(column, value) => (column, value),
        };
        let [down, up] = sides(column, value)
            .map(|(literal, distance)| Open { origin: Some((objective, distance)), ..node.child(literal) });
        let (first, second) = if value - value.floor() > 0.3 { (up, down) } else { (down, up) };
        if self.open.len() == self.open.capacity() {
            board.progress.reserve(self.open.len() * size_of::<Open>()).await;
        }
        self.open.push(second);
        Ok(Some(first))
    }

    fn split_blindly(&mut self, node: Open) -> Result<Option<Open>, Refuted> {
        let Some(literal) = self.worker.last_resort() else { return self.worker.abandon().map(|()| None) };
        self.open.push(node.child(literal.negated()));
        Ok(Some(node.child(literal)))
    }
}
