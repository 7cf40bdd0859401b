//! Counts, and the change that they make.
//!
//! An effect `v += k·w` is not a multiple of its count `n`. It is `k·S`, where the *sum* `S` adds up the
//! values that `w` has at the `n` firings, each measured from the initial one. One sum serves all the effects of an operator, which keeps
//! them in step: what is paid for is what is bought.

use std::collections::BTreeMap;

use super::names::Name;
use super::{Block, Counting, OperatorId};
use crate::analysis::Interval;
use crate::limits::Stop;
use crate::milp::{Column, Expression, Family};
use crate::task::{Exact, Linear, Number, VariableId};

const SUMS: Family = Family {
    key: "count_sum",
    paper: "",
    purpose: "What an action reads, summed over its runs, lies between its count times each end of the range.",
};
const WHOLE: Family = Family { key: "count_whole", paper: "", purpose: "Counts and sums take whole steps." };
const CONDITIONAL: Family = Family {
    key: "count_conditional",
    paper: "",
    purpose: "A conditional effect fires no more often than its action runs.",
};

/// How often some operators fire over a stretch of a plan.
#[derive(Clone, Default)]
pub struct Tally {
    pub(super) counts: BTreeMap<OperatorId, Expression>,
    pub(super) sums: BTreeMap<(OperatorId, VariableId), Expression>,
    /// For a rate and one of its values, how many firings read that value.
    pub(super) at_level: BTreeMap<(VariableId, Number), Expression>,
    /// What stands for an operator's count in the net changes, if it is in a pool.
    pub(super) pooled: BTreeMap<OperatorId, Expression>,
}

impl Tally {
    pub fn counts(&self) -> impl Iterator<Item = (OperatorId, &Expression)> {
        self.counts.iter().map(|(&operator, count)| (operator, count))
    }

    pub fn count(&self, operator: OperatorId) -> Expression {
        self.counts.get(&operator).cloned().unwrap_or_default()
    }

    /// The sum of an input over the operator's firings, with each value measured from the initial one.
    pub fn sum(&self, operator: OperatorId, input: VariableId) -> Option<&Expression> {
        self.sums.get(&(operator, input))
    }

    /// The cost of all the operators.
    pub fn cost(&self, counting: &Counting) -> Expression {
        self.cost_of(counting, self.counts.keys().copied())
    }

    pub fn cost_of(&self, counting: &Counting, operators: impl Iterator<Item = OperatorId>) -> Expression {
        let mut total = Expression::default();
        operators.for_each(|id| self.add_total(&mut total, counting, id, &counting.operators[id].cost));
        total
    }

    /// The net change of an expression.
    pub fn change(&self, counting: &Counting, expression: &Linear) -> Expression {
        let mut total = Expression::default();
        for id in counting.writers_of(expression.variables()) {
            let gain = counting.operators[id].gain(expression);
            match self.pooled.get(&id) {
                Some(runs) => total.add_multiple(&gain.constant, runs),
                None => self.add_total(&mut total, counting, id, &gain),
            }
        }
        total
    }

    /// Adds an amount that reads the operator's inputs, summed over its firings.
    fn add_total(&self, total: &mut Expression, counting: &Counting, id: OperatorId, amount: &Linear) {
        let Some(count) = self.counts.get(&id) else { return };
        let mut constant = amount.value(&counting.origins);
        for (input, weight) in amount.terms() {
            match counting.operators[id].input(*input).and_then(Interval::as_point) {
                Some(value) => constant += weight * (value - &counting.origins[*input]),
                None => total.add_multiple(weight, &self.sums[&(id, *input)]),
            }
        }
        total.add_multiple(&constant, count);
    }

    /// Adds the firings of another stretch.
    pub(super) fn absorb(&mut self, other: &Self) {
        fn merge<K: Ord + Clone>(into: &mut BTreeMap<K, Expression>, from: &BTreeMap<K, Expression>) {
            from.iter().for_each(|(key, more)| *into.entry(key.clone()).or_default() += more);
        }
        merge(&mut self.counts, &other.counts);
        merge(&mut self.sums, &other.sums);
        merge(&mut self.at_level, &other.at_level);
    }
}

