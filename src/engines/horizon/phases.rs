//! Raises the lower bound with the counts of each phase of a clock, and tries them as a plan.
//!
//! The model needs a cap on its counts. It holds every plan of at most `L` actions, and a longer plan
//! costs at least `(L + 1) · c`, so `L` grows until the optimum lies below that.

use std::rc::Rc;

use super::attempt::{Aim, End, attempt, write};
use super::{counted, longest_below};
use crate::encoding::phases::Clock;
use crate::encoding::{Blueprint, Design, Prepared};
use crate::run::{Exit, Kind, RunContext};
use crate::task::{Exact, Number};

const FIRST_LENGTH: usize = 64;
const MAX_LENGTH: usize = 1 << 16;

pub async fn count_by_phase(
    context: &RunContext,
    prepared: &Rc<Prepared>,
    clock: Rc<Clock>,
    price: &Number,
) -> Result<(), Exit> {
    let mut length = FIRST_LENGTH;
    while length <= MAX_LENGTH && context.ledger().proof().is_none() {
        let longest = context.upper().map_or(length, |cost| longest_below(&cost, price).min(MAX_LENGTH));
        let beyond = price * Number::from(longest + 1);
        let on_bound = |bound: Number| {
            let bound = bound.min(beyond.clone());
            context.raise(bound.clone(), || format!("Counting actions for each phase of the task's clock shows that no plan costs less than {}.", context.upper().map_or(bound.clone(), |upper| upper.min(bound)).text()));
        };
        let design = Design::Phases { clock: clock.clone(), longest: longest as u64 };
        let Some(written) = write(context, Blueprint { prepared: prepared.clone(), design }).await? else {
            break;
        };
        let phases = counted(written.encoded.horizon() / 2, "phase");
        let aim = Aim { ceiling: Some(beyond.clone()), on_bound: Some(&on_bound), ..Aim::default() };
        let result = attempt(context, Kind::Phases, written, aim).await?;
        if result.end == End::Exhausted {
            on_bound(beyond.clone());
        }
        let least = context.lower().unwrap_or_default().text();
        let summary = match &result.end {
            End::Failed(reason) => format!("The solver could not finish the counts of {phases}: {reason}."),

            _ => format!("By the counts of {phases}, no plan costs less than {least}."),
        };
        context.finish(result.ending(), summary).await;
        if result.end != End::Exhausted {
            break;
        }
        length *= 4;
    }
    Ok(())
}
