//! The loop: solve the counting model, try to order its solution, and learn from the failure.

use std::time::Duration;

use super::draft::Draft;
use super::missing_parts::overloads;
use super::optimum::{End, no_counts_proof};
use super::order::{Attempt, MAX_PLAN_LENGTH, Order, Style};
use super::round::{Finding, Round, Tried};
use super::{batches, projections, subtours};
use crate::encoding::operator_counting::{Counted, Counting, Parts};
use crate::engines::horizon::{self, Hints};
use crate::limits::Stop;
use crate::milp::Solution;
use crate::options::Technique;
use crate::run::{Exit, Kind, Outcome, RunContext};
use crate::task::{ActionId, Condition, Exact, Number};

/// The dead ends allowed when every order is tried.
const PATIENCE: usize = 30_000;
/// The time for a model that only looks for a plan at the bound.
const DETOUR: Duration = Duration::from_secs(2);

struct Refiner<'a> {
    context: &'a RunContext,
    counting: &'a Counting,
    draft: Draft,
    /// How far past the lower bound the next budget goes. `None` if the model needs no budget.
    stretch: Option<Number>,
    has_sought_vehicles: bool,
}

/// What follows a round.
enum Next {
    /// Another, with what this sentence says was learned.
    Round(&'static str),
    /// The counts have too many orders to try.
    HandOver(Vec<(ActionId, usize)>),
    /// Nothing, for this reason.
    Leave(String),
}

pub async fn refine(context: RunContext) -> Result<(), Exit> {
    if !context.options().uses(Technique::Counting) {
        return Ok(());
    }
    let counting =
        Counting::new(context.task(), context.ranges()?, &context.counted_actions()?, &context.limits())?;
    context.pause().await;
    let draft = Draft::new(&context, counting, Parts { disjunctions: Some(Vec::new()), ..Parts::default() })?;
    let counting = draft.counting.clone();
    let mut refiner =
        Refiner { context: &context, counting: &counting, draft, stretch: None, has_sought_vehicles: false };
    loop {
        refiner.round().await?;
    }
}

impl Refiner<'_> {
    /// One model, and one iteration of the log.
    async fn round(&mut self) -> Result<(), Exit> {
        let (context, counting) = (self.context, self.counting);
        let by_stretch = self.stretch.as_ref().map(|stretch| context.lower().unwrap_or_default() + stretch);
        self.draft.parts.budget = by_stretch.into_iter().chain(self.budget_by_plan()).min();
        let (mut model, counted) = self.draft.model(&context.limits())?;
        let kind = if counted.routes.is_empty() { Kind::Counting } else { Kind::Routes };
        let record = context.begin_model(kind, None, &model, self.draft.recipe());
        subtours::cut_off(context, &mut model, &counted.routes).await?;
        record.cuts.replace(model.cuts.clone());

        let round = Round { context, counting, parts: &self.draft.parts, model: &model, counted: &counted };
        let (outcome, next) = match round.bound(&record).await? {
            (Some(tried), end) => (Outcome::Bound, self.learn(tried, &counted, end).await?),
            (None, Some(End::Failed(why))) => (Outcome::Error, self.no_bound(&why)),
            (None, _) if self.budget_binds() => {
                self.stretch = self.stretch.take().map(|stretch| stretch * Number::from(3));
                (Outcome::Infeasible, Next::Round("No counts fit the budget, which now grows."))
            }
            (None, _) => {
                context.exhaust(no_counts_proof(context));
                context.finish(Outcome::Infeasible, no_counts_proof(context)).await;
                return Ok(());
            }
        };
        let learned = match &next {
            Next::Round(sentence) => sentence,
            Next::HandOver(_) => "The counts have too many orders to try.",
            Next::Leave(reason) => reason.as_str(),
        };
        let bound = context.lower().filter(|_| context.ledger().proof().is_none());
        let bound = bound.map(|lower| format!("No plan costs less than {}. ", lower.text()));

        context.finish(outcome, bound.unwrap_or_default() + learned).await;
        match next {
            Next::Round(_) => Ok(()),
            Next::HandOver(counts) => self.hand_over(counts).await,
            Next::Leave(reason) => Err(Exit::GaveUp(reason)),
        }
    }