impl Block<'_> {
    /// Whole counts of the operators, from the start to the end of the plan.
    pub(super) fn whole_tally(&mut self, operators: &[OperatorId]) -> Result<Tally, Stop> {
        let mut tally = self.tally(operators, true)?;
        let split: Vec<_> = operators.iter().copied().filter(|&id| self.rate_of(id).is_some()).collect();
        self.make_whole(&mut tally, &split);
        for &id in operators.iter().filter(|&&id| self.counting.operators[id].conditional) {
            let counter = self.counting.counters[self.counting.operators[id].action];
            if let Some(runs) = counter.and_then(|counter| tally.counts.get(&counter)) {
                self.row(&CONDITIONAL, tally.count(id).at_most(runs.clone()), &|c| {
                    format!("{} fires no more often than its action runs", c.operator_name(id))
                });
            }
        }
        if let Some(state) = self.state() {
            let origins = &self.counting.origins;
            let from = |rate| {
                let value: &Number = &state.values[rate];
                ((value - &origins[rate]).into(), Interval::point(value.clone()))
            };
            self.rates_are_reached(&tally, &from, &1.into());
        }
        Ok(tally)
    }

    /// New columns for the firings of the operators. With `whole`, plain counts are integer columns.
    pub(super) fn tally(&mut self, operators: &[OperatorId], whole: bool) -> Result<Tally, Stop> {
        let mut tally = Tally::default();
        for (position, &id) in operators.iter().enumerate() {
            if position % 64 == 0 {
                self.limits.check()?;
            }
            let count = match self.split_by_rate(&mut tally, id) {
                Some(count) => count,
                None => self.count_column(id, whole).into(),
            };
            for (input, range) in &self.counting.operators[id].inputs {
                let name = |c: &Counting| {
                    format!("{} over the runs of {}", c.variable_name(*input), c.operator_name(id))
                };
                tally
                    .sums
                    .entry((id, *input))
                    .or_insert_with(|| self.sum_in_range(&count, *input, range, &name));
            }
            tally.counts.insert(id, count);
        }
        Ok(tally)
    }

    fn count_column(&mut self, operator: OperatorId, whole: bool) -> Column {
        let range = Interval::up_to(self.cap(operator));
        self.column(range, whole, &|c| format!("#{}", c.operator_name(operator)))
    }

    /// A sum `S` of `n` values of a variable, each in the range: `min · n ≤ S ≤ max · n`. Its column counts the
    /// variable's steps from one end of that.
    pub(super) fn sum_in_range(
        &mut self,
        count: &Expression,
        variable: VariableId,
        range: &Interval,
        name: Name,
    ) -> Expression {
        let range = self.counting.shifted(variable, range);
        if let Some(value) = range.as_point() {
            return count.times(value);
        }
        let grid = self.counting.ranges.lattice().variable(variable);
        let step = grid.map(|grid| grid.step.clone()).filter(Exact::is_positive).unwrap_or(Number::ONE);
        let mut steps = |range| self.column(range, false, &|c| format!("Σ[{}]", name(c))).times(&step);
        let sum = match (&range.min, &range.max) {
            (Some(min), _) => count.times(min) + &steps(Interval::up_to(None)),
            (None, Some(max)) => count.times(max) - &steps(Interval::up_to(None)),
            (None, None) => steps(Interval::default()),
        };
        if let (Some(_), Some(max)) = (&range.min, &range.max) {
            self.row(&SUMS, sum.clone().at_most(count.times(max)), &|c| {
                format!("{} stays within its range", name(c))
            });
        }
        sum
    }

    /// Ties the count of each of these operators, and its sum of a rate, to integer columns.
    pub(super) fn make_whole(&mut self, tally: &mut Tally, operators: &[OperatorId]) {
        for &id in operators {
            let (rate, whole) = (self.rate_of(id), self.count_column(id, true));
            self.row(
                &WHOLE,
                tally.counts.insert(id, whole.into()).unwrap_or_default().equal_to(whole),
                &|c| format!("{} runs a whole number of times", c.operator_name(id)),
            );
            if let Some((rate, sum)) = rate.and_then(|rate| Some((rate, tally.sums.get_mut(&(id, rate))?))) {
                let levels = &self.levels[&rate];
                let (lowest, step) = (&levels[0] - &self.counting.origins[rate], &levels[1] - &levels[0]);
                let most = self.cap(id).map(|cap| cap * Number::from(levels.len()));
                let name = |c: &Counting| {
                    format!("{} over the runs of {}", c.variable_name(rate), c.operator_name(id))
                };
                let steps = self.column(Interval::up_to(most), true, &|c| format!("Σ[{}]", name(c)));
                let on_grid = whole.times(&lowest) + &steps.times(&step);
                self.row(&WHOLE, std::mem::replace(sum, on_grid.clone()).equal_to(on_grid), &|c| {
                    format!("{} adds up to whole steps", name(c))
                });
            }
        }
    }
}
