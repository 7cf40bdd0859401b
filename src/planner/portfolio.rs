//! The engines that work on a task. The choice depends on the options, and on no name in the task.

use std::rc::Rc;

use super::scheduler::{Role, Worker};
use crate::engines::{horizon, invariants, operator_counting, search};
use crate::options::{Engine, Technique};
use crate::run::{Exit, Kind, Outcome, RunContext, Shared};
use crate::task::{Exact, Number};

/// The role of an engine that has the run to itself. The other roles are changes to it.
const ALONE: Role = Role { proves: true, share: 1.0, idle: 0.3, memory: 1.0 };

/// `linear` says whether a MILP can state the task.
pub fn workers(shared: &Rc<Shared>, linear: bool) -> Vec<Worker> {
    let prover = |share| Role { share, ..ALONE };
    let finder = |share| Role { proves: false, share, idle: 0.15, ..ALONE };
    let find_plans = |context| horizon::find_plans(context, horizon::Hints::default());
    let searches = || {
        [
            Worker::new(shared, Role { memory: 0.6, ..finder(1.0) }, search::greedy),
            // A* can work for long below another engine's bound, and then pass it.
            Worker::new(shared, Role { memory: 0.85, idle: 0.8, ..prover(1.0) }, search::portfolio),
        ]
    };
    // It has a fixed amount of work to do, and then leaves.
    let invariants = || {
        let suits = shared.options.uses(Technique::Invariants) && invariants::suits(&shared.task);
        suits.then(|| Worker::new(shared, Role { idle: 1.0, ..prover(0.3) }, invariants::prove))
    };
    match shared.options.engine {
        Engine::Paper => vec![Worker::new(shared, ALONE, paper)],
        Engine::Search => vec![Worker::new(shared, ALONE, search::astar)],
        Engine::Milp => vec![
            Worker::new(shared, prover(1.0), operator_counting::refine),
            Worker::new(shared, finder(1.0), find_plans),
            Worker::new(shared, prover(0.7), horizon::prove),
        ],
        Engine::Auto if linear => {
            let mut workers = vec![Worker::new(shared, prover(1.0), operator_counting::refine)];
            workers.extend(searches());
            workers.push(Worker::new(shared, finder(0.15), find_plans));
            workers.push(Worker::new(shared, prover(0.1), horizon::prove));
            workers.extend(invariants());
            workers
        }
        Engine::Auto => searches().into_iter().chain(invariants()).collect(),
    }
}

async fn paper(context: RunContext) -> Result<(), Exit> {
    let first_horizon = operator_counting::first_horizon(&context).await?;
    horizon::paper(context, first_horizon).await
}

/// What can be said with no model and no search.
pub fn opening(shared: &Rc<Shared>, unreachable: Option<String>) -> Worker {
    Worker::new(shared, ALONE, async |context: RunContext| {
        let (task, ranges) = (context.task(), context.ranges()?);
        if let Some(why) = unreachable.or_else(|| ranges.unreachable_goal(task)) {
            context.begin(Kind::Analysis, None, (0, 0));
            context.exhaust(why);
            return Ok(());
        }
        let pays = |id| ranges.can_apply(id) && ranges.least_cost(id).is_none_or(Exact::is_negative);
        if !task.actions.ids().any(pays) {
            context.raise(Number::ZERO, || {
                "No action has a negative cost, so no plan costs less than 0.".into()
            });
        }
        if task.goal.holds(&task.initial) {
            context.begin(Kind::Analysis, None, (0, 0));
            context.offer(Vec::new()).expect("the goal holds");
            context
                .finish(
                    Outcome::Plan,
                    "The goal holds in the initial state, so the empty plan reaches it.".into(),
                )
                .await;
        }
        Ok(())
    })
}
