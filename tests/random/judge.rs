//! What must hold between the planner's answers and the oracle's.
//!
//! Each check is sound even where the oracle saw only part of the state space: a plan that it found
//! refutes any higher bound, and the planner's own plan is replayed in the oracle's semantics.

use milplan::{ErrorKind, Instance, Options, Report, Source, Status};

use crate::tasks::{Number, RandomTask, Truth, World};

const HORIZON: usize = 6;

fn float(number: &Number) -> f64 {
    number.to_f64().value()
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault()) }
}

pub fn report(world: &World, truth: &Truth, instance: &Instance, report: &Report) -> Result<(), String> {
    let cost = report.plan.as_ref().map(|plan| checked_cost(world, instance, plan)).transpose()?;
    require(report.cost == cost.as_ref().map(float), || {
        format!("the cost is {cost:?}, not {:?}", report.cost)
    })?;
    let wrong =
        || format!("{:?} at {cost:?} by {:?}, but the truth is {:?}", report.status, report.proof, truth);
    let right = match (report.status, truth) {
        (Status::Optimal, Truth::Cost(best)) => cost.as_ref().is_some_and(|cost| cost <= best),
        (Status::Optimal, Truth::NoPlan) | (Status::Feasible, _) => cost.is_some(),
        (Status::Unsolvable, Truth::NoPlan) | (Status::Unknown, _) => cost.is_none(),
        _ => false,
    };
    require(right, wrong)?;
    let explained = if matches!(report.status, Status::Optimal | Status::Unsolvable) {
        &report.proof
    } else {
        &report.reason
    };
    require(explained.is_some(), || format!("{:?} comes with no argument", report.status))?;

    let contradicted = report.reason.as_ref().is_some_and(|reason| reason.contains("contradicts"));
    require(!contradicted, || "the planner refuted a bound of its own".into())?;

    let known = match truth {
        Truth::Cost(best) => float(best),
        Truth::Unbounded => f64::NEG_INFINITY,
        Truth::NoPlan => f64::INFINITY,
    };
    let cheapest = report.cost.map_or(known, |cost| cost.min(known));
    let claims =
        report.iterations.iter().map(|iteration| (iteration.lower_bound, iteration.summary.as_str()));
    for (bound, summary) in claims.chain([(report.lower_bound, "the report")]) {
        let sound = bound.is_none_or(|bound| bound <= cheapest);
        require(sound, || {
            format!("the bound {bound:?} is above a plan of cost {cheapest}, after: {summary}")
        })?;
    }
    Ok(())
}

/// The plan must be valid for the oracle. `validate` must agree on it, and on it without its first action.
fn checked_cost(world: &World, instance: &Instance, plan: &[String]) -> Result<Number, String> {
    let cost = world.cost_of(plan).map_err(|fault| format!("the plan {plan:?} is invalid: {fault}"))?;
    for plan in [plan, plan.get(1..).unwrap_or_default()] {
        let source = Source::new("plan", plan.join("\n"));
        let verdict = instance.validate(&source, &Options::default()).map_err(|error| error.to_string())?;
        let expected = world.cost_of(plan).ok().as_ref().map(float);
        let agrees = verdict.cost.filter(|_| verdict.valid) == expected;
        require(agrees, || format!("validate says {verdict:?} of {plan:?}, whose cost is {expected:?}"))?;
    }
    Ok(cost)
}

/// Every state that `t` actions reach lies inside column `t` of both forward tables.
pub fn bound_tables(task: &RandomTask, instance: &Instance) -> Result<(), String> {
    let bounds = match instance.bounds(HORIZON, &Options::default()) {
        Err(error) if error.kind == ErrorKind::Unsupported => return Ok(()),
        other => other.map_err(|error| error.to_string())?,
    };
    for (step, layer) in task.graph.layers().take(HORIZON + 1).enumerate() {
        for row in bounds.variables.iter().chain(&bounds.tightened) {
            // The oracle keeps no running totals, and has no fluent for a product.
            let fluent = task.world.fluents.iter().position(|name| *name == row.name);
            let Some(fluent) = fluent.filter(|&fluent| task.world.keeps(fluent)) else { continue };
            let (min, max) = (row.min[step], row.max[step]);
            for value in layer.iter().filter_map(|state| state.values[fluent].as_ref()).map(float) {
                let inside = min.is_none_or(|min| min <= value) && max.is_none_or(|max| value <= max);
                require(inside, || {
                    format!("{} is {value} after {step} actions, outside {min:?} to {max:?}", row.name)
                })?;
            }
        }
    }
    Ok(())
}
