//! The paper's model `SCN(Π, T)`: constraints (1) to (24), with the corrections of docs/method.md.

mod numeric;
mod state_change;

use state_change::Literals;

use super::{Builder, Encoded, Expression, FactUse, Prepared, Refusal, Step, Strictness, mutex, valid};
use crate::analysis::{BoundTable, Pace};
use crate::milp::Family;

const IRRELEVANT: Family = Family {
    key: "irrelevant",
    paper: "(22)",
    purpose: "An action that cannot help never runs. One column stands for all its steps.",
};

#[derive(Clone, Copy, Debug, Default)]
pub struct Spec {
    pub horizon: usize,
    /// Adds (23) and (24).
    pub sequential: bool,
    pub strictness: Strictness,
    /// Keeps readable names.
    pub named: bool,
}

/// The model of all plans with at most `spec.horizon` steps. The table is extended as far as needed.
pub async fn encode(
    prepared: &Prepared,
    table: &mut BoundTable<'_>,
    spec: Spec,
    pace: &impl Pace,
) -> Result<Encoded, Refusal> {
    table.extend(spec.horizon, pace).await?;
    let mut owned = Builder::new(spec.named, false);
    let builder = &mut owned;
    let mut literals = Literals::initial(builder, prepared);
    let mut values = numeric::initial_values(builder, prepared, table);
    let (mut runs, mut costs) = (Vec::new(), Vec::new());
    for time in 0..spec.horizon {
        let mut step = Step::new(prepared, time);
        for actions in prepared.usable.chunks(1024) {
            builder.check(pace).await?;
            actions.iter().for_each(|&action| _ = step.offer(builder, action, 1));
        }
        let uses = FactUse::all(builder, &step);
        literals.advance(builder, &step, &uses);
        mutex::tangled_fact_mutexes(builder, &step, &uses);
        builder.check(pace).await?;
        numeric::preconditions(builder, &step, &values, spec.strictness);
        costs.extend(
            step.firings
                .iter()
                .map(|firing| values.when(builder, &step, firing, &firing.effect.cost, "cost")),
        );
        builder.check(pace).await?;
        values = numeric::effects(builder, &step, &values, table);
        numeric::mutexes(builder, &step);
        if spec.sequential {
            valid::one_action_a_step(builder, &step, runs.last());
        }
        runs.push(step.runs);
    }
    let goal = Step::goal(builder, prepared, spec.horizon, Expression::one());
    literals.reach_goal(builder, &goal);
    values.reach_goal(builder, &goal, spec.strictness);
    literals.fact_landmarks(builder, prepared);
    valid::action_landmarks(builder, prepared, &valid::by_action(prepared, &runs));
    irrelevant_actions(builder, prepared);
    builder.check(pace).await?;
    Ok(Encoded::new(owned, prepared, &runs, &costs.into_iter().sum()))
}

/// `u_{a,t} = 0`
fn irrelevant_actions(builder: &mut Builder, prepared: &Prepared) {
    for &action in &prepared.irrelevant {
        let name = &prepared.task.actions[action].name;
        let on = builder.binary(format_args!("u[{name},any]"));
        builder.equal(&IRRELEVANT, on, &Expression::default(), format_args!("{name}"));
    }
}
