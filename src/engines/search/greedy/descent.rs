//! One best-first search for a plan, guided by the relaxed plan.
//!
//! Successors wait in the queues under their parent's estimate, and are made only when they come out.
//! Four queues take turns: all successors, those of the preferred operators (the relaxed plan's), the same
//! by how much of the goal is met, and those of states that make some atom true at a lower estimate than any before.
//! The relaxed plan is also run as far as it goes, and each of its actions is repeated as often as it
//! says, so that one move can be many actions.

use super::relaxed_plan::{RelaxedPlan, Step};
use crate::engines::search::pruning::Resources;
use crate::engines::search::relaxed::{AtomId, Relaxed};
use crate::engines::search::space::{FlatState, Space, Word};
use crate::engines::search::store::{Cheaper, NodeId, Queue, Store};
use crate::limits::Stop;
use crate::run::RunContext;
use crate::task::{ActionId, IdVec};

/// The turns that the preferred successors gain whenever the estimate falls to a new low.
const BOOST: i64 = 200;
/// The most actions in one move.
const MAX_MOVE: usize = 4096;

const ALL: usize = 0;
const SUGGESTED: usize = 1;
const NEAR: usize = 2;
const NOVEL: usize = 3;

pub struct Settings {
    /// What each action weighs in the relaxed plan.
    pub weights: IdVec<ActionId, f64>,
    /// What one cost unit already spent weighs. At 0 the search is greedy.
    pub caution: f64,
    /// Only plans of fewer cost units are wanted.
    pub limit: Word,
    pub resources: Resources,
    pub look_ahead: bool,
    pub count_supplies: bool,
}

/// A node, or its successor under an action.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Waiting {
    /// The bits of a float, which order as it does.
    priority: u32,
    arrival: u32,
    node: NodeId,
    action: Option<ActionId>,
}

pub enum Progress {
    Plan(Vec<ActionId>),
    Searching,
    Exhausted,
}

pub struct Descent<'a> {
    space: &'a Space,
    heuristic: RelaxedPlan<'a>,
    caution: f64,
    limit: Word,
    look_ahead: bool,
    store: Store<'a>,
    /// Each with the turns that it has had. The one with the fewest goes next.
    queues: [(i64, Queue<Waiting>); 4],
    arrivals: u32,
    /// The lowest estimate of any state, and of any in which each atom holds.
    lowest: f64,
    lowest_with: IdVec<AtomId, f64>,
    /// The least distance from the goal of any state, and the priority that it gives the current one.
    nearest: f64,
    nearness: f64,
    state: FlatState,
    /// The end of the move being made, its cost and its actions.
    ahead: (FlatState, Word),
    trail: Vec<ActionId>,
    scratch: FlatState,
    actions: Vec<ActionId>,
    steps: Vec<Step>,
}

impl<'a> Descent<'a> {
    pub fn new(space: &'a Space, relaxed: &'a Relaxed, settings: Settings) -> Self {
        let mut descent = Self {
            space,
            heuristic: RelaxedPlan::new(space, relaxed, settings.weights, settings.count_supplies),
            caution: settings.caution,
            limit: settings.limit,
            look_ahead: settings.look_ahead,
            store: Store::new(space, settings.resources, &space.initial),
            queues: Default::default(),
            arrivals: 0,
            lowest: f64::INFINITY,
            nearest: f64::INFINITY,
            nearness: 0.0,
            lowest_with: relaxed.atoms.map(|_| f64::INFINITY),
            state: space.initial.clone(),
            ahead: (space.initial.clone(), 0),
            trail: Vec::new(),
            scratch: space.initial.clone(),
            actions: Vec::new(),
            steps: Vec::new(),
        };
        descent.push(ALL, 0.0, Store::root(), None);
        descent
    }

    /// Expands one state.
    pub fn step(&mut self, context: &RunContext) -> Result<Progress, Stop> {
        let limits = context.limits();
        self.store.check_room(&limits)?;
        for (_, queue) in &mut self.queues {
            queue.reserve(2 * self.space.task.actions.len() + 1, &limits)?;
        }
        for _ in 0..1024 {
            let open = self.queues.iter_mut().filter(|queue| queue.1.peek().is_some());
            let Some((turns, queue)) = open.min_by_key(|queue| queue.0) else {
                return Ok(Progress::Exhausted);
            };
            let Some(waiting) = queue.pop() else { continue };
            *turns += 1;
            if let Some(node) = self.reach(waiting) {
                return Ok(self.expand(node).map_or(Progress::Searching, Progress::Plan));
            }
        }
        Ok(Progress::Searching)
    }

    /// Loads the state that waited, and gives its node unless it is not new.
    fn reach(&mut self, waiting: Waiting) -> Option<NodeId> {
        self.store.load(waiting.node, &mut self.state);
        let Some(action) = waiting.action else { return Some(waiting.node) };
        self.begin_move(waiting.node);
        self.extend_move(action);
        let node = self.end_move(waiting.node)?;
        self.state.copy_from(&self.ahead.0);
        Some(node)
    }

