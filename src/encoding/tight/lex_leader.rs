//! Lex-leader symmetry breaking, which keeps one of several plans that are the same but for names.
//!
//! Among the shortest plans of some cost, take the first in dictionary order of action ids. A symmetry
//! maps it to another of them, which cannot come earlier. So the first action that the symmetry moves is
//! moved to a larger id.

use crate::analysis::Symmetry;
use crate::encoding::{Builder, Expression, Run};
use crate::milp::Family;

const SYMMETRY: Family = Family {
    key: "symmetry",
    paper: "",
    purpose: "Of two interchangeable objects, the first is used first.",
};

/// An action that the symmetry maps to a smaller id runs only after one that it maps to a larger id.
pub fn break_symmetry(builder: &mut Builder, symmetry: &Symmetry, index: usize, runs: &[Vec<Run>]) {
    let mut decided = Expression::default();
    for (time, runs) in runs.iter().enumerate() {
        let moved = |upward: bool| -> Expression {
            let goes = |run: &&Run| {
                let found = symmetry.actions.binary_search_by_key(&run.action, |pair| pair.0);
                found.is_ok_and(|at| (symmetry.actions[at].1 > run.action) == upward)
            };
            runs.iter().filter(goes).map(|run| run.on.into()).sum()
        };
        builder.at_most(&SYMMETRY, moved(false), &decided, format_args!("{index},{time}"));
        let upward = moved(true);
        if !upward.is_zero() {
            let next = builder.binary(format_args!("decided[{index},{time}]"));
            builder.at_most(
                &SYMMETRY,
                next.clone(),
                &(upward + &decided),
                format_args!("{index},{time},decided"),
            );
            decided = next;
        }
    }
}
