//! The iterations that a search logs: few, and further apart as its effort grows.

use crate::run::{Kind, Outcome, RunContext};
use crate::task::Exact;

pub struct Journal {
    kind: Kind,
    logged_nodes: u64,
}

impl Journal {
    pub fn open(context: &RunContext, kind: Kind) -> Self {
        context.begin(kind, None, (0, 0));
        Self { kind, logged_nodes: 0 }
    }

    /// A stretch is worth a row once it has expanded as many states as all before it.
    pub fn is_due(&self, context: &RunContext) -> bool {
        context.current().is_some_and(|stretch| stretch.nodes >= self.logged_nodes)
    }

    /// Logs the open stretch, ends the planner's step, and opens the next stretch.
    pub async fn note(&mut self, context: &RunContext, outcome: Outcome, summary: String) {
        let logged_nodes = self.logged_nodes + context.current().map_or(0, |stretch| stretch.nodes);
        context.finish(outcome, summary).await;
        *self = Self { logged_nodes: logged_nodes.max(1), ..Self::open(context, self.kind) };
    }

    /// Records that a search has left no state from which a plan cheaper than the best could come.
    pub fn conclude(&self, context: &RunContext, effort: &str) {
        let proof = match context.upper() {
            Some(upper) => format!(
                "{effort}, and no state is left that could lead to a plan cheaper than {}.",
                upper.text()
            ),
            None => format!("{effort}, and no state is left from which the goal could be reached."),
        };
        context.conclude(proof);
        context.log(Outcome::Infeasible, format!("{effort}."));
    }
}
