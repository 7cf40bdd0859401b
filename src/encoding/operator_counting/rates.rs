//! Rates: variables that move in fixed steps, and that other actions multiply by.
//!
//! Ranges alone would let `position += speed` run at top speed without ever accelerating. So the count
//! of such an action is split by the value of the rate that it reads, and a value may be read only if
//! the counts can take the rate there. The tie between the two needs a cap, and so a budget.

use rustc_hash::FxHashMap;

use super::{Block, Counting, OperatorId, Tally};
use crate::analysis::Interval;
use crate::milp::{Expression, Family};
use crate::sorting::Arrange;
use crate::task::{Exact, Linear, Number, VariableId};

/// A rate with more values than this keeps its plain range.
const MAX_LEVELS: usize = 160;

const REACHED: Family = Family {
    key: "count_rate",
    paper: "",
    purpose: "An action reads a value of a rate only if the counts can take the rate there.",
};

impl Counting {
    pub fn has_rates(&self) -> bool {
        self.operators.ids().any(|id| self.rate(id).is_some())
    }

    /// The input by which an operator's count can be split.
    pub fn rate(&self, id: OperatorId) -> Option<VariableId> {
        let operator = &self.operators[id];
        let steady = |input: VariableId| {
            let steps =
                |&writer: &OperatorId| self.operators[writer].gain(&input.into()).as_constant().is_some();
            !operator.writes(input)
                && !self.writers[input].is_empty()
                && self.writers[input].iter().all(steps)
        };
        let capped =
            || !operator.conditional && operator.least(&operator.cost).is_some_and(|c| c.is_positive());
        operator.inputs.iter().map(|input| input.0).find(|&input| steady(input)).filter(|_| capped())
    }
}

