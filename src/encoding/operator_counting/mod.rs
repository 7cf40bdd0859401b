//! Operator counting (the paper's h^c_IP): an integer program over how often each action runs.
//!
//! The model forgets the order of actions. Each family of rows states something that the counts of
//! every plan satisfy, so the optimum bounds the cost of plans of any length, and a model with no
//! solution shows that there is no plan. Counts have no cap, except those that follow from a budget.

mod cargo;
mod deadlines;
mod flows;
mod goal;
mod landmarks;
mod names;
mod operator;
mod pools;
mod rates;
mod routes;
mod sites;
mod state_equation;
mod subcounts;
mod support;
mod tally;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use cargo::Carrier;
pub use deadlines::{Deadline, DeadlineId};
pub use flows::{Abstraction, Island};
use names::{Names, Place, Stretch};
pub use names::{comparison_text, literal_text};
pub use operator::{Operator, OperatorId};
pub use routes::Route;
pub use sites::{Site, SiteId};
pub use tally::Tally;

use crate::analysis::{Interval, Landmarks, Ranges};
use crate::limits::{Limits, Stop};
use crate::milp::{Column, Expression, Family, Model};
use crate::sorting::Arrange;
use crate::task::{ActionId, Condition, Exact, IdVec, Linear, Literal, Number, State, Task, VariableId};

const LANDMARKS: Family =
    Family { key: "count_landmark", paper: "", purpose: "Every plan runs one action of each landmark." };

/// What the counting models of one task have in common.
pub struct Counting {
    pub operators: IdVec<OperatorId, Operator>,
    pub sites: IdVec<SiteId, Site>,
    pub deadlines: IdVec<DeadlineId, Deadline>,
    pub ranges: Rc<Ranges>,
    /// With inequalities in place of comparisons.
    pub goal: Condition,
    /// The operator that counts each relevant action.
    pub counters: IdVec<ActionId, Option<OperatorId>>,
    /// The operators that change each variable. None changes a variable that nothing reads.
    pub writers: IdVec<VariableId, Vec<OperatorId>>,
    makers: FxHashMap<Literal, Vec<OperatorId>>,
    breakers: FxHashMap<Literal, Vec<OperatorId>>,
    /// Variables that stand for products, about which counts say nothing.
    opaque: IdVec<VariableId, bool>,
    has_nonnegative_costs: bool,
    cost_step: Option<Number>,
    /// The initial values. Models measure each variable from there, so its offset does not show in them.
    origins: IdVec<VariableId, Number>,
    names: Names,
}

/// The state from which actions are counted.
#[derive(Clone, Copy)]
pub enum Start<'a> {
    State(&'a State),
    /// A state in the model's own columns: 1 or 0 for a literal, and the value of an expression.
    Open {
        literal: &'a dyn Fn(Literal) -> Expression,
        value: &'a dyn Fn(&Linear) -> Expression,
    },
}

/// The rows to write beside the net changes.
#[derive(Clone, Default)]
pub struct Parts {
    /// Leaves out all that is numeric, as the paper's propositional heuristic does.
    pub propositional: bool,
    /// The delete relaxation and the sub-counts.
    pub support: bool,
    /// The disjunctions of the goal to enforce, by position. `None` is all of them.
    pub disjunctions: Option<Vec<usize>>,
    /// Leaves out plans that cost more. That caps the counts, which the rows on rates need.
    pub budget: Option<Number>,
    /// Splits counts by the value of the rate that they read. It needs a budget and a known start.
    pub rates: bool,
    /// Lets a rate be read only at the furthest value that it reaches. Such counts are easy to put in
    /// order, but plans are lost: this is the one choice that is not sound.
    pub at_peak: bool,
    /// The sites whose order of visit is modelled. It needs `support` and a known start.
    pub routed: Vec<SiteId>,
    /// The deadlines to count up to. These, and all that follows, need the initial state as the start.
    pub deadlines: Vec<DeadlineId>,
    /// Gives operators that do the same to the numbers a total.
    pub pools: bool,
    /// The graphs that the counts must flow through, and the parts of them that need a way in.
    pub abstractions: Rc<[Abstraction]>,
    pub islands: Vec<Island>,
    /// The carriers whose cargo must travel.
    pub carriers: Rc<[Carrier]>,
    /// Keeps the exact rows, with readable names. [`Counting::write`] follows the model that it is given.
    pub named: bool,
}

