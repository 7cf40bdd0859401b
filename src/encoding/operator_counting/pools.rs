//! Pools: operators that do the same to the numbers, as when they differ only in which tree they fell.
//!
//! Branching on one of their counts only moves the fraction to the next. So the rows on numbers read one whole
//! column for the pool's total, on which the solver can branch. No solution is lost or gained. The name is our own.

use rustc_hash::FxHashMap;

use super::{Block, OperatorId, Tally};
use crate::analysis::Interval;
use crate::milp::{Expression, Family};
use crate::sorting::Arrange;

/// Fewer operators than this are quickly tried one by one.
const LEAST_POOL: usize = 3;

const POOLS: Family = Family {
    key: "count_pool",
    paper: "",
    purpose: "Actions that do the same to the numbers are counted together.",
};

impl Block<'_> {
    /// `t = Σ n_a` for each pool. In the tally's net changes, the first of a pool then stands for all.
    pub(super) fn pool_alike(&mut self, tally: &mut Tally) {
        if !self.parts.pools {
            return;
        }
        let mut alike: FxHashMap<_, Vec<OperatorId>> = FxHashMap::default();
        for (id, _) in tally.counts() {
            let operator = &self.counting.operators[id];
            if operator.inputs.is_empty() && !operator.updates.is_empty() {
                alike.entry(&operator.updates).or_default().push(id);
            }
        }
        let mut pools: Vec<_> = alike.into_values().filter(|pool| pool.len() >= LEAST_POOL).collect();
        pools.arrange();
        for pool in pools {
            let total = self.column(Interval::up_to(None), true, &|c| format!("#{}", c.class_name(&pool)));
            let runs: Expression = pool.iter().map(|&id| tally.count(id)).sum();
            self.row(&POOLS, runs.equal_to(total), &|c| {
                format!("{} are counted together", c.class_name(&pool))
            });
            tally.pooled.extend(pool.iter().map(|&id| (id, Expression::default())));
            tally.pooled.insert(pool[0], total.into());
        }
    }
}