impl Block<'_> {
    /// The values of each rate, in rising order. Each has two or more.
    pub(super) fn rate_levels(&self) -> FxHashMap<VariableId, Vec<Number>> {
        if !self.parts.rates || self.parts.budget.is_none() || !self.counting.has_nonnegative_costs {
            return FxHashMap::default();
        }
        let mut rates: Vec<_> =
            self.counting.operators.ids().filter_map(|id| self.counting.rate(id)).collect();
        rates.arrange();
        rates.dedup();
        rates.into_iter().filter_map(|rate| Some((rate, self.levels_of(rate)?))).collect()
    }

    fn levels_of(&self, rate: VariableId) -> Option<Vec<Number>> {
        let (start, value) = (&self.state()?.values[rate], Linear::from(rate));
        let affordable = Interval {
            min: self.most_rise(&value.negated()).map(|fall| start - fall),
            max: self.most_rise(&value).map(|rise| start + rise),
        };
        let grid = self.counting.ranges.lattice().variable(rate).filter(|grid| grid.step.is_positive())?;
        let range = grid.round(affordable.meet(self.counting.ranges.variable(rate)), false);
        let (min, max) = (range.min?, range.max?);
        let values = std::iter::successors(Some(min), |level| Some(level + &grid.step));
        let levels: Vec<Number> = values.take_while(|level| *level <= max).take(MAX_LEVELS + 1).collect();
        (2..=MAX_LEVELS).contains(&levels.len()).then_some(levels)
    }

    pub(super) fn rate_of(&self, operator: OperatorId) -> Option<VariableId> {
        if self.levels.is_empty() {
            return None;
        }
        self.counting.rate(operator).filter(|rate| self.levels.contains_key(rate))
    }

    /// `n = Σ n_r` and `S = Σ r · n_r` over the values `r` of the operator's rate. Returns `n`.
    pub(super) fn split_by_rate(&mut self, tally: &mut Tally, id: OperatorId) -> Option<Expression> {
        let rate = self.rate_of(id)?;
        let range = self.counting.operators[id].input(rate)?;
        let (mut count, mut sum) = (Expression::default(), Expression::default());
        for level in self.levels[&rate].clone().iter().filter(|level| range.contains(level)) {
            let firings = self
                .column(Interval::up_to(None), false, &|c| {
                    format!("#{} at {} = {}", c.operator_name(id), c.variable_name(rate), level.text())
                })
                .into();
            count += &firings;
            sum.add_multiple(&(level - &self.counting.origins[rate]), &firings);
            *tally.at_level.entry((rate, level.clone())).or_default() += &firings;
        }
        tally.sums.insert((id, rate), sum);
        Some(count)
    }

    /// Over a stretch that is `active` (1 or 0), and where each rate begins as `from` says: at this
    /// distance from its origin, and within this range.
    pub(super) fn rates_are_reached(
        &mut self,
        tally: &Tally,
        from: &dyn Fn(VariableId) -> (Expression, Interval),
        active: &Expression,
    ) {
        let mut rates: Vec<VariableId> = tally.at_level.keys().map(|key| key.0).collect();
        rates.dedup();
        for rate in rates {
            let (first, range) = from(rate);
            let (mut rising, mut falling) = (self.levels[&rate].clone(), self.levels[&rate].clone());
            let lowest = range.min.map_or(rising[0].clone(), |min| min.max(rising[0].clone()));
            falling.reverse();
            let highest = range.max.map_or(falling[0].clone(), |max| max.min(falling[0].clone()));
            rising.retain(|level| *level > lowest);
            falling.retain(|level| *level < highest);
            let origin = &self.counting.origins[rate];
            let head_start = first.clone() - &active.times(&(&lowest - origin));
            self.levels_are_passed(tally, (rate, Number::ONE), (lowest, rising), head_start);
            let head_start = active.times(&(&highest - origin)) - &first;
            self.levels_are_passed(tally, (rate, Number::NEG_ONE), (highest, falling), head_start);
        }
    }

    /// With `y_r` = 1 if the rate gets as far as `r` from `base` in the direction `sign`:
    /// `y_r ≤ y_{r−1}`, `Σ_{s ≥ r} n_s ≤ cap · y_r` and `Σ step · y_r ≤ head start + moves that way`.
    fn levels_are_passed(
        &mut self,
        tally: &Tally,
        (rate, sign): (VariableId, Number),
        (base, levels): (Number, Vec<Number>),
        mut reach: Expression,
    ) {
        let counting = self.counting;
        let readers = tally.counts.keys().filter(|&&id| tally.sums.contains_key(&(id, rate)));
        let Some(cap) = readers.filter_map(|&id| self.cap(id)).max().filter(|_| !levels.is_empty()) else {
            return;
        };
        let direction = Linear::from(rate).times(&sign);
        for &id in &counting.writers[rate] {
            let gain = counting.operators[id].gain(&direction).constant;
            if gain.is_positive() {
                reach.add_multiple(&gain, &tally.count(id));
            }
        }
        let way = if sign.is_positive() { "rises" } else { "falls" };
        let (mut beyond, mut further) = (Expression::default(), None);
        for (position, level) in levels.iter().enumerate().rev() {
            let reached = |c: &Counting| format!("{} {way} to {}", c.variable_name(rate), level.text());
            let passed = Expression::from(self.binary(&|c| format!("[{}]", reached(c))));
            let before = position.checked_sub(1).map_or(&base, |position| &levels[position]);
            reach.add_multiple(&((before - level) * &sign), &passed);
            let here = tally.at_level.get(&(rate, level.clone())).cloned().unwrap_or_default();
            beyond += &here;
            self.row(&REACHED, beyond.clone().at_most(passed.times(&cap)), &|c| {
                format!("an action reads that value or one past it only if {}", reached(c))
            });
            if let Some(further) = further.replace(passed.clone()) {
                let is_peak = passed - &further;
                self.row(&REACHED, is_peak.clone().at_least(0), &|c| {
                    format!("the rate gets further only if {}", reached(c))
                });
                if self.parts.at_peak {
                    self.row(&REACHED, here.at_most(is_peak.times(&cap)), &|c| {
                        format!("an action reads that value only if {} and no further", reached(c))
                    });
                }
            }
        }
        self.row(&REACHED, reach.at_least(0), &|c| {
            format!("{} {way} only as far as actions move it", c.variable_name(rate))
        });
    }
}
