//! The warnings that a run's best plan earns, where it relies on a meaning that VAL refuses.

use std::rc::Rc;
use std::time::Duration;

use web_time::Instant;

use crate::diagnostic::{Diagnostic, Source};
use crate::pddl::{Checked, Request, val_may_differ, validate};
use crate::run::Shared;
use crate::task::Number;

/// A warning is not worth holding up the run for longer than this.
const MAX_TIME: Duration = Duration::from_secs(1);

pub struct Review {
    task: Rc<Checked>,
    /// The cost of the plan that was last looked at. Each better plan has a lower one.
    cost: Option<Number>,
}

impl Review {
    /// Nothing for a task whose plans can earn no warning.
    pub fn new(task: &Rc<Checked>) -> Option<Self> {
        val_may_differ(task).then(|| Self { task: task.clone(), cost: None })
    }

    /// The warnings of the task and of its best plan, if that plan is new.
    pub fn of_new_plan(&mut self, shared: &Shared) -> Option<Vec<Diagnostic>> {
        let ledger = shared.ledger.borrow();
        let plan = ledger.plan().filter(|plan| self.cost.as_ref() != Some(plan.cost()))?;
        self.cost = Some(plan.cost().clone());
        let start = Instant::now();
        let text: String = plan.actions().map(|action| shared.task.actions[action].name.as_str()).collect();
        let limits = shared.options.limits(shared.spent.get()).within(MAX_TIME);
        let request = Request { trace: false, unit_cost: true };
        let validation = validate(&self.task, &Source::new("plan", text), request, &limits);
        shared.spent.set(shared.spent.get() + start.elapsed());
        let of_plan = validation.map(|validation| validation.warnings).unwrap_or_default();
        Some([self.task.warnings.clone(), of_plan].concat())
    }
}
