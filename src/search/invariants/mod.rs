//! Proofs by inductive invariants, for small tasks with endless states.
//!
//! Search cannot exhaust endless states, and its bound stands still where actions are free or pay. An
//! invariant covers them all at once: it holds at the start, and no action makes it false. [`residues`]
//! finds those on remainders. [`fixpoint`] finds linear inequalities between the variables and the cost
//! so far, for ever finer [`partition`]s of the states. All of it is in whole numbers.

mod budget;
mod cone;
mod dynamics;
mod fixpoint;
mod invariant;
mod partition;
mod polyhedron;
mod residues;
mod rules;
mod view;
mod wording;

use crate::run::{Exit, Kind, Lane, Outcome};
use crate::task::{Action, Comparison, Condition, Exact, Number, Task, VariableId};
use budget::{Budget, TooLarge};
use dynamics::{Dynamics, GoalCost};
use fixpoint::{Fixpoint, Templates};
use partition::{Partition, early_values, rates, turning_points};
use residues::{Residues, moduli};
use rules::Followed;
use view::{View, sorted};

/// A task with more tests and effects than this gets no attempt, and so loses no time.
const MAX_PARTS: usize = 1_500;
/// The work for one attempt and for all: with residues, and with polyhedra for one kind of proof.
const RESIDUE_ATTEMPT: usize = 500_000;
const RESIDUE_WORK: usize = 2_000_000;
const POLYHEDRA_ATTEMPT: usize = 6_000_000;
const POLYHEDRA_WORK: usize = 18_000_000;
/// The work for making a proof shorter.
const SIMPLIFYING_WORK: usize = 3_000_000;
/// The work that it takes to prepare one action or one cut, in rationals.
const SETUP_WORK: usize = 400;
/// How many values of a variable get cells of their own, in turn.
const VALUE_COUNTS: [usize; 3] = [16, 128, 1024];

/// Whether the task has numbers, and is small enough.
pub fn suits(task: &Task) -> bool {
    let conditions = task.actions.iter().flat_map(Action::conditions).chain([&task.goal]);
    let tests =
        conditions.flat_map(Condition::parts).map(|part| 1 + part.literals.len() + part.comparisons.len());
    let effects = task
        .actions
        .iter()
        .flat_map(Action::effects)
        .map(|e| e.adds.len() + e.deletes.len() + e.updates.len());
    !task.variables.is_empty()
        && task.actions.len() <= MAX_PARTS
        && tests.chain(effects).sum::<usize>() <= MAX_PARTS
}

/// Looks for a proof that there is no plan, and then for a bound on the cost. It logs only what it proves.
pub async fn prove(lane: Lane) -> Result<(), Exit> {
    prove_within(lane, POLYHEDRA_WORK).await
}

pub(super) async fn prove_within(lane: Lane, work: usize) -> Result<(), Exit> {
    let view = View::new(lane.task(), lane.ranges()?);
    if view.variables.is_empty() {
        return Ok(());
    }
    refute_by_residues(&view, &lane).await;
    let templates = Templates::new(&view);
    for priced in [false, true] {
        if let Some(dynamics) = Dynamics::new(&view, priced) {
            Refinement { lane: &lane, dynamics: &dynamics, templates: &templates, left: work }.run().await;
        }
    }
    Ok(())
}

fn may_be_unsolvable(lane: &Lane) -> bool {
    lane.upper().is_none() && lane.ledger().proof().is_none()
}

async fn conclude_unsolvable(lane: &Lane, proof: String) {
    debug_assert!(lane.upper().is_none(), "a plan refutes this: {proof}");
    if may_be_unsolvable(lane) {
        lane.begin(Kind::Analysis, None, (0, 0));
        lane.exhaust(proof.clone());
        lane.finish(Outcome::Infeasible, proof).await;
    }
}

/// The fewer things are followed, the shorter the proof. So the goal's own variables come first.
async fn refute_by_residues(view: &View<'_>, lane: &Lane) {
    let tested = view.task.goal.all_comparisons().flat_map(|comparison| comparison.expression.variables());
    let of_goal = view.with_inputs(tested.filter(|&v| view.place(v).is_some()).collect()).unwrap_or_default();
    let (none, all) = (Followed::default(), Followed(view.facts.clone()));
    let mut choices = vec![(&none, &of_goal), (&none, &view.variables), (&all, &view.variables)];
    choices.dedup();
    let (moduli, share) = (moduli(view), RESIDUE_WORK / choices.len());
    for (facts, variables) in choices {
        let mut left = share;
        for &modulus in &moduli {
            let Some(residues) = Residues::new(view, facts.clone(), variables, modulus) else { break };
            let budget = Budget::new(left.min(RESIDUE_ATTEMPT));
            if !may_be_unsolvable(lane) || budget.spend(SETUP_WORK * view.actions.len()).is_err() {
                break;
            }
            match residues.refute(lane, &budget).await {
                Ok(Some(proof)) => return conclude_unsolvable(lane, proof).await,
                Ok(None) => left = left.saturating_sub(budget.spent()),
                Err(TooLarge) => break,
            }
        }
    }
}