    /// The most that a cheaper plan than the best one can cost, if the model has rows that need caps on the counts.
    fn budget_by_plan(&self) -> Option<Number> {
        let has_caps = self.draft.parts.support || !self.draft.parts.islands.is_empty();
        self.context.cutoff().filter(|_| has_caps)
    }

    /// Whether the budget leaves out plans that would beat the best one.
    fn budget_binds(&self) -> bool {
        let cutoff = self.context.cutoff();
        self.draft.parts.budget.as_ref().is_some_and(|budget| cutoff.is_none_or(|cutoff| *budget < cutoff))
    }

    /// Makes the next model stronger.
    async fn learn(&mut self, tried: Tried, counted: &Counted, end: Option<End>) -> Result<Next, Stop> {
        let is_proved = self.context.ledger().proof().is_some();
        Ok(match (tried.finding, end) {
            (Finding::Ordered, _) if is_proved => {
                Next::Round("Put in order, the counts are a plan of that cost.")
            }
            _ if is_proved => Next::Round("That is the cost of the plan in hand."),
            (Finding::Disjunctions(more), _) => {
                self.draft.parts.disjunctions.get_or_insert_default().extend(more);
                Next::Round("The counts break a disjunction of the goal, so the model now includes it.")
            }
            (Finding::Deadline(deadline), _) => {
                self.draft.parts.deadlines.push(deadline);
                self.draft.parts.pools = true;
                Next::Round(
                    "The counts break a condition that nothing restores, so the model now asks what runs before.",
                )
            }
            (Finding::Islands(islands), _) => {
                self.draft.parts.islands.extend(islands);
                self.stretch.get_or_insert_with(|| tried.solution.price() / Number::from(4) + Number::ONE);
                Next::Round("The counts have a round trip with no way there, so the model now asks for one.")
            }
            (Finding::Unsupported | Finding::Sites(_) | Finding::Unordered, _)
                if self.add_flows(counted, &tried.solution)? =>
            {
                Next::Round(
                    "The counts move more than fits at once, so the model now follows each place and load.",
                )
            }
            (Finding::Unsupported, _) => {
                self.add_support().await?;
                Next::Round(
                    "The counts were not put in order, so the model now asks what supports each action.",
                )
            }
            (Finding::Sites(more), _) => {
                self.draft.parts.routed.extend(more);
                Next::Round(
                    "The counts miss a place where an action must run, so the model now plans a route.",
                )
            }
            (_, Some(End::Failed(why))) => self.no_bound(&why),
            (Finding::Ordered, _) => self.no_bound("costs can differ by less than its simplex can see"),
            (Finding::Unordered, _)
                if self.draft.parts.budget.is_none() && self.budget_by_plan().is_some() =>
            {
                Next::Round("A plan has been found meanwhile, so the model now caps the counts by its cost.")
            }
            (Finding::Unordered, _) => self.try_every_order(counted, &tried.solution).await?,
        })
    }

    /// Says whether the model gained any.
    fn add_flows(&mut self, counted: &Counted, solution: &Solution) -> Result<bool, Stop> {
        let (context, counting) = (self.context, self.counting);
        if self.has_sought_vehicles
            || !context.options().uses(Technique::Flows)
            || !overloads(counting, counted, solution)
        {
            return Ok(false);
        }
        self.has_sought_vehicles = true;
        self.draft.parts.abstractions = counting.abstractions(context.task(), &context.limits())?.into();
        Ok(!self.draft.parts.abstractions.is_empty())
    }