    fn expand(&mut self, node: NodeId) -> Option<Vec<ActionId>> {
        if self.space.is_goal(&self.state) {
            return Some(self.store.path(node));
        }
        let estimate = self.heuristic.estimate(&self.state)?;
        if estimate < self.lowest {
            self.lowest = estimate;
            self.queues[SUGGESTED].0 -= BOOST;
        }
        let distance = self.heuristic.distance();
        if distance < self.nearest {
            self.nearest = distance;
            self.queues[NEAR].0 -= BOOST / 10;
        }
        self.nearness = distance + 0.01 * estimate.ln_1p();
        let mut novel = false;
        for atom in self.heuristic.holding() {
            novel |= estimate < self.lowest_with[atom];
            self.lowest_with[atom] = self.lowest_with[atom].min(estimate);
        }

        if self.look_ahead {
            self.run_relaxed_plan(node, estimate);
        }
        let spent = self.store.node(node).cost;
        self.space.applicable(&self.state, &mut self.actions);
        for at in 0..self.actions.len() {
            let action = self.actions[at];
            let priority = estimate + self.caution * (spent as f64 + self.space.least_costs[action]);
            self.push(ALL, priority, node, Some(action));
            if self.heuristic.prefers(action) {
                self.prefer(priority, node, Some(action));
            }
            if novel {
                self.push(NOVEL, priority, node, Some(action));
            }
        }
        for at in 0..self.heuristic.steps.len() {
            let Step { action, times, .. } = self.heuristic.steps[at];
            if times > 1 && self.space.is_applicable(action, &self.state) {
                self.begin_move(node);
                self.repeat(action, times);
                self.prefer_move(node, estimate);
            }
        }
        None
    }

    /// Applies what it can of the relaxed plan, again and again, until nothing of the rest applies.
    fn run_relaxed_plan(&mut self, node: NodeId, estimate: f64) {
        self.begin_move(node);
        self.steps.clone_from(&self.heuristic.steps);
        loop {
            let before = self.trail.len();
            for at in 0..self.steps.len() {
                self.steps[at].times -= self.repeat(self.steps[at].action, self.steps[at].times);
            }
            self.steps.retain(|step| step.times > 0);
            if self.trail.len() == before {
                return self.prefer_move(node, estimate);
            }
        }
    }

    fn begin_move(&mut self, node: NodeId) {
        self.ahead.0.copy_from(&self.state);
        self.ahead.1 = self.store.node(node).cost;
        self.trail.clear();
    }

    /// Applies an action up to so many times, but not past the goal. Gives the number of applications.
    fn repeat(&mut self, action: ActionId, times: u32) -> u32 {
        let mut done = 0;
        while done < times
            && self.trail.len() < MAX_MOVE
            && self.space.is_applicable(action, &self.ahead.0)
            && !self.space.is_goal(&self.ahead.0)
            && self.extend_move(action)
        {
            done += 1;
        }
        done
    }

    fn extend_move(&mut self, action: ActionId) -> bool {
        let cost = self.space.apply(action, &self.ahead.0, self.ahead.1, &mut self.scratch);
        let Some(cost) = cost.filter(|&cost| self.space.bound(cost, 0.0) < self.limit) else { return false };
        std::mem::swap(&mut self.ahead.0, &mut self.scratch);
        self.ahead.1 = cost;
        self.trail.push(action);
        true
    }

    /// Stores the end of the move, if that is a new state.
    fn end_move(&mut self, parent: NodeId) -> Option<NodeId> {
        let (&last, before) = self.trail.split_last()?;
        let cheaper = if self.limit == Word::MAX { Cheaper::Ignore } else { Cheaper::Reopen };
        let node = self.store.insert(&self.ahead.0, self.ahead.1, (parent, last), cheaper)?;
        self.store.lengthen(node, before);
        Some(node)
    }

    /// Queues the end of a move of several actions, in the hope that all of them were progress.
    fn prefer_move(&mut self, parent: NodeId, estimate: f64) {
        if self.trail.len() > 1
            && let Some(node) = self.end_move(parent)
        {
            let done: f64 = self.trail.iter().map(|&action| self.heuristic.weight(action)).sum();
            self.prefer(estimate - done + self.caution * self.ahead.1 as f64, node, None);
        }
    }

    fn prefer(&mut self, priority: f64, node: NodeId, action: Option<ActionId>) {
        self.push(SUGGESTED, priority, node, action);
        if self.caution == 0.0 {
            self.push(NEAR, self.nearness, node, action);
        }
    }

    fn push(&mut self, queue: usize, priority: f64, node: NodeId, action: Option<ActionId>) {
        self.arrivals = self.arrivals.wrapping_add(1);
        let priority = (priority.max(0.0) as f32).to_bits();
        self.queues[queue].1.push(Waiting { priority, arrival: self.arrivals, node, action });
    }
}