/// A series of attempts with polyhedra, from coarse partitions to fine ones.
struct Refinement<'a> {
    lane: &'a Lane,
    dynamics: &'a Dynamics<'a>,
    templates: &'a Templates,
    /// The work that is left for them.
    left: usize,
}

impl Refinement<'_> {
    /// A way to split the states that has proved too large is not used again.
    async fn run(&mut self) {
        let view = self.dynamics.view;
        let in_goal = view.task.goal.all_literals().map(|literal| literal.fact);
        let mut choices = vec![
            Vec::new(),
            sorted(in_goal.filter(|f| view.facts.contains(f)).collect()),
            view.facts.clone(),
        ];
        choices.dedup();
        let mut manageable = None;
        for facts in choices.into_iter().map(Followed) {
            if self.attempt(&facts, &[]).await.is_err() {
                break;
            }
            manageable = Some(facts);
        }
        let Some(facts) = manageable else { return };

        let mut turns = turning_points(view);
        if self.attempt(&facts, &turns).await.is_err() {
            turns.clear();
        }
        let mut groups: Vec<Vec<VariableId>> = Vec::new();
        let singles = view.variables.iter().map(|&variable| vec![variable]);
        for group in [rates(view)].into_iter().chain(singles).chain([view.variables.clone()]) {
            if !group.is_empty() && !groups.contains(&group) {
                groups.push(group);
            }
        }
        for count in VALUE_COUNTS {
            for group in std::mem::take(&mut groups) {
                if self.is_over() {
                    return;
                }
                let values: Vec<_> =
                    group.iter().map(|&variable| early_values(view, variable, count)).collect();
                let has_more = values.iter().any(|values| values.len() >= count);
                if self.attempt(&facts, &values.concat()).await.is_err() {
                    continue;
                }
                if !turns.is_empty()
                    && self.attempt(&facts, &[values.concat(), turns.clone()].concat()).await.is_err()
                {
                    turns.clear();
                }
                groups.extend(has_more.then_some(group));
            }
        }
    }

    fn is_over(&self) -> bool {
        let is_open = self.lane.ledger().proof().is_none();
        self.left == 0 || !is_open || !(self.dynamics.priced || may_be_unsolvable(self.lane))
    }

    async fn attempt(&mut self, facts: &Followed, comparisons: &[Comparison]) -> Result<(), TooLarge> {
        if self.is_over() || SETUP_WORK * comparisons.len() > self.left {
            return Err(TooLarge);
        }
        let partition = Partition::new(self.dynamics.view, facts.clone(), comparisons);
        self.left = self.left.saturating_sub(SETUP_WORK * partition.cut_count());
        let budget = Budget::new(self.left.min(POLYHEDRA_ATTEMPT));
        let result = self.prove_with(&partition, &budget).await;
        self.left = self.left.saturating_sub(budget.spent());
        result
    }

    async fn prove_with(&self, partition: &Partition, budget: &Budget) -> Result<(), TooLarge> {
        let lane = self.lane;
        let known = lane.lower().map_or(GoalCost::Unbounded, GoalCost::AtLeast);
        let fixpoint = Fixpoint::new(self.dynamics, self.templates, partition, budget);
        let Some(mut invariant) = fixpoint.run(lane, &known).await? else { return Ok(()) };
        let finding = invariant.check(lane, &Budget::new(2 * POLYHEDRA_ATTEMPT)).await?;
        debug_assert!(finding.cost > known, "a fixpoint is inductive");
        let is_news = |bound: &Number| lane.ledger().rise_from(bound.clone()).is_some();
        if matches!(&finding.cost, GoalCost::AtLeast(bound) if !is_news(bound)) {
            return Ok(());
        }
        // An invariant that is only partly simplified proves the same.
        invariant.simplify(&finding.cost, lane, &Budget::new(SIMPLIFYING_WORK)).await.ok();
        let proof = wording::proof(&invariant, &finding);
        match finding.cost {
            GoalCost::Unreachable => conclude_unsolvable(lane, proof).await,
            GoalCost::AtLeast(bound) if is_news(&bound) => {
                lane.begin(Kind::Analysis, None, (0, 0));
                lane.raise(bound, || proof);
                let bound = lane.lower().unwrap_or_default().text();
                lane.finish(
                    Outcome::Bound,
                    format!("An invariant on the cost so far shows that no plan costs less than {bound}."),
                )
                .await;
            }
            _ => {}
        }
        Ok(())
    }
}
