//! Deadlines: inequalities that no action raises. The name is our own.
//!
//! Once such an inequality fails, it fails for ever. So cut a plan after the last run of an action that needs it.
//! The first part has every such run, keeps the inequality, and obeys the state equation by itself. Whatever
//! comes later, such as a cheap action that breaks the inequality, is of no use to it.

use rustc_hash::FxHashMap;

use super::{Block, Counting, OperatorId, Stretch, Tally};
use crate::limits::Stop;
use crate::milp::Family;
use crate::task::{Exact, IdVec, Linear, Number, id_type};

const DEADLINES: Family = Family {
    key: "count_deadline",
    paper: "",
    purpose: "What needs an inequality that no action restores runs before that fails.",
};

id_type!(DeadlineId);

pub struct Deadline {
    /// It is 0 or more at first, and never rises.
    pub side: Linear,
    /// Operators that need it. Each is the only one of its action, and lowers it by a constant, if at all.
    pub needers: Vec<OperatorId>,
    /// The least value that the side can have just after one of them.
    pub floor: Number,
}

pub(super) fn find(counting: &Counting) -> IdVec<DeadlineId, Deadline> {
    let mut deadlines: IdVec<DeadlineId, Deadline> = IdVec::default();
    let mut known: FxHashMap<&Linear, Option<DeadlineId>> = FxHashMap::default();
    let mut operator_counts = counting.counters.map(|_| 0);
    counting.operators.iter().for_each(|operator| operator_counts[operator.action] += 1);
    for (id, operator) in counting.operators.entries().filter(|entry| operator_counts[entry.1.action] == 1) {
        for side in &operator.inequalities {
            let deadline = *known.entry(side).or_insert_with(|| {
                let deadline = || Deadline { side: side.clone(), needers: Vec::new(), floor: Number::ZERO };
                only_falls(counting, side).then(|| deadlines.push(deadline()))
            });
            if let (Some(deadline), Some(gain)) = (deadline, operator.gain(side).as_constant()) {
                let deadline = &mut deadlines[deadline];
                deadline.needers.push(id);
                deadline.floor = gain.min(&deadline.floor).clone();
            }
        }
    }
    deadlines
}

fn only_falls(counting: &Counting, side: &Linear) -> bool {
    let mut writers = side.variables().flat_map(|variable| &counting.writers[variable]);
    side.variables().all(|variable| !counting.opaque[variable])
        && !side.value(&counting.origins).is_negative()
        && !writers.any(|&id| counting.operators[id].can_raise(side))
}

impl Block<'_> {
    /// For each deadline, counts `m ≤ n` with `m = n` for its needers, and `ξ(start) + change under m ≥ floor`.
    pub(super) fn deadlines_are_met(&mut self, tally: &Tally) -> Result<(), Stop> {
        let counting = self.counting;
        let operators: Vec<OperatorId> = counting.operators.ids().collect();
        // Plain ranges of rates do here, as for sub-counts.
        let levels = std::mem::take(&mut self.levels);
        for &id in &self.parts.deadlines {
            let Deadline { side, needers, floor } = &counting.deadlines[id];
            self.stretch = Stretch::Until(id);
            let mut early = self.tally(&operators, true)?;
            self.pool_alike(&mut early);
            self.is_part_of(&early, tally);
            self.state_equation(&early)?;
            self.values_end_in_range(&early, counting.writers.ids())?;
            self.row(&DEADLINES, self.end_value(&early, side).at_least(floor.clone()), &|c| {
                format!("nothing restores {}, so it must last", c.inequality_name(side))
            });
            for &needer in needers {
                self.row(&DEADLINES, early.count(needer).at_least(tally.count(needer)), &|c| {
                    format!("every run of {} comes", c.operator_name(needer))
                });
            }
        }
        (self.stretch, self.levels) = (Stretch::Whole, levels);
        Ok(())
    }
}
