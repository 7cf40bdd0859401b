//! Putting counts in order by following their flows, depth first. It may miss an order, so it proves nothing.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashSet, FxHasher};

use super::optimum::whole;
use super::order::MAX_PLAN_LENGTH;
use super::trail::Trail;
use super::walk::Walk;
use crate::encoding::operator_counting::{Abstraction, Counted, Counting, Island, OperatorId};
use crate::limits::Stop;
use crate::milp::Solution;
use crate::run::RunContext;
use crate::sorting::Arrange;
use crate::task::IdVec;

/// The dead ends allowed.
const PATIENCE: usize = 5_000;

/// A way to go on: an arc of some walks, and the operators to run for them.
#[derive(Clone)]
struct Move {
    arcs: Vec<(usize, usize)>,
    operators: Vec<OperatorId>,
}

pub struct Tour<'a> {
    context: &'a RunContext,
    counting: &'a Counting,
    walks: Vec<Walk<'a>>,
    trail: Trail<'a>,
    /// The operators that the solution runs, and the runs that each has left.
    used: Vec<OperatorId>,
    left: IdVec<OperatorId, usize>,
    /// The walks in which each operator has a label.
    seen_by: IdVec<OperatorId, Vec<usize>>,
}

impl<'a> Tour<'a> {
    pub fn new(
        context: &'a RunContext,
        counting: &'a Counting,
        (abstractions, counted): (&'a [Abstraction], &Counted),
        solution: &Solution,
    ) -> Self {
        let (mut walks, mut seen_by) = (Vec::new(), counting.operators.map(|_| Vec::new()));
        for (graph, flow) in abstractions.iter().zip(&counted.flows) {
            graph
                .labels
                .iter()
                .flat_map(|label| &label.operators)
                .for_each(|&id| seen_by[id].push(walks.len()));
            walks.push(Walk::new(graph, flow.iter().map(|&arc| whole(solution, &arc.into())).collect()));
        }
        let (mut used, mut left) = (Vec::new(), counting.operators.map(|_| 0));
        for (id, count) in super::batches::runs(counting, &counted.tally, solution) {
            used.push(id);
            left[id] = count;
        }
        Self { context, counting, walks, trail: Trail::new(context.task()), used, left, seen_by }
    }

    pub fn islands(&self) -> Vec<Island> {
        let walks = self.walks.iter().enumerate();
        walks
            .filter_map(|(abstraction, walk)| Some(Island { abstraction, has_node: walk.island()? }))
            .collect()
    }

    /// Whether it found a plan, which the run then has.
    pub async fn attempt(&mut self) -> Result<bool, Stop> {
        if self.used.iter().fold(0usize, |sum, &id| sum.saturating_add(self.left[id])) > MAX_PLAN_LENGTH {
            return Ok(false);
        }
        let mut dead_ends = FxHashSet::default();
        let (mut made, mut first_choice): (Vec<(Move, usize)>, usize) = (Vec::new(), 0);
        for turn in 0u64.. {
            if turn % 32 == 0 {
                self.context.pause().await;
                self.context.limits().check()?;
            }
            if first_choice == 0 && self.trail.offer(self.context) == Ok(true) {
                return Ok(true);
            }
            let mut choices = self.choices().into_iter().zip(0..).skip(first_choice);
            let next = choices.find(|(choice, _)| {
                let is_made = self.make(choice);
                let is_known = is_made && !dead_ends.is_empty() && dead_ends.contains(&self.situation());
                if is_known {
                    self.take_back(choice);
                }
                is_made && !is_known
            });
            first_choice = 0;
            if let Some(next) = next {
                made.push(next);
                continue;
            }
            dead_ends.insert(self.situation());
            let Some((last, choice)) = made.pop().filter(|_| dead_ends.len() <= PATIENCE) else { break };
            self.take_back(&last);
            first_choice = choice + 1;
        }
        Ok(false)
    }

    /// What no vehicle sees comes first, and then the vehicle whose unfinished work is nearest its start.
    fn choices(&mut self) -> Vec<Move> {
        let unseen = self.used.iter().filter(|&&id| self.left[id] > 0 && self.seen_by[id].is_empty());
        let mut moves: Vec<Move> = unseen.map(|&id| Move { arcs: Vec::new(), operators: vec![id] }).collect();
        let offers: Vec<(usize, Vec<usize>)> = self.walks.iter_mut().map(Walk::choices).collect();
        let mut turns: Vec<usize> = (0..offers.len()).collect();
        turns.arrange_by_key(|&walk| offers[walk].0);
        for walk in turns {
            let graph = self.walks[walk].graph;
            for &arc in &offers[walk].1 {
                let Some((label, _)) = graph.arcs[arc].step else {
                    moves.push(self.along(vec![(walk, arc)], None));
                    continue;
                };
                for &id in graph.labels[label].operators.iter().filter(|&&id| self.left[id] > 0) {
                    let arc_of = |&other: &usize| {
                        let mut arcs =
                            offers[other].1.iter().copied().filter(|&arc| self.ends_with(other, arc, id));
                        Some((other, if other == walk { arc } else { arcs.next()? }))
                    };
                    let arcs: Option<Vec<_>> = self.seen_by[id].iter().map(arc_of).collect();
                    moves.extend(arcs.map(|arcs| self.along(arcs, Some(id))));
                }
            }
        }
        moves
    }

    fn ends_with(&self, walk: usize, arc: usize, operator: OperatorId) -> bool {
        let graph = self.walks[walk].graph;
        graph.arcs[arc].step.is_some_and(|(label, _)| graph.labels[label].operators.contains(&operator))
    }

    /// The approach of each arc, and then their one last operator.
    fn along(&self, arcs: Vec<(usize, usize)>, last: Option<OperatorId>) -> Move {
        let mut operators = Vec::new();
        for &(walk, arc) in &arcs {
            let graph = self.walks[walk].graph;
            operators.extend(graph.arcs[arc].approach.iter().map(|&label| graph.labels[label].operators[0]));
        }
        operators.extend(last);
        Move { arcs, operators }
    }

    /// Changes nothing if one of its operators cannot run.
    fn make(&mut self, Move { arcs, operators }: &Move) -> bool {
        for (done, &id) in operators.iter().enumerate() {
            let action = self.counting.operators[id].action;
            if self.left[id] == 0 || !self.trail.can_run(action) {
                self.undo(&operators[..done]);
                return false;
            }
            self.trail.run(action);
            self.left[id] -= 1;
        }
        arcs.iter().for_each(|&(walk, arc)| self.walks[walk].go(arc));
        true
    }

    fn take_back(&mut self, Move { arcs, operators }: &Move) {
        self.undo(operators);
        arcs.iter().for_each(|&(walk, arc)| self.walks[walk].go_back(arc));
    }

    fn undo(&mut self, operators: &[OperatorId]) {
        for &id in operators {
            self.trail.take_back();
            self.left[id] += 1;
        }
    }

    /// A hash of what is left to do.
    fn situation(&self) -> u64 {
        let mut hasher = FxHasher::default();
        let counts = self.used.iter().map(|&id| self.left[id]);
        counts.chain(self.walks.iter().flat_map(Walk::rest)).for_each(|left| left.hash(&mut hasher));
        hasher.finish()
    }
}
