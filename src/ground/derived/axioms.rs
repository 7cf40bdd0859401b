//! Puts axioms into the finished task, with the inferences that stand for them (see [`crate::task::Axiom`]).

use super::{Replacements, substituted};
use crate::ground::simplify::{never, simplified};
use crate::limits::Stop;
use crate::pddl::Meter;
use crate::task::{Action, Axiom, Effect, Stratum, Task};

/// The axioms are over the task's final numbers.
pub fn add_axioms(task: &mut Task, axioms: Vec<Stratum>, meter: &mut Meter) -> Result<(), Stop> {
    for stratum in &axioms {
        // The facts of a cycle would otherwise support each other for ever.
        let unsupported: Replacements = stratum.iter().map(|axiom| (axiom.head, never())).collect();
        for Axiom { head, body } in stratum {
            meter.tick()?;
            task.facts[*head].is_derived = true;
            let name = &task.facts[*head].name;
            let derive = Action {
                name: format!("(derive {name})"),
                precondition: body.clone(),
                effect: Effect { adds: vec![*head], ..Effect::default() },
                ..Action::default()
            };
            let retract = Action {
                name: format!("(retract {name})"),
                precondition: simplified(substituted(body, &unsupported).negated()),
                effect: Effect { deletes: vec![*head], ..Effect::default() },
                ..Action::default()
            };
            for inference in [derive, retract].into_iter().filter(|each| !each.precondition.is_false()) {
                task.actions.push(inference);
            }
        }
    }
    task.axioms = axioms;
    let mut initial = std::mem::take(&mut task.initial);
    task.derive(&mut initial);
    task.initial = initial;
    Ok(())
}
