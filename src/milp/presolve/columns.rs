//! What follows from where one column occurs, and from its cost.

use super::{Definition, LARGEST_BOUND, LARGEST_SLOPE, Presolver};
use crate::milp::directed::{add_down, add_up, least_product};
use crate::milp::propagation::Refuted;

#[derive(Clone, Copy, Default)]
struct Occurrences {
    count: usize,
    last_row: usize,
    /// Whether some row can fail because the column falls, or because it rises.
    resists_fall: bool,
    resists_rise: bool,
}

impl Presolver {
    /// The rows must hold no column that was taken out.
    pub(super) fn reduce_columns(&mut self) -> Result<(), Refuted> {
        let mut occurrences = vec![Occurrences::default(); self.problem.columns.len()];
        for (index, row) in self.problem.rows.iter().enumerate() {
            for &(column, factor) in &row.terms {
                let (below, above) =
                    if factor > 0.0 { (row.lower, row.upper) } else { (row.upper, row.lower) };
                let entry = &mut occurrences[column];
                (entry.count, entry.last_row) = (entry.count + 1, index);
                entry.resists_fall |= below.is_finite();
                entry.resists_rise |= above.is_finite();
            }
        }
        for (column, entry) in occurrences.iter().enumerate() {
            if self.definitions[column].is_none() && entry.count == 1 {
                self.absorb_slack(column, entry.last_row);
            }
        }
        for (column, entry) in occurrences.iter().enumerate() {
            if self.definitions[column].is_none() {
                self.follow_preference(column, entry)?;
            }
        }
        Ok(())
    }

    /// Fixes a column at a bound that neither its cost nor any row minds.
    fn follow_preference(&mut self, column: usize, entry: &Occurrences) -> Result<(), Refuted> {
        let variable = self.problem.columns[column];
        let value = if entry.count == 0 && variable.cost == 0.0 {
            0.0_f64.min(variable.upper).max(variable.lower)
        } else if !entry.resists_fall && variable.cost >= 0.0 {
            variable.lower
        } else if !entry.resists_rise && variable.cost <= 0.0 {
            variable.upper
        } else {
            return Ok(());
        };
        if value.abs() <= LARGEST_BOUND { self.restrict(column, value, value) } else { Ok(()) }
    }

    /// A column that occurs in one equation and nowhere else is that row's slack. Its bounds become
    /// the row's sides.
    fn absorb_slack(&mut self, column: usize, index: usize) {
        let (row, variable) = (&self.problem.rows[index], self.problem.columns[column]);
        // A cost would spread over the other columns, and the cutoff would no longer bound them.
        if row.lower != row.upper || row.terms.len() < 2 || variable.time.is_some() || variable.cost != 0.0 {
            return;
        }
        let own = row.terms.iter().find(|term| term.0 == column).map_or(f64::NAN, |term| term.1);
        let is_tame = own.abs() * LARGEST_SLOPE >= row.extremes().1;
        if !is_tame || (variable.integer && !self.is_whole_given_others(row, column)) {
            return;
        }
        let (side, row) = (row.upper, &mut self.problem.rows[index]);
        row.terms.retain(|term| term.0 != column);
        let terms = row.terms.iter().map(|term| (term.0, -term.1 / own)).collect();
        row.lower = add_down(side, least_product(-own, variable.range()));
        row.upper = add_up(side, -least_product(own, variable.range()));
        self.row_checked[index] = None;
        self.define(column, Definition { terms, constant: side / own });
    }
}
