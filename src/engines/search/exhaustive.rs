//! Search for tasks in which an action may cost less than 0.
//!
//! No state can then be dropped for its cost, and a plan may pay to go on past the goal. So states are
//! expanded in the order found, and again whenever a cheaper path reaches them, as in Bellman–Ford.
//! Only an empty queue proves anything. A cheaper path that runs through the same state is a cycle
//! that pays: from then on no state is reopened, and only "no plan at all" can still be proved.

use super::heuristics::Rmax;
use super::journal::Journal;
use super::relaxed::Relaxed;
use super::space::{Space, outgrown};
use super::store::{Cheaper, NodeId, Store};
use crate::run::{Exit, Grounds, Kind, Outcome, RunContext};
use crate::task::{ActionId, Exact, Id};

/// With a plan in hand, a space that may well be endless is followed for this many nodes.
const MAX_NODES: usize = 2_000_000;

/// `culprit` is an action of the run's task that may cost less than 0.
pub async fn run(space: &Space, context: &RunContext, culprit: ActionId) -> Result<(), Exit> {
    let mut journal = Journal::open(context, Kind::Search);
    let relaxed = Relaxed::new(space, context).await?;
    let mut reachability = Rmax::new(space, &relaxed);
    let mut store = Store::new(space, Vec::new(), &space.initial);
    let (mut state, mut next, mut actions) = (space.initial.clone(), space.initial.clone(), Vec::new());
    let (mut cheaper, mut lost) = (Cheaper::Reopen, false);
    // Replaying each of an endless row of better plans would take all the time, so some wait.
    let (mut best, mut waiting): (Option<NodeId>, bool) = (None, false);
    let mut cursor = 0;
    let effort = |cursor: usize| context.effort("Exhaustive search", cursor as u64);
    context.argue_from(Grounds::Exhaustion);

    while cursor < store.len() && (cursor < MAX_NODES || best.is_none()) {
        let (id, node) = (NodeId::new(cursor), store.node(NodeId::new(cursor)));
        cursor += 1;
        context.count_nodes(1);
        store.check_room(&context.limits())?;
        context.pause().await;
        store.load(id, &mut state);
        if node.superseded || reachability.estimate(&state) == f64::INFINITY {
            continue;
        }
        if space.is_goal(&state) && best.is_none_or(|best| space.is_cheaper(node.cost, store.node(best).cost))
        {
            (best, waiting) = (Some(id), true);
        }
        if let Some(best) = best.filter(|_| waiting && journal.is_due(context)) {
            waiting = false;
            let offered = space.offer(context, &store.path(best));
            lost |= offered.is_none();
            if offered == Some(true) {
                let cost = space.cost(store.node(best).cost).text();
                journal
                    .note(
                        context,
                        Outcome::Plan,
                        format!("{} and found a plan of cost {cost}.", effort(cursor)),
                    )
                    .await;
            }
        }
        space.applicable(&state, &mut actions);
        for &action in &actions {
            let Some(cost) = space.apply(action, &state, node.cost, &mut next) else {
                lost = true;
                continue;
            };
            let child = store.insert(&next, cost, (id, action), cheaper);
            if child.is_some_and(|child| store.repeats_an_ancestor(child)) {
                cheaper = Cheaper::Ignore;
            }
        }
    }

    lost |= best.is_some_and(|best| space.offer(context, &store.path(best)).is_none());
    let name = &context.task().actions[culprit].name;
    let exit = if lost {
        outgrown()
    } else if best.is_some() && cheaper == Cheaper::Ignore {
        Exit::GaveUp("A cycle of actions costs less than 0, so there may be no cheapest plan.".into())
    } else if cursor < store.len() {
        Exit::GaveUp(format!("{name} may cost less than 0, and there are too many states to try them all."))
    } else {
        journal.conclude(context, &effort(cursor));
        return Ok(());
    };
    context.log(
        Outcome::Limit,
        format!("{}, which proves no bound when costs can be negative.", effort(cursor)),
    );
    Err(exit)
}
