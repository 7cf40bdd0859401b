//! The open-ended horizon: exact steps, and then the counting bound for whatever follows.
//!
//! A plan with at most `T` actions sits in the steps, and reaches the goal there. A longer one fills
//! every step, and the counts of its remaining actions satisfy the counting model from the state after
//! them. So the optimum bounds the cost of plans of every length, whatever the signs of the costs.

use super::{Spec, Steps, corridor};
use crate::analysis::Checkpoint;
use crate::encoding::operator_counting::{Counting, Parts, Start};
use crate::encoding::{Encoded, Expression, Prepared, Refusal, Run, Scope, Step, Values, paper};
use crate::milp::Family;
use crate::task::{ActionId, IdVec, Linear, Literal};

const TAIL: Family = Family {
    key: "tail",
    paper: "",
    purpose: "Either the goal holds after the exact steps, or none of them is empty and more actions follow.",
};
const LANDMARK: Family = Family {
    key: "tail_landmark",
    paper: "",
    purpose: "What every plan needs runs in the exact steps or after them.",
};

/// The open-ended model. The steps of `spec` must be sequential, and its strict comparisons closed.
pub async fn encode_open(
    prepared: &Prepared,
    spec: Spec<'_>,
    counting: &Counting,
    checkpoint: &impl Checkpoint,
) -> Result<Encoded, Refusal> {
    let corridor = corridor(prepared, spec, |_, _| true, checkpoint).await?;
    let Steps { mut builder, facts, values, runs, cost } =
        Steps::new(prepared, spec, &corridor, checkpoint).await?;

    let arrived = builder.binary(format_args!("arrived"));
    let goal = Step::goal(&mut builder, prepared, spec.horizon, arrived.clone());
    facts.reach_goal(&mut builder, &goal);
    paper::numeric_goals(&mut builder, &values, &goal, spec.strictness);
    if let Some(last) = runs.last() {
        builder.at_least(&TAIL, Run::total(last), &arrived.complement(), format_args!("full"));
    }

    // The steps do not follow what no condition reads, so the tail may start from any value of it.
    let (task, ranges) = (&prepared.task, &prepared.ranges);
    let truths: IdVec<_, Expression> = (task.facts.entries())
        .map(|(fact, details)| match prepared.asked[fact] {
            [false, false] => builder.binary(format_args!("x[{}]", details.name)),
            _ => facts.holds(Literal { fact, value: true }),
        })
        .collect();
    let values = values.0.entries().map(|(variable, value)| match prepared.read[variable] {
        true => value.clone(),
        false => builder.quantity(
            ranges.variable(variable).clone(),
            ranges.lattice().variable(variable),
            format_args!("y[{}]", task.variables[variable].name),
        ),
    });
    let values = Values(values.collect());
    builder.check(checkpoint).await?;

    let model = &mut builder.model;
    let literal = |l: Literal| if l.value { truths[l.fact].clone() } else { truths[l.fact].complement() };
    let value = |expression: &Linear| values.of(expression);
    let (start, parts) =
        (Start::Open { literal: &literal, value: &value }, Parts { support: true, ..Parts::default() });
    let counted = counting.write(model, start, &parts, &checkpoint.pass().await?)?;
    let more: Expression = counted.tally.counts().map(|(_, count)| count.clone()).sum();
    model.row(&TAIL, (more + &arrived).at_least(1), String::new);

    let by_action = Run::by_action(prepared, &runs);
    let landmarks = &prepared.landmarks;
    for actions in landmarks.actions.chunks(1).chain(landmarks.choices.iter().map(Vec::as_slice)) {
        let used = |&a: &ActionId| Run::total(&by_action[a]) + &counting.runs(&counted.tally, a);
        model.row(&LANDMARK, actions.iter().map(used).sum::<Expression>().at_least(1), String::new);
    }
    model.objective = counted.cost;
    Ok(Encoded::new(builder, prepared, &runs, &cost).with_scope(Scope::OpenEnded))
}
