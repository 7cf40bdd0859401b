//! The state equation: what the counts do to each fact and each variable.

use super::{Block, Start, Tally};
use crate::limits::Stop;
use crate::milp::{Expression, Family};
use crate::sorting::Arrange;
use crate::task::{Linear, Literal, Number, VariableId};

const FACTS: Family =
    Family { key: "count_fact", paper: "", purpose: "A fact is used up no more often than it is made." };
const RANGES: Family = Family {
    key: "count_range",
    paper: "",
    purpose: "Each variable ends within the bounds that preconditions put on it.",
};

impl Block<'_> {
    pub(super) fn starts_true(&self, literal: Literal) -> Expression {
        match self.start {
            Start::State(state) => i32::from(state.facts[literal.fact] == literal.value).into(),
            Start::Open { literal: truth, .. } => truth(literal),
        }
    }

    /// `start + made − used up`, which is at least 1 if the literal holds at the end, and never negative.
    pub(super) fn surplus(&self, tally: &Tally, literal: Literal) -> Expression {
        let mut surplus = self.starts_true(literal);
        self.counting.makers(literal).iter().for_each(|id| surplus += &tally.counts[id]);
        let breakers = self.counting.breakers.get(&literal).into_iter().flatten();
        breakers.for_each(|id| surplus.add_multiple(&Number::NEG_ONE, &tally.counts[id]));
        surplus
    }

    /// The value of an expression at the end.
    pub(super) fn end_value(&self, tally: &Tally, expression: &Linear) -> Expression {
        let change = tally.change(self.counting, expression);
        match self.start {
            Start::State(state) => change + &expression.value(&state.values).into(),
            Start::Open { value, .. } => change + &value(expression),
        }
    }

    /// The state equation: `start + made − used up ≥ 0` for each literal.
    pub(super) fn state_equation(&mut self, tally: &Tally) -> Result<(), Stop> {
        let mut literals: Vec<Literal> = self.counting.breakers.keys().copied().collect();
        literals.arrange();
        for literal in literals {
            self.limits.check()?;
            let holds = self.state().is_some_and(|state| state.facts[literal.fact] == literal.value);
            self.row(&FACTS, self.surplus(tally, literal).at_least(0), &|c| match holds {
                true => format!(
                    "{} holds at first, and must be restored before it is used up again",
                    c.literal_name(literal)
                ),
                false => format!("{} is used up no more often than it is made true", c.literal_name(literal)),
            });
        }
        Ok(())
    }

    /// `min ≤ start + change ≤ max`, with the bounds that hold in every reachable state.
    pub(super) fn values_end_in_range(
        &mut self,
        tally: &Tally,
        variables: impl Iterator<Item = VariableId>,
    ) -> Result<(), Stop> {
        let counting = self.counting;
        for variable in variables.filter(|&variable| !counting.writers[variable].is_empty()) {
            self.limits.check()?;
            for room in counting.room_in_range(variable) {
                let can_shrink = |&id| counting.operators[id].can_raise(&room.negated());
                if self.follows(&room) && counting.writers[variable].iter().any(can_shrink) {
                    self.row(&RANGES, self.end_value(tally, &room).at_least(0), &|c| {
                        format!("{} holds in every state, so also at the end", c.inequality_name(&room))
                    });
                }
            }
        }
        Ok(())
    }
}

impl super::Counting {
    /// `v − min` and `max − v`, for the bounds that the variable has. Neither is ever negative.
    pub(super) fn room_in_range(&self, variable: VariableId) -> impl Iterator<Item = Linear> + use<> {
        let (range, value) = (self.ranges.variable(variable), Linear::from(variable));
        let above = range.min.clone().map(|min| value.minus(&min.into()));
        let below = range.max.clone().map(|max| Linear::from(max).minus(&value));
        above.into_iter().chain(below)
    }
}
