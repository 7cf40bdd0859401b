//! An engine's handle on the run.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::rc::Rc;
use std::time::Duration;

use web_time::Instant;

use super::ledger::Argument;
use super::{Iteration, Kind, Ledger, Outcome, Proof, Recipe, Record};
use crate::analysis::{Ranges, relevant_actions};
use crate::limits::{Limits, Stop, give_way};
use crate::milp::{Model, Trace};
use crate::options::{Options, Solver};
use crate::task::{ActionId, Exact, IdVec, Number, Plan, ReplayError, Task};

/// The most nodes of branch-and-bound that all the records of a run keep.
const MOST_RECORDED_NODES: usize = 100_000;

/// The state of a run, shared by its lanes and the planner.
pub struct Shared {
    pub task: Rc<Task>,
    pub options: Options,
    pub ledger: RefCell<Ledger>,
    pub iterations: RefCell<Vec<Iteration>>,
    /// By iteration.
    pub records: RefCell<Vec<Option<Rc<Record>>>>,
    recorded_nodes: Cell<usize>,
    pub limits: RefCell<Limits>,
    /// The working time of all turns before the current one.
    pub spent: Cell<Duration>,
    /// When the current turn began, and when it should end.
    pub turn: Cell<(Instant, Instant)>,
    ranges: OnceCell<Rc<Ranges>>,
    relevant: OnceCell<IdVec<ActionId, bool>>,
    /// How often the lower bound has risen.
    rises: Cell<u64>,
}

impl Shared {
    /// A run that has already `spent` some of its time.
    pub fn new(task: Rc<Task>, options: Options, spent: Duration) -> Self {
        Self {
            task,
            ledger: RefCell::default(),
            iterations: RefCell::default(),
            records: RefCell::default(),
            recorded_nodes: Cell::new(0),
            limits: RefCell::new(options.limits(spent)),
            options,
            spent: Cell::new(spent),
            turn: Cell::new((Instant::now(), Instant::now())),
            ranges: OnceCell::new(),
            relevant: OnceCell::new(),
            rises: Cell::new(0),
        }
    }
}

#[derive(Default)]
struct LaneState {
    spent: Duration,
    running: bool,
    /// The iteration under way, and the lane's time when it began.
    current: Option<(Iteration, Duration)>,
    /// The record of that iteration, if it has a model.
    record: Option<Rc<Record>>,
    /// How many of its models the textbook solver has handed to the fast one.
    handed_over: u32,
    /// The lane's time when it last improved the plan or the bound.
    last_gain: Duration,
    /// The number of the last rise of the bound that was this lane's work.
    last_rise: Option<u64>,
    plans_found: usize,
    /// The solver on whose tolerances this lane's arguments rest, once it has used such a one.
    tolerances: Option<&'static str>,
}

/// One engine's way to the shared state, with its own clock and its own open iteration.
#[derive(Clone)]
pub struct Lane {
    shared: Rc<Shared>,
    state: Rc<RefCell<LaneState>>,
}

impl Lane {
    pub fn new(shared: Rc<Shared>) -> Self {
        Self { shared, state: Rc::default() }
    }

    pub fn task(&self) -> &Rc<Task> {
        &self.shared.task
    }

    pub fn options(&self) -> &Options {
        &self.shared.options
    }

    /// The task's ranges, computed once for all lanes. From then on the ledger knows the step of costs.
    pub fn ranges(&self) -> Result<Rc<Ranges>, Stop> {
        if let Some(ranges) = self.shared.ranges.get() {
            return Ok(ranges.clone());
        }
        let ranges = Ranges::new(self.task(), &self.limits())?;
        self.shared.ledger.borrow_mut().set_cost_step(ranges.lattice().cost_step(self.task()));
        Ok(self.shared.ranges.get_or_init(|| Rc::new(ranges)).clone())
    }

