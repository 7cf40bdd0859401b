//! Sites: regions of the numeric state where other actions must bring things before an action can run.
//!
//! An operator's site is made of its inequalities on variables that it does not change itself. The
//! variables that sites test together, or that one operator changes together, form a *mover*.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Counting, OperatorId};
use crate::limits::{Limits, Stop};
use crate::sorting::Arrange;
use crate::task::{Exact, Id, IdVec, Linear, State, VariableId, id_type};

id_type!(SiteId);

pub struct Site {
    /// Each is 0 or more here, and at least one is negative in the initial state.
    pub inequalities: Vec<Linear>,
    /// The operators that fire only here.
    pub operators: Vec<OperatorId>,
    /// One variable of the mover, the same for all of its sites.
    pub mover: VariableId,
    /// The variables that bear on the site: its own, and the rates that move them.
    pub variables: Vec<VariableId>,
}

pub(super) fn find(
    counting: &Counting,
    initial: &State,
    limits: &Limits,
) -> Result<IdVec<SiteId, Site>, Stop> {
    let mut sites: IdVec<SiteId, Site> = IdVec::default();
    let mut known = FxHashMap::default();
    for (id, operator) in counting.operators.entries() {
        limits.check()?;
        let foreign = |side: &&Linear| side.variables().all(|v| !operator.writes(v) && !counting.opaque[v]);
        let inequalities: Vec<Linear> = operator.inequalities.iter().filter(foreign).cloned().collect();
        let unmet = inequalities.iter().find(|side| side.value(&initial.values).is_negative());
        let Some(mover) = unmet.and_then(|side| side.variables().next()) else { continue };
        let site = *known.entry(inequalities.clone()).or_insert_with(|| {
            let mut variables: Vec<_> = inequalities.iter().flat_map(Linear::variables).collect();
            let writers = counting.writers_of(variables.iter().copied());
            variables.extend(writers.into_iter().filter_map(|writer| counting.rate(writer)));
            variables.arrange();
            variables.dedup();
            sites.push(Site { inequalities, operators: Vec::new(), mover, variables })
        });
        sites[site].operators.push(id);
    }

    let mut movers = UnionFind::new(counting.writers.len());
    let mut join = |variables: &[VariableId]| {
        for pair in variables.windows(2) {
            movers.union(pair[0].index(), pair[1].index());
        }
    };
    let tested: FxHashSet<VariableId> =
        sites.iter().flat_map(|site| site.variables.iter().copied()).collect();
    sites.iter().for_each(|site| join(&site.variables));
    for operator in &counting.operators {
        join(&operator.updates.iter().map(|u| u.variable).filter(|v| tested.contains(v)).collect::<Vec<_>>());
    }
    sites.iter_mut().for_each(|site| site.mover = VariableId::new(movers.find(site.mover.index())));
    Ok(sites)
}

impl Counting {
    /// The sites that can be the first of these to be used: even the delete relaxation shows that the
    /// others need an operator of one of them first.
    pub(super) fn can_come_first(
        &self,
        sites: &[SiteId],
        state: &State,
        limits: &Limits,
    ) -> Result<Vec<SiteId>, Stop> {
        let mut barred = self.operators.map(|_| false);
        sites.iter().flat_map(|&site| &self.sites[site].operators).for_each(|&id| barred[id] = true);
        let enabled = self.enabled_without(state, &barred, limits)?;
        let open = |site: &SiteId| self.sites[*site].operators.iter().any(|&id| enabled[id]);
        Ok(sites.iter().copied().filter(open).collect())
    }
}