/// The counts in a model.
pub struct Counted {
    pub tally: Tally,
    pub cost: Expression,
    pub routes: Vec<Route>,
    /// For each abstraction, the flow on each arc.
    pub flows: Vec<Vec<Column>>,
    /// The model leaves out plans that cost more.
    pub budget: Option<Number>,
}

/// A counting model being written.
struct Block<'a> {
    counting: &'a Counting,
    model: &'a mut Model,
    start: Start<'a>,
    parts: &'a Parts,
    limits: &'a Limits,
    /// The values that each rate can take within the budget.
    levels: FxHashMap<VariableId, Vec<Number>>,
    /// Whether each operator runs at all, for those whose conditions do not hold at the start.
    used: FxHashMap<OperatorId, Column>,
    /// What the columns and rows now being written are about. Only their names show it.
    stretch: Stretch,
}

impl Counting {
    /// Only the `relevant` actions are counted.
    pub fn new(
        task: &Task,
        ranges: Rc<Ranges>,
        relevant: &IdVec<ActionId, bool>,
        limits: &Limits,
    ) -> Result<Self, Stop> {
        let mut opaque = task.variables.map(|_| false);
        task.products.iter().for_each(|product| opaque[product.variable] = true);
        let operators = operator::operators(task, &ranges, relevant, limits)?;
        let mut counting = Self {
            origins: task.initial.values.clone(),
            names: Names::new(task),
            operators,
            sites: IdVec::default(),
            deadlines: IdVec::default(),
            goal: ranges.lattice().tighten(&task.goal),
            counters: task.actions.map(|_| None),
            writers: task.variables.map(|_| Vec::new()),
            makers: FxHashMap::default(),
            breakers: FxHashMap::default(),
            opaque,
            has_nonnegative_costs: true,
            cost_step: ranges.lattice().cost_step(task),
            ranges,
        };
        for (id, operator) in counting.operators.entries() {
            if !operator.conditional {
                counting.counters[operator.action] = Some(id);
            }
            operator.updates.iter().for_each(|update| counting.writers[update.variable].push(id));
            operator.makes.iter().for_each(|&made| counting.makers.entry(made).or_default().push(id));
            operator.breaks.iter().for_each(|&lost| counting.breakers.entry(lost).or_default().push(id));
            counting.has_nonnegative_costs &=
                operator.least(&operator.cost).is_some_and(|cost| !cost.is_negative());
        }
        counting.sites = sites::find(&counting, &task.initial, limits)?;
        counting.deadlines = deadlines::find(&counting);
        Ok(counting)
    }

    /// Whether no effect has a negative cost, so that a budget bounds every part of a plan.
    pub fn has_nonnegative_costs(&self) -> bool {
        self.has_nonnegative_costs
    }

    /// The model whose optimum bounds the cost from a reachable state to the goal.
    pub fn model(&self, state: &State, parts: &Parts, limits: &Limits) -> Result<(Model, Counted), Stop> {
        let mut model = if parts.named { Model::named() } else { Model::default() };
        let counted = self.write(&mut model, Start::State(state), parts, limits)?;
        model.objective = counted.cost.clone();
        model.objective_step = self.cost_step.clone();
        Ok((model, counted))
    }

    /// Adds to a model the counts of actions that lead from `start` to the goal.
    pub fn write(
        &self,
        model: &mut Model,
        start: Start,
        parts: &Parts,
        limits: &Limits,
    ) -> Result<Counted, Stop> {
        let mut block = Block::new(self, model, start, parts, limits);
        let mut tally = block.whole_tally(&self.operators.ids().collect::<Vec<_>>())?;
        block.pool_alike(&mut tally);
        block.state_equation(&tally)?;
        block.values_end_in_range(&tally, self.writers.ids())?;
        block.goal_holds(&tally)?;
        block.deadlines_are_met(&tally)?;
        block.cargo_travels(&tally)?;
        let flows = block.vehicles_make_walks(&tally)?;
        let mut routes = Vec::new();
        if parts.support {
            block.actions_have_support(&tally)?;
            block.sites_are_reached(&tally)?;
            routes = block.sites_lie_on_routes(&tally)?;
        }
        Ok(Counted { cost: tally.cost(self), tally, routes, flows, budget: parts.budget.clone() })
    }

