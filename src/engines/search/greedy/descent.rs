//! One best-first search for a plan, guided by the relaxed plan.
//!
//! Successors wait in the queues under their parent's estimate, and are made only when they come out.
//! Four queues take turns: all successors, those of the preferred operators (the relaxed plan's), the same
//! by how much of the goal is met, and those of states that make some atom true at a lower estimate than any before.
//! The relaxed plan is also run as far as it goes, and each of its actions is repeated as often as it
//! says, so that one move can be many actions. Where the relaxed plan is stuck, it is repaired.

use super::moves::Move;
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
    pub repair: bool,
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
    repair: bool,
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
    /// The move being made.
    ahead: Move<'a>,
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
            repair: settings.repair,
            store: Store::new(space, settings.resources, &space.initial),
            queues: Default::default(),
            arrivals: 0,
            lowest: f64::INFINITY,
            nearest: f64::INFINITY,
            nearness: 0.0,
            lowest_with: relaxed.atoms.map(|_| f64::INFINITY),
            state: space.initial.clone(),
            ahead: Move::new(space, relaxed, settings.limit),
            actions: Vec::new(),
            steps: Vec::new(),
        };
        descent.push(ALL, 0.0, Store::root(), None);
        descent
    }

    /// The lowest estimate of any state so far.
    pub fn lowest_estimate(&self) -> f64 {
        self.lowest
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
        let Some(action) = waiting.action else {
            self.store.load(waiting.node, &mut self.state);
            return Some(waiting.node);
        };
        self.ahead.begin(&self.store, waiting.node);
        self.ahead.extend(action);
        let node = self.end_move(waiting.node)?;
        self.state.copy_from(&self.ahead.end);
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
        if self.repair {
            self.repair_relaxed_plan(node, estimate);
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
                self.ahead.begin(&self.store, node);
                self.ahead.repeat(action, times);
                self.prefer_move(node, estimate);
            }
        }
        None
    }

    /// Applies what it can of the relaxed plan, again and again, until nothing of the rest applies.
    fn run_relaxed_plan(&mut self, node: NodeId, estimate: f64) {
        self.ahead.begin(&self.store, node);
        self.steps.clone_from(&self.heuristic.steps);
        loop {
            let before = self.ahead.actions.len();
            for at in 0..self.steps.len() {
                self.steps[at].times -= self.ahead.repeat(self.steps[at].action, self.steps[at].times);
            }
            self.steps.retain(|step| step.times > 0);
            if self.ahead.actions.len() == before {
                return self.prefer_move(node, estimate);
            }
        }
    }

    /// Takes the steps of the relaxed plan that do not apply yet, each after the actions that make it apply.
    /// The state after each is queued, since a later one may be a dead end.
    fn repair_relaxed_plan(&mut self, mut node: NodeId, mut estimate: f64) {
        self.steps.clone_from(&self.heuristic.steps);
        self.steps.retain(|step| step.depth > 0.0);
        for at in 0..self.steps.len() {
            if self.steps[at].times == 0 {
                continue;
            }
            self.ahead.begin(&self.store, node);
            if !self.ahead.prepare(self.steps[at], self.heuristic.weights()) {
                continue;
            }
            for step in &mut self.steps[at..] {
                let done = self.ahead.repeat(step.action, step.times);
                step.times -= done;
                estimate -= f64::from(done) * self.heuristic.weights()[step.action];
            }
            let Some(end) = self.end_move(node) else { continue };
            node = end;
            self.prefer(estimate + self.caution * self.ahead.cost as f64, node, None);
        }
    }

    /// Stores the end of the move, if that is a new state.
    fn end_move(&mut self, parent: NodeId) -> Option<NodeId> {
        let (&last, before) = self.ahead.actions.split_last()?;
        let cheaper = if self.limit == Word::MAX { Cheaper::Ignore } else { Cheaper::Reopen };
        let node = self.store.insert(&self.ahead.end, self.ahead.cost, (parent, last), cheaper)?;
        self.store.lengthen(node, before);
        Some(node)
    }

    /// Queues the end of a move of several actions, in the hope that all of them were progress.
    fn prefer_move(&mut self, parent: NodeId, estimate: f64) {
        if self.ahead.actions.len() > 1
            && let Some(node) = self.end_move(parent)
        {
            let done: f64 = self.ahead.actions.iter().map(|&action| self.heuristic.weights()[action]).sum();
            self.prefer(estimate - done + self.caution * self.ahead.cost as f64, node, None);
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
