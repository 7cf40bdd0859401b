//! Putting batches of actions into an order that runs, depth first and in exact numbers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::batches::Batch;
use super::trail::Trail;
use crate::limits::Stop;
use crate::run::RunContext;
use crate::sorting::Arrange;
use crate::task::{ActionId, Exact, FactId, Number, ReplayError, Task, VariableId};

/// More actions than this are not put in order.
pub const MAX_PLAN_LENGTH: usize = 1_000_000;
/// An order in which a value grows longer than this is abandoned.
const MAX_VALUE_BITS: usize = 4096;

/// Which of two batches with the same turn goes first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// One is finished before the next begins, which gives plans that are easy to read.
    Runs,
    /// The one that lags behind, so that variables move along a straight line.
    Even,
}

pub enum Attempt {
    /// An order reached the goal at no more than the target cost.
    Reached,
    /// Every order was tried. These watched actions could run at some point, with no run of them left.
    Exhausted(Vec<ActionId>),
    /// Patience ran out.
    Unfinished,
}

/// What determines the rest of an order: the runs left, and whatever they alone do not fix.
#[derive(PartialEq, Eq, Hash)]
struct Situation(Vec<u32>, Vec<bool>, Vec<Number>);

/// An action in the order.
struct Move {
    batch: usize,
    /// Its place among the choices at that point.
    choice: usize,
}

/// A walk through the orders of some batches.
pub struct Order<'a> {
    batches: Vec<Batch>,
    style: Style,
    left: Vec<u32>,
    trail: Trail<'a>,
    moves: Vec<Move>,
    dead_ends: FxHashSet<Situation>,
    /// The facts that the batches may change.
    facts: Vec<FactId>,
    /// The variables whose value depends on the order.
    unsteady: Vec<VariableId>,
    /// The order as it stood when it first could not go on.
    pub first_try: Option<Vec<ActionId>>,
}

impl<'a> Order<'a> {
    pub fn new(task: &'a Task, mut batches: Vec<Batch>, style: Style) -> Self {
        batches.arrange_by_key(|batch| batch.turn);
        let (mut facts, mut unsteady) = (Vec::new(), Vec::new());
        let read = task.read_variables();
        for action in batches.iter().map(|batch| &task.actions[batch.action]) {
            for (position, effect) in action.effects().enumerate() {
                facts.extend(effect.adds.iter().chain(&effect.deletes));
                let varies =
                    effect.updates.iter().filter(|u| position > 0 || u.change.as_constant().is_none());
                unsteady.extend(varies.map(|update| update.variable).filter(|&variable| read[variable]));
            }
        }
        facts.arrange();
        facts.dedup();
        unsteady.arrange();
        unsteady.dedup();
        Self {
            left: batches.iter().map(|batch| u32::try_from(batch.count).unwrap_or(u32::MAX)).collect(),
            batches,
            style,
            trail: Trail::new(task),
            moves: Vec::new(),
            dead_ends: FxHashSet::default(),
            facts,
            unsteady,
            first_try: None,
        }
    }

    /// Offers the engine every order that reaches the goal, until one costs no more than `target`. Gives up
    /// after `patience` dead ends.
    pub async fn attempt(
        &mut self,
        context: &RunContext,
        target: Option<Number>,
        patience: usize,
        mut watched: Vec<ActionId>,
    ) -> Result<Attempt, Stop> {
        if self.left.iter().map(|&left| u64::from(left)).sum::<u64>() > MAX_PLAN_LENGTH as u64 {
            return Ok(Attempt::Unfinished);
        }
        let positions: FxHashMap<ActionId, usize> =
            self.batches.iter().map(|batch| batch.action).zip(0..).collect();
        let (mut starved, mut choice) = (Vec::new(), 0);
        for turn in 0u64.. {
            if turn % 32 == 0 {
                context.pause().await;
                context.limits().check()?;
            }
            if choice == 0 {
                match self.offer(context) {
                    Ok(true) if target.as_ref().is_some_and(|target| self.trail.cost <= *target) => {
                        return Ok(Attempt::Reached);
                    }
                    Ok(_) => {}
                    Err(_) => break,
                }
                let none_left =
                    |action: &ActionId| positions.get(action).is_none_or(|&batch| self.left[batch] == 0);
                starved.extend(
                    watched.extract_if(.., |action| none_left(action) && self.trail.can_run(*action)),
                );
            }
            if self.go_on(choice) {
                choice = 0;
                continue;
            }
            if self.first_try.is_none() {
                self.first_try = Some(self.trail.actions());
            }
            self.dead_ends.insert(self.situation());
            match self.take_back() {
                None => return Ok(Attempt::Exhausted(starved)),
                Some(_) if self.dead_ends.len() > patience => break,
                Some(tried) => choice = tried + 1,
            }
        }
        Ok(Attempt::Unfinished)
    }

    /// Whether the order so far is a plan.
    fn offer(&self, context: &RunContext) -> Result<bool, ReplayError> {
        if self.unsteady.iter().any(|&variable| self.trail.state.values[variable].bits() > MAX_VALUE_BITS) {
            return Err(ReplayError::ValueTooLarge);
        }
        self.trail.offer(context)
    }

    /// Makes the first move, from this choice on, that can be made and is no known dead end.
    fn go_on(&mut self, first_choice: usize) -> bool {
        for (choice, batch) in self.choices().into_iter().enumerate().skip(first_choice) {
            let Batch { action, rate, .. } = &self.batches[batch];
            if rate.as_ref().is_none_or(|(rate, level)| self.trail.state.values[*rate] == *level)
                && self.trail.can_run(*action)
            {
                self.trail.run(*action);
                self.moves.push(Move { batch, choice });
                self.left[batch] -= 1;
                if self.dead_ends.is_empty() || !self.dead_ends.contains(&self.situation()) {
                    return true;
                }
                self.take_back();
            }
        }
        false
    }

    /// The batches with runs left and no earlier leg unfinished, best first.
    fn choices(&self) -> Vec<usize> {
        let mut open: Vec<usize> = (0..self.batches.len()).filter(|&batch| self.left[batch] > 0).collect();
        let mut current = FxHashMap::default();
        for (route, leg) in open.iter().filter_map(|&batch| self.batches[batch].leg) {
            current.entry(route).and_modify(|first: &mut usize| *first = leg.min(*first)).or_insert(leg);
        }
        open.retain(|&batch| self.batches[batch].leg.is_none_or(|(route, leg)| current[&route] == leg));
        if self.style == Style::Even {
            let done =
                |batch: usize| 1.0 - (f64::from(self.left[batch]) - 0.5) / self.batches[batch].count as f64;
            open.arrange_by(|&a, &b| {
                self.batches[a].turn.cmp(&self.batches[b].turn).then(done(a).total_cmp(&done(b)))
            });
        }
        open
    }

    /// Returns the choice that the last move was.
    fn take_back(&mut self) -> Option<usize> {
        let last = self.moves.pop()?;
        self.left[last.batch] += 1;
        self.trail.take_back();
        Some(last.choice)
    }

    fn situation(&self) -> Situation {
        let Trail { state, cost, .. } = &self.trail;
        let values = self.unsteady.iter().map(|&variable| &state.values[variable]).chain([cost]);
        let facts = self.facts.iter().map(|&fact| state.facts[fact]);
        Situation(self.left.clone(), facts.collect(), values.cloned().collect())
    }
}
