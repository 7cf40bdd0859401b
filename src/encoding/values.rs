//! The numeric state at one step, as sums of columns.

use super::{Builder, Expression, Firing, Step, Strictness};
use crate::analysis::Interval;
use crate::task::{Comparison, IdVec, Linear, Number, Relation, Task, VariableId};

/// A strict comparison on no lattice counts as met from one over this.
const MARGIN_DIVISOR: u32 = 1_000;

/// An unread variable stays at its initial value here.
#[derive(Clone)]
pub struct Values(pub IdVec<VariableId, Expression>);

impl Strictness {
    /// The least value of the comparison's expression that a model accepts.
    pub fn threshold(self, inequality: &Comparison) -> Number {
        match (inequality.relation, self) {
            (Relation::Above, Self::Margin) => Number::ONE / Number::from(MARGIN_DIVISOR),
            _ => Number::ZERO,
        }
    }
}

impl Values {
    pub fn initial(task: &Task) -> Self {
        Self(task.initial.values.map(|value| value.clone().into()))
    }

    pub fn of(&self, expression: &Linear) -> Expression {
        let terms = expression.terms().iter().map(|(variable, weight)| self.0[*variable].times(weight));
        terms.chain([expression.constant.clone().into()]).sum()
    }

    /// What a model keeps from being negative, for an inequality to hold.
    pub fn slack(&self, inequality: &Comparison, strictness: Strictness) -> Expression {
        self.of(&inequality.expression) - &strictness.threshold(inequality).into()
    }

    /// An amount if its effect happens, and 0 if not.
    pub fn when(
        &self,
        builder: &mut Builder,
        step: &Step,
        firing: &Firing,
        amount: &Linear,
        what: &str,
    ) -> Expression {
        let name = step.label(Some(firing.run), firing.label);
        builder.product(&firing.on, &self.of(amount), &Interval::default(), format_args!("{what},{name}"))
    }
}