    /// The task's [`relevant_actions`], computed once for all lanes.
    pub fn relevant(&self) -> Result<&IdVec<ActionId, bool>, Stop> {
        if let Some(relevant) = self.shared.relevant.get() {
            return Ok(relevant);
        }
        let relevant = relevant_actions(self.task(), &*self.ranges()?, &self.limits())?;
        Ok(self.shared.relevant.get_or_init(|| relevant))
    }

    /// The run's hard limits, for work that cannot pause. They move at each `await`: ask again.
    pub fn limits(&self) -> Limits {
        self.shared.limits.borrow().clone()
    }

    /// When this turn should end, for work that can pause.
    pub fn turn_end(&self) -> Instant {
        self.shared.turn.get().1
    }

    /// The time that this lane has worked. Budgets use it, since the wall clock also runs for others.
    pub fn clock(&self) -> Duration {
        let state = self.state.borrow();
        state.spent + self.turn_so_far(&state)
    }

    /// Gives way if the turn is over. Call it every millisecond or so.
    pub async fn pause(&self) {
        if Instant::now() >= self.turn_end() {
            give_way().await;
        }
    }

    /// Other lanes change the ledger at each `await`, so the guard must not live across one.
    pub fn ledger(&self) -> Ref<'_, Ledger> {
        self.shared.ledger.borrow()
    }

    /// The cost of the best plan.
    pub fn upper(&self) -> Option<Number> {
        self.ledger().upper().cloned()
    }

    pub fn lower(&self) -> Option<Number> {
        self.ledger().lower().cloned()
    }

    /// Replays the steps exactly, and keeps them if they are the cheapest plan so far. Says whether they were.
    pub fn offer(&self, steps: Vec<Vec<ActionId>>) -> Result<bool, ReplayError> {
        let plan = Plan::replay(self.task(), steps)?;
        let better = self.shared.ledger.borrow_mut().offer(plan);
        self.state.borrow_mut().plans_found += usize::from(better);
        Ok(self.note_gain(better))
    }

    /// See [`Ledger::raise`]. Says whether the bound rose. `proof` runs only then, and may read the ledger.
    pub fn raise(&self, bound: Number, proof: impl FnOnce() -> Proof) -> bool {
        let better = self.ledger().rise_from(bound.clone()).is_some();
        if better {
            let proof = self.argument(proof());
            self.shared.ledger.borrow_mut().raise(bound, proof);
            self.shared.rises.set(self.shared.rises.get() + 1);
            self.state.borrow_mut().last_rise = Some(self.shared.rises.get());
        }
        self.note_gain(better)
    }

    /// See [`Ledger::exhaust`].
    pub fn exhaust(&self, proof: Proof) {
        self.shared.ledger.borrow_mut().exhaust(self.argument(proof));
    }

    /// Records that this solver works on the open iteration, and that what follows may rest on it.
    pub fn rely_on(&self, solver: Solver) {
        let mut state = self.state.borrow_mut();
        state.tolerances = state.tolerances.or(solver.tolerances());
        if let Some((iteration, _)) = &mut state.current {
            iteration.solver = Some(solver);
        }
    }

    fn argument(&self, proof: Proof) -> Argument {
        let LaneState { tolerances, record, .. } = &*self.state.borrow();
        let clause = tolerances.map(|solver| format!(" This rests on {solver}'s floating-point tolerances."));
        Argument {
            is_exact: clause.is_none(),
            text: proof + &clause.unwrap_or_default(),
            record: record.clone(),
        }
    }

    /// Opens an iteration that solves a model, which the recipe writes again.
    pub fn begin_model(
        &self,
        kind: Kind,
        horizon: Option<usize>,
        model: &Model,
        recipe: Recipe,
    ) -> Rc<Record> {
        self.begin(kind, horizon, (model.column_count(), model.row_count()));
        let room = MOST_RECORDED_NODES.saturating_sub(self.shared.recorded_nodes.get());
        self.state.borrow_mut().record.insert(Rc::new(Record::new(recipe, Trace::with_room(room)))).clone()
    }

    pub(super) fn handed_over(&self) -> u32 {
        self.state.borrow().handed_over
    }

    /// Opens an iteration. `size` is the model's columns and rows.
    pub fn begin(&self, kind: Kind, horizon: Option<usize>, size: (usize, usize)) {
        let iteration = Iteration {
            kind,
            horizon,
            variables: size.0,
            rows: size.1,
            solver: None,
            outcome: Outcome::Limit,
            lower_bound: None,
            upper_bound: None,
            seconds: 0.0,
            elapsed: 0.0,
            nodes: 0,
            summary: String::new(),
        };
        let now = self.clock();
        let mut state = self.state.borrow_mut();
        (state.current, state.record) = (Some((iteration, now)), None);
    }

    /// Adds to the effort of the open iteration, which the page shows live.
    pub fn count_nodes(&self, more: u64) {
        if let Some((iteration, _)) = &mut self.state.borrow_mut().current {
            iteration.nodes += more;
        }
    }

    /// Logs the open iteration and ends the planner's step.
    pub async fn finish(&self, outcome: Outcome, summary: String) {
        self.log(outcome, summary);
        give_way().await;
    }

    /// Logs the open iteration, if there is one.
    pub fn log(&self, outcome: Outcome, mut summary: String) {
        let Some(iteration) = self.current() else { return };
        let mut state = self.state.borrow_mut();
        let record = state.record.take();
        if let Some(trace) = record.as_ref().map(|record| record.trace.borrow()) {
            self.shared.recorded_nodes.set(self.shared.recorded_nodes.get() + trace.nodes.len());
            if let Some(why) = &trace.handed_over {
                summary += &format!(" The fast solver took over, since {why}.");
                state.handed_over += 1;
            }
        }
        state.current = None;
        self.shared.iterations.borrow_mut().push(Iteration { outcome, summary, ..iteration });
        self.shared.records.borrow_mut().push(record);
    }

    /// The open iteration as it stands.
    pub fn current(&self) -> Option<Iteration> {
        let (state, ledger) = (self.state.borrow(), self.ledger());
        let (iteration, began) = state.current.as_ref()?;
        Some(Iteration {
            lower_bound: ledger.lower().map(Exact::float),
            upper_bound: ledger.upper().map(Exact::float),
            seconds: self.clock().saturating_sub(*began).as_secs_f64(),
            elapsed: (self.shared.spent.get() + self.turn_so_far(&state)).as_secs_f64(),
            ..iteration.clone()
        })
    }

    /// How often this lane has improved the best plan.
    pub fn plans_found(&self) -> usize {
        self.state.borrow().plans_found
    }

    /// Whether the lower bound is this lane's work.
    pub fn leads(&self) -> bool {
        self.state.borrow().last_rise == Some(self.shared.rises.get())
    }

    /// How long the lane has worked since it last improved the plan or the bound.
    pub fn stalled_for(&self) -> Duration {
        self.clock().saturating_sub(self.state.borrow().last_gain)
    }

    /// Runs `work` as a turn of this lane that should last `length`, and charges the lane for it.
    pub fn take_turn<T>(&self, length: Duration, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        self.shared.turn.set((start, start + length));
        self.state.borrow_mut().running = true;
        let result = work();
        let (took, mut state) = (start.elapsed(), self.state.borrow_mut());
        state.running = false;
        state.spent += took;
        self.shared.spent.set(self.shared.spent.get() + took);
        result
    }

    fn turn_so_far(&self, state: &LaneState) -> Duration {
        if state.running { self.shared.turn.get().0.elapsed() } else { Duration::ZERO }
    }

    fn note_gain(&self, gained: bool) -> bool {
        if gained {
            let now = self.clock();
            self.state.borrow_mut().last_gain = now;
        }
        gained
    }
}
