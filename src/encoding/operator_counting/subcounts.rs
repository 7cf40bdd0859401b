//! Sub-counts: some part of the counts meets all the inequalities of a used site at once.
//!
//! In a plan, that part is whatever runs before the site is first used.

use super::{Block, Counting, Place, SiteId, Stretch, Tally};
use crate::limits::Stop;
use crate::milp::{Column, Expression, Family};

/// Up to this many sub-counts are whole. More would cost the solver more than they prove.
const MAX_WHOLE: usize = 32;
/// Sites past this many sub-counts in all go without.
const MAX_COLUMNS: usize = 4_000;

const SUBCOUNTS: Family = Family {
    key: "count_site",
    paper: "",
    purpose: "Some part of the counts meets all the inequalities of a used action at once.",
};

impl Block<'_> {
    /// `m ≤ n`, and `ξ(start) · U + change of ξ under m ≥ 0` for each inequality of each site.
    pub(super) fn sites_are_reached(&mut self, tally: &Tally) -> Result<(), Stop> {
        let counting = self.counting;
        let Some(state) = self.state().filter(|_| !self.parts.propositional) else { return Ok(()) };
        let mut columns = 0;
        let sites: Vec<_> = (counting.sites.entries())
            .filter(|(id, site)| site.inequalities.len() > 1 && !self.parts.routed.contains(id))
            .map(|(id, site)| (id, counting.writers_of(site.variables.iter().copied())))
            .take_while(|(_, writers)| {
                columns += writers.len();
                columns <= MAX_COLUMNS
            })
            .collect();
        // Plain ranges of rates do here: the whole tally already pays for reaching each value.
        let levels = std::mem::take(&mut self.levels);
        for (site, writers) in sites {
            let Some(visited) = self.site_marker(site) else { continue };
            self.stretch = Stretch::Before(site);
            let before = self.tally(&writers, columns <= MAX_WHOLE)?;
            self.is_part_of(&before, tally);
            for side in &counting.sites[site].inequalities {
                let start = visited.times(&side.value(&state.values));
                self.row(&SUBCOUNTS, (before.change(counting, side) + &start).at_least(0), &|c| {
                    format!("{} must be reached by what runs", c.inequality_name(side))
                });
            }
            self.stretch = Stretch::Whole;
        }
        self.levels = levels;
        Ok(())
    }

    /// Each count of the part is at most the whole, and so is each sum, measured from the ends of its range.
    pub(super) fn is_part_of(&mut self, part: &Tally, whole: &Tally) {
        for (id, count) in part.counts() {
            let rest = whole.count(id) - count;
            for (input, range) in &self.counting.operators[id].inputs {
                let sum = whole.sums[&(id, *input)].clone() - &part.sums[&(id, *input)];
                let range = self.counting.shifted(*input, range);
                let name = |c: &Counting, end| {
                    format!(
                        "{} keeps its {end} bound in the runs of {} that are not",
                        c.variable_name(*input),
                        c.operator_name(id)
                    )
                };
                if let Some(min) = &range.min {
                    self.row(&SUBCOUNTS, sum.clone().at_least(rest.times(min)), &|c| name(c, "lower"));
                }
                if let Some(max) = &range.max {
                    self.row(&SUBCOUNTS, sum.at_most(rest.times(max)), &|c| name(c, "upper"));
                }
            }
            self.row(&SUBCOUNTS, rest.at_least(0), &|c| {
                format!("{} runs at least as often in all as", c.operator_name(id))
            });
        }
    }

    /// 1 exactly when an operator of the site is used. `None` if one of them needs nothing at the start.
    pub(super) fn site_marker(&mut self, site: SiteId) -> Option<Column> {
        let operators = &self.counting.sites[site].operators;
        let markers: Vec<Column> =
            operators.iter().map(|id| self.used.get(id).copied()).collect::<Option<_>>()?;
        if let [only] = markers[..] {
            return Some(only);
        }
        let place = |c: &Counting| c.place_name(Place::Site(site));
        let visited = self.binary(&|c| format!("visited[{}]", place(c)));
        for (&id, &used) in operators.iter().zip(&markers) {
            self.row(&SUBCOUNTS, Expression::from(visited).at_least(used), &|c| {
                format!("{} runs only at {}", c.operator_name(id), place(c))
            });
        }
        self.row(&SUBCOUNTS, Expression::total(markers).at_least(visited), &|c| {
            format!("{} is visited only if an action runs there", place(c))
        });
        Some(visited)
    }
}
