//! One solve of a counting model, with a quick try at ordering each solution that it finds.

use std::ops::ControlFlow;
use std::time::Duration;

use super::batches;
use super::missing_parts::{broken_disjunctions, missed_deadlines, missed_sites};
use super::optimum::{End, Optimum, bound_proof};
use super::order::{Attempt, Order, Style};
use super::tour::Tour;
use crate::encoding::operator_counting::{Counted, Counting, DeadlineId, Island, Parts, SiteId};
use crate::limits::Stop;
use crate::milp::{Model, Solution};
use crate::options::Technique;
use crate::run::{Record, RunContext};

/// The dead ends allowed to an order that follows the solution's legs and rates.
const PATIENCE: usize = 200;
/// After this long, a model that is known to lack something is improved and not solved to the end.
const DRAFT_TIME: Duration = Duration::from_millis(150);
/// Each deadline doubles the model.
const MAX_DEADLINES: usize = 3;

/// A counting model, with what it was made from.
pub struct Round<'a> {
    pub context: &'a RunContext,
    pub counting: &'a Counting,
    pub parts: &'a Parts,
    pub model: &'a Model,
    pub counted: &'a Counted,
}

/// Counts, and what the quick orders of them came to.
pub struct Tried {
    pub solution: Solution,
    pub finding: Finding,
}

pub enum Finding {
    /// They are a plan.
    Ordered,
    /// They break these disjunctions of the goal, which the model leaves out.
    Disjunctions(Vec<usize>),
    /// They go past this deadline, which the model leaves out.
    Deadline(DeadlineId),
    /// Their flow has cycles that the vehicles never get to.
    Islands(Vec<Island>),
    /// The model has only net changes so far.
    Unsupported,
    /// They pass by these sites, which are on no route.
    Sites(Vec<SiteId>),
    /// No quick order runs, and the model lacks nothing that would explain it.
    Unordered,
}

impl Round<'_> {
    /// Raises the bound as the solver does. Ends early, with no [`End`], once the solve can teach no more.
    pub async fn bound(&self, record: &Record) -> Result<(Option<Tried>, Option<End>), Stop> {
        let context = self.context;
        let mut optimum = Optimum::new(context, self.model, self.parts.budget.as_ref(), Some(record));
        let (began, mut tried) = (context.clock(), None::<Tried>);
        loop {
            let progress = optimum.advance(context).await?;
            if let Some(bound) = optimum.bound() {
                context.raise(bound.clone(), || bound_proof(&bound));
            }
            match (progress, &optimum.best) {
                (ControlFlow::Break(end), _) => return Ok((tried, Some(end))),
                (ControlFlow::Continue(true), Some(best)) => tried = Some(self.try_quickly(best).await?),
                _ => {}
            }
            let is_spent = |tried: &Tried| {
                let is_draft = !matches!(tried.finding, Finding::Ordered | Finding::Unordered);
                context.lower().is_some_and(|lower| tried.solution.is_within(&lower))
                    || (is_draft && context.clock() > began + DRAFT_TIME)
            };
            if tried.as_ref().is_some_and(is_spent) {
                return Ok((tried, None));
            }
        }
    }

    /// Looks only for plans, for `time` at most. The model may leave plans out, so it proves nothing.
    pub async fn plans(&self, time: Duration) -> Result<(), Stop> {
        let mut optimum = Optimum::new(self.context, self.model, self.parts.budget.as_ref(), None);
        let end = self.context.clock() + time;
        while self.context.clock() < end && self.context.ledger().proof().is_none() {
            match (optimum.advance(self.context).await?, &optimum.best) {
                (ControlFlow::Break(_), _) => break,
                (ControlFlow::Continue(true), Some(best)) => _ = self.try_quickly(best).await?,
                _ => {}
            }
        }
        Ok(())
    }

    async fn try_quickly(&self, solution: &Solution) -> Result<Tried, Stop> {
        Ok(Tried { solution: solution.clone(), finding: self.examine(solution).await? })
    }

    async fn examine(&self, solution: &Solution) -> Result<Finding, Stop> {
        let Self { context, counting, counted, parts, .. } = *self;
        let (task, options) = (context.task(), context.options());
        let enforced = parts.disjunctions.as_deref().unwrap_or_default();
        let mut broken = broken_disjunctions(task, counting, counted, solution);
        broken.retain(|position| !enforced.contains(position));
        if !broken.is_empty() {
            // Broken disjunctions tend to say the same thing, so a few are taken from all over the list.
            let stride = broken.len().div_ceil(2 + enforced.len() / 2);
            return Ok(Finding::Disjunctions(broken.into_iter().step_by(stride).collect()));
        }
        if !parts.abstractions.is_empty() && options.uses(Technique::Ordering) {
            let mut tour = Tour::new(context, counting, (&parts.abstractions, counted), solution);
            let islands = tour.islands();
            if islands.is_empty() && tour.attempt().await? {
                return Ok(Finding::Ordered);
            } else if !islands.is_empty()
                && counting.has_nonnegative_costs()
                && !islands.iter().all(|island| parts.islands.contains(island))
            {
                return Ok(Finding::Islands(islands));
            }
        }
        let mut first_try = Vec::new();
        for style in [Style::Runs, Style::Even].into_iter().filter(|_| options.uses(Technique::Ordering)) {
            let mut order = Order::new(task, batches::guided(counting, counted, solution), style);
            let attempt = order.attempt(context, Some(solution.price()), PATIENCE, Vec::new()).await?;
            if matches!(attempt, Attempt::Reached) {
                return Ok(Finding::Ordered);
            }
            first_try = order.first_try.unwrap_or_default();
        }
        if options.uses(Technique::Deadlines) && parts.deadlines.len() < MAX_DEADLINES {
            let missed = missed_deadlines(task, counting, counted, solution);
            if let Some(deadline) = missed.into_iter().find(|id| !parts.deadlines.contains(id)) {
                return Ok(Finding::Deadline(deadline));
            }
        }
        if !parts.support {
            return Ok(Finding::Unsupported);
        }
        let missed = missed_sites(context, counting, (counted, solution), &first_try, &parts.routed).await?;
        let has_flow =
            |site: &SiteId| parts.abstractions.iter().any(|graph| graph.follows(counting.sites[*site].mover));
        let is_routed = !missed.iter().all(has_flow) && options.uses(Technique::Routes);
        Ok(if is_routed { Finding::Sites(missed) } else { Finding::Unordered })
    }
}
