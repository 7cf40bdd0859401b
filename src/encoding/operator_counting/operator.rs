//! What is counted: each relevant action, and each of its conditional effects apart.

use crate::analysis::{Interval, Ranges};
use crate::limits::{Limits, Stop};
use crate::sorting::Arrange;
use crate::task::{
    Action, ActionId, Condition, Effect, Exact, FactId, IdVec, Linear, Literal, Number, Task, Update,
    VariableId, id_type,
};

id_type!(OperatorId);

/// An effect, with what surely holds whenever it fires. Disjunctions are left out.
pub struct Operator {
    pub action: ActionId,
    /// If so, it fires no more often than its action runs.
    pub conditional: bool,
    /// Which of the action's conditional effects it is, from 1. It is 0 for the effect that always fires.
    pub branch: usize,
    pub literals: Vec<Literal>,
    /// Each is 0 or more.
    pub inequalities: Vec<Linear>,
    /// The literals that it may turn from false to true.
    pub makes: Vec<Literal>,
    /// The literals that it surely turns from true to false.
    pub breaks: Vec<Literal>,
    pub updates: Vec<Update>,
    pub cost: Linear,
    /// The variables that the updates and the cost read, with their range when it fires.
    pub inputs: Vec<(VariableId, Interval)>,
}

impl Operator {
    /// What one firing adds to an expression, in terms of the inputs.
    pub fn gain(&self, expression: &Linear) -> Linear {
        let changes =
            self.updates.iter().filter_map(|u| Some(u.change.times(expression.weight(u.variable)?)));
        changes.reduce(|sum, change| sum.plus(&change)).unwrap_or_default()
    }

    /// The range of an input when the operator fires.
    pub fn input(&self, variable: VariableId) -> Option<&Interval> {
        self.inputs.iter().find(|input| input.0 == variable).map(|input| &input.1)
    }

    /// The least value of an expression over the inputs, if it has one.
    pub fn least(&self, amount: &Linear) -> Option<Number> {
        amount.terms().iter().try_fold(amount.constant.clone(), |sum, (variable, weight)| {
            let range = self.input(*variable)?;
            Some(sum + weight * if weight.is_positive() { range.min.as_ref() } else { range.max.as_ref() }?)
        })
    }

    /// The most that one firing adds to an expression, if there is a most.
    pub fn most_gain(&self, expression: &Linear) -> Option<Number> {
        self.least(&self.gain(expression).negated()).map(|least| -least)
    }

    pub fn can_raise(&self, expression: &Linear) -> bool {
        self.most_gain(expression).is_none_or(|gain| gain.is_positive())
    }

    pub fn writes(&self, variable: VariableId) -> bool {
        self.updates.iter().any(|update| update.variable == variable)
    }
}

pub(super) fn operators(
    task: &Task,
    ranges: &Ranges,
    relevant: &IdVec<ActionId, bool>,
    limits: &Limits,
) -> Result<IdVec<OperatorId, Operator>, Stop> {
    let read = task.read_variables();
    let mut operators = IdVec::default();
    for (id, action) in task.actions.entries().filter(|(id, _)| relevant[*id]) {
        limits.check()?;
        let Some(always) = operator((id, action), &action.precondition, &action.effect, ranges, &read) else {
            continue;
        };
        operators.push(always);
        for (position, branch) in action.conditional.iter().enumerate() {
            limits.check()?;
            let condition = action.precondition.clone().and(branch.condition.clone());
            if let Some(sometimes) = operator((id, action), &condition, &branch.effect, ranges, &read) {
                operators.push(Operator { conditional: true, branch: position + 1, ..sometimes });
            }
        }
    }
    Ok(operators)
}

/// `None` if the condition holds in no reachable state.
fn operator(
    (id, action): (ActionId, &Action),
    condition: &Condition,
    effect: &Effect,
    ranges: &Ranges,
    read: &IdVec<VariableId, bool>,
) -> Option<Operator> {
    let scope = ranges.given(condition)?;
    let mut literals = condition.literals.clone();
    literals.arrange();
    literals.dedup();
    let sides = condition.comparisons.iter().flat_map(|comparison| ranges.lattice().inequalities(comparison));
    let mut inequalities: Vec<Linear> =
        sides.map(|side| side.expression).filter(|side| ranges.interval(side).can_be_negative()).collect();
    inequalities.arrange();
    inequalities.dedup();

    let set = |facts: &[FactId], value| facts.iter().map(|&fact| Literal { fact, value }).collect::<Vec<_>>();
    let mut makes = [set(&effect.adds, true), set(&effect.deletes, false)].concat();
    makes.retain(|made| !literals.contains(made));
    // Two effects on one fact could undo each other, or claim the same change twice.
    let alone =
        |fact| action.effects().filter(|e| e.adds.contains(&fact) || e.deletes.contains(&fact)).count() == 1;
    let breaks =
        makes.iter().map(|made| made.negated()).filter(|lost| literals.contains(lost) && alone(lost.fact));

    let updates: Vec<Update> =
        effect.updates.iter().filter(|update| read[update.variable]).cloned().collect();
    let mut inputs: Vec<_> = updates
        .iter()
        .map(|update| &update.change)
        .chain([&effect.cost])
        .flat_map(Linear::variables)
        .collect();
    inputs.arrange();
    inputs.dedup();
    Some(Operator {
        action: id,
        conditional: false,
        branch: 0,
        breaks: breaks.collect(),
        inputs: inputs.into_iter().map(|input| (input, scope.variable(input).clone())).collect(),
        cost: effect.cost.clone(),
        literals,
        inequalities,
        makes,
        updates,
    })
}