    /// A model of the `operators` alone, which must bring `need` to 0 or more. They include every
    /// writer of the `variables`, and `need` reads no others. Its optimum bounds their share of the cost.
    pub fn projection(
        &self,
        (state, need): (&State, &Linear),
        (variables, operators): (&[VariableId], &[OperatorId]),
        parts: &Parts,
        limits: &Limits,
    ) -> Result<Model, Stop> {
        let mut model = if parts.named { Model::named() } else { Model::default() };
        let mut block = Block::new(self, &mut model, Start::State(state), parts, limits);
        let tally = block.whole_tally(operators)?;
        block.values_end_in_range(&tally, variables.iter().copied())?;
        block.ends_at_least_zero(&tally, need, None);
        model.objective = tally.cost(self);
        model.objective_step = self.cost_step.clone();
        Ok(model)
    }

    /// How often an action runs. An irrelevant one never does.
    pub fn runs(&self, tally: &Tally, action: ActionId) -> Expression {
        self.counters[action].map(|operator| tally.count(operator)).unwrap_or_default()
    }

    pub fn landmarks(&self, task: &Task, limits: &Limits) -> Result<Landmarks, Stop> {
        Landmarks::new(task, &self.ranges, &self.counters.map(Option::is_some), limits)
    }

    /// `Σ_{a ∈ L} n_a ≥ 1` for each landmark `L` of the initial state.
    pub fn landmarks_run(&self, model: &mut Model, tally: &Tally, landmarks: &Landmarks) {
        for actions in landmarks.actions.chunks(1).chain(landmarks.choices.iter().map(Vec::as_slice)) {
            let runs: Expression = actions.iter().map(|&action| self.runs(tally, action)).sum();
            model.row(&LANDMARKS, runs.at_least(1), || self.landmark_name(actions));
        }
    }

    /// A range of a variable, measured from its origin.
    fn shifted(&self, variable: VariableId, range: &Interval) -> Interval {
        range.minus(&Interval::point(self.origins[variable].clone()))
    }

    fn makers(&self, literal: Literal) -> &[OperatorId] {
        self.makers.get(&literal).map_or(&[], Vec::as_slice)
    }

    /// The operators that change a variable of the expression, each once.
    fn writers_of(&self, variables: impl Iterator<Item = VariableId>) -> Vec<OperatorId> {
        let mut operators: Vec<_> = variables.flat_map(|variable| &self.writers[variable]).copied().collect();
        operators.arrange();
        operators.dedup();
        operators
    }
}

impl<'a> Block<'a> {
    fn new<'s: 'a>(
        counting: &'a Counting,
        model: &'a mut Model,
        start: Start<'s>,
        parts: &'a Parts,
        limits: &'a Limits,
    ) -> Self {
        let mut block = Self {
            counting,
            model,
            start,
            parts,
            limits,
            levels: FxHashMap::default(),
            used: FxHashMap::default(),
            stretch: Stretch::Whole,
        };
        block.levels = block.rate_levels();
        block
    }

    fn state(&self) -> Option<&'a State> {
        match self.start {
            Start::State(state) => Some(state),
            Start::Open { .. } => None,
        }
    }

    /// Whether the counts determine how this expression changes.
    fn follows(&self, expression: &Linear) -> bool {
        !self.parts.propositional && expression.variables().all(|variable| !self.counting.opaque[variable])
    }

    /// The most often that an operator can run within the budget.
    fn cap(&self, operator: OperatorId) -> Option<Number> {
        let budget = self.parts.budget.as_ref().filter(|_| self.counting.has_nonnegative_costs)?;
        let operator = &self.counting.operators[operator];
        let cost = operator.least(&operator.cost).filter(Exact::is_positive)?;
        Some(Number::from((budget / cost).floor()).max(Number::ZERO))
    }
}