    async fn add_support(&mut self) -> Result<(), Stop> {
        let (context, counting) = (self.context, self.counting);
        self.draft.parts.support = true;
        if context.options().uses(Technique::Cargo) {
            self.draft.parts.carriers = counting.carriers(context.task(), &context.limits())?.into();
        }
        // A solution does not show which facts hold at the end, so these cannot wait until one breaks them.
        let has_facts = |branches: &[Condition]| branches.iter().any(|b| b.all_literals().next().is_some());
        let on_facts =
            counting.goal.disjunctions.iter().enumerate().filter(|(_, branches)| has_facts(branches));
        self.draft.parts.disjunctions.get_or_insert_default().extend(on_facts.map(|(position, _)| position));

        let prices = counting.operators.iter().filter_map(|operator| operator.least(&operator.cost));
        let needs_budget = counting.has_rates() || !counting.goal.disjunctions.is_empty();
        if let Some(price) = prices.filter(Exact::is_positive).min()
            && needs_budget
            && counting.has_nonnegative_costs()
            && context.options().uses(Technique::Rates)
        {
            let first = price * Number::from(8);
            self.draft.projections = projections::find(context, counting, &first).await?.into();
            self.stretch = Some(first.max(context.lower().unwrap_or_default() / Number::from(4)));
            self.draft.parts.rates = true;
        }
        Ok(())
    }

    /// Ends in a plan or in a cut, unless there are too many orders.
    async fn try_every_order(&mut self, counted: &Counted, solution: &Solution) -> Result<Next, Stop> {
        let (context, counting) = (self.context, self.counting);
        let batches = batches::plain(counting, counted, solution);
        let counts: Vec<_> = batches.iter().map(|batch| (batch.action, batch.count)).collect();
        if counts.iter().fold(0usize, |sum, (_, count)| sum.saturating_add(*count)) > MAX_PLAN_LENGTH {
            return Ok(Next::Leave(format!(
                "The counts pass the limit of {MAX_PLAN_LENGTH} actions in a plan."
            )));
        }
        if !context.options().uses(Technique::Ordering) {
            return Ok(Next::HandOver(counts));
        }
        if self.draft.cut_count == 0 && self.draft.parts.rates && counting.has_rates() {
            self.try_peak_rates().await?;
            if context.ledger().proof().is_some() {
                return Ok(Next::Round("Other counts of that cost can be put in order."));
            }
        }
        let relevant = counting.counters.entries().filter_map(|(action, counter)| counter.map(|_| action));
        let mut order = Order::new(context.task(), batches, Style::Runs);
        Ok(match order.attempt(context, context.lower(), PATIENCE, relevant.collect()).await? {
            Attempt::Reached if context.ledger().proof().is_some() => {
                Next::Round("Put in order, the counts are a plan of that cost.")
            }
            Attempt::Exhausted(starved) if context.options().uses(Technique::OrderCuts) => {
                let count = |action| counts.iter().find(|count| count.0 == action).map_or(0, |count| count.1);
                self.draft.add_cut(starved.into_iter().map(|action| (action, count(action) + 1)).collect());
                Next::Round("No order of the counts does that well, so some action must run more often.")
            }
            _ => Next::HandOver(counts),
        })
    }

    /// Counts that use each rate at its peak alone are easy to order, and often meet the bound too.
    async fn try_peak_rates(&self) -> Result<(), Stop> {
        let (context, counting) = (self.context, self.counting);
        let mut draft = self.draft.clone();
        draft.parts.at_peak = true;
        let (mut model, counted) = draft.model(&context.limits())?;
        subtours::cut_off(context, &mut model, &counted.routes).await?;
        Round { context, counting, parts: &draft.parts, model: &model, counted: &counted }.plans(DETOUR).await
    }

    /// Horizon models may find the order.
    async fn hand_over(&self, counts: Vec<(ActionId, usize)>) -> Result<(), Exit> {
        match horizon::find_plans(self.context.clone(), Hints { counts: Some(counts), time: Some(DETOUR) })
            .await
        {
            Err(stopped @ Exit::Stopped(_)) => Err(stopped),
            _ => Err(Exit::GaveUp("No plan was found that meets the counting bound.".into())),
        }
    }

    fn no_bound(&self, why: &str) -> Next {
        Next::Leave(if self.counting.has_nonnegative_costs() {
            format!("The solver could not close the gap: {why}.")
        } else {
            "An action can have a negative cost, and no bound was found on what repeating it gains.".into()
        })
    }
}
