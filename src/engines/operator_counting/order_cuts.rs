//! Order cuts, or generalised landmarks: what counts with no order teach.
//! They follow Davies et al., *Sequencing Operator Counts* (ICAPS 2015).
//!
//! Suppose that every order of the counts was tried. A plan that stays within the counts was then seen.
//! Any other plan has a first action that goes past its count, in a state that was seen too. So every
//! plan that is still of interest runs one of the starved actions more often than the counts did.

use std::collections::BTreeMap;

use crate::encoding::operator_counting::{Counting, Tally};
use crate::milp::{Expression, Family, Model};
use crate::task::ActionId;

const CUTS: Family = Family {
    key: "count_cut",
    paper: "",
    purpose: "Some action runs more often than in counts that had no order.",
};

/// One of these actions runs at least this often.
pub type Cut = Vec<(ActionId, usize)>;

/// `Σ [n_a ≥ k] ≥ 1` for each cut, where `n_a ≥ k · [n_a ≥ k]`.
pub fn write(cuts: &[Cut], model: &mut Model, counting: &Counting, tally: &Tally) {
    let mut markers: BTreeMap<(ActionId, usize), Expression> = BTreeMap::new();
    for cut in cuts {
        let mut met = Expression::default();
        for &(action, least) in cut {
            let runs = || counting.runs(tally, action);
            met += &*markers
                .entry((action, least))
                .or_insert_with(|| marker(model, runs(), least, counting.action_name(action)));
        }
        model.row(&CUTS, met.at_least(1), || {
            let ways =
                cut.iter().map(|&(action, least)| format!("#{} ≥ {least}", counting.action_name(action)));
            format!(
                "no order of some earlier counts was a cheaper plan, so {}",
                ways.collect::<Vec<_>>().join(" or ")
            )
        });
    }
}

/// An expression that reaches 1 only if there are `least` runs or more.
fn marker(model: &mut Model, runs: Expression, least: usize, name: &str) -> Expression {
    if least == 1 {
        return runs;
    }
    let marker = model.binary(|| format!("[#{name} ≥ {least}]"));
    model.row(&CUTS, runs.at_least(marker.times(&least.into())), || {
        format!("{name} counts as running {least} times only if it does")
    });
    marker.into()
}
