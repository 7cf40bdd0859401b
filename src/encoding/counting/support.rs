//! The delete relaxation: whatever an action needs was made true earlier, by an action that runs.
//!
//! A *need* is a literal or an inequality that is false at the start. In a plan, each need that is
//! ever met has one first achiever, whose own needs were met strictly before.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{Block, OperatorId, Tally};
use crate::analysis::Interval;
use crate::limits::Stop;
use crate::milp::{Column, Expression, Family};
use crate::task::{Exact, Id, IdVec, Linear, Literal, Number, id_type};

const SUPPORT: Family = Family {
    key: "count_support",
    paper: "",
    purpose: "What a used action or the goal needs has a first achiever, which is used too.",
};
const ENOUGH: Family = Family {
    key: "count_enough",
    paper: "",
    purpose: "An inequality is met only if the actions that raise it make up its deficit.",
};
const ORDER: Family = Family {
    key: "count_order",
    paper: "",
    purpose: "No need supports itself through a circle of achievers.",
};

/// A larger cap is too weak a big-M to be worth its row.
const MAX_CAP: u32 = 10_000;

id_type!(NeedId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Need<'a> {
    Literal(Literal),
    AtLeastZero(&'a Linear),
}

#[derive(Default)]
struct Needs<'a> {
    all: IdVec<NeedId, Need<'a>>,
    ids: FxHashMap<Need<'a>, NeedId>,
}

impl<'a> Block<'a> {
    pub(super) fn actions_have_support(&mut self, tally: &Tally) -> Result<(), Stop> {
        let counting = self.counting;
        let mut needs = Needs::default();
        let sides = counting.goal.comparisons.iter().map(|comparison| &comparison.expression);
        let of_goal = self.open_needs(&mut needs, &counting.goal.literals, sides);
        let of_operator: IdVec<OperatorId, Vec<NeedId>> = counting
            .operators
            .map(|operator| self.open_needs(&mut needs, &operator.literals, &operator.inequalities));
        let met: IdVec<NeedId, Column> = needs.all.map(|_| self.binary());
        of_goal.into_iter().for_each(|need| self.row(&SUPPORT, Expression::from(met[need]).at_least(1)));

        for (id, own) in of_operator.entries().filter(|(_, own)| !own.is_empty()) {
            self.limits.check()?;
            let used = self.use_marker(tally, id);
            own.iter().for_each(|&need| self.row(&SUPPORT, Expression::from(met[need]).at_least(used)));
        }
        // For needs (q, p): whether the first achiever of p needs q.
        let mut leans: BTreeMap<(NeedId, NeedId), Expression> = BTreeMap::new();
        for (need, &what) in needs.all.entries() {
            self.limits.check()?;
            let (mut ways, achievers) = self.ways_to_meet(tally, what, met[need]);
            for id in achievers.into_iter().filter(|&id| !of_operator[id].contains(&need)) {
                let first = Expression::from(self.binary());
                ways += &first;
                let runs = self.used.get(&id).map_or_else(|| tally.count(id), |&used| used.into());
                self.row(&SUPPORT, runs.at_least(first.clone()));
                of_operator[id]
                    .iter()
                    .for_each(|&earlier| *leans.entry((earlier, need)).or_default() += &first);
            }
            self.row(&SUPPORT, ways.equal_to(met[need]));
        }
        self.support_is_not_circular(&met, &leans)
    }

    /// The needs among these that may be false at the start.
    fn open_needs(
        &self,
        needs: &mut Needs<'a>,
        literals: &[Literal],
        inequalities: impl IntoIterator<Item = &'a Linear>,
    ) -> Vec<NeedId> {
        let state = self.state();
        let literals = literals.iter().filter(|l| state.is_none_or(|state| state.facts[l.fact] != l.value));
        let unmet =
            |side: &&Linear| self.follows(side) && state.is_some_and(|s| side.value(&s.values).is_negative());
        let open = literals.map(|&literal| Need::Literal(literal));
        let open = open.chain(inequalities.into_iter().filter(unmet).map(Need::AtLeastZero));
        open.map(|need| *needs.ids.entry(need).or_insert_with(|| needs.all.push(need))).collect()
    }

    /// `U ≤ n`, and `n ≤ cap · U` where there is a cap.
    fn use_marker(&mut self, tally: &Tally, id: OperatorId) -> Column {
        let used = self.binary();
        self.used.insert(id, used);
        self.row(&SUPPORT, tally.count(id).at_least(used));
        if let Some(cap) = self.cap(id).filter(|cap| *cap <= MAX_CAP.into()) {
            self.row(&SUPPORT, tally.count(id).at_most(used.times(&cap)));
        }
        used
    }

    /// Whether the need holds at the start, and who can meet it. For an inequality `ξ ≥ 0`, also writes
    /// `Σ gain⁺ · n ≥ −ξ(start) · met`.
    fn ways_to_meet(&mut self, tally: &Tally, need: Need, met: Column) -> (Expression, Vec<OperatorId>) {
        let counting = self.counting;
        let side = match need {
            Need::Literal(literal) => return (self.starts_true(literal), counting.makers(literal).to_vec()),
            Need::AtLeastZero(side) => side,
        };
        let mut raisers = counting.movers_of(side.variables());
        raisers.retain(|&id| counting.operators[id].can_raise(side));
        let deficit = self.state().map(|state| -side.value(&state.values)).unwrap_or_default();
        let gains = raisers.iter().map(|&id| {
            let gain =
                counting.operators[id].most_gain(side).map_or(deficit.clone(), |g| g.min(deficit.clone()));
            tally.count(id).times(&gain)
        });
        self.row(&ENOUGH, gains.sum::<Expression>().at_least(met.times(&deficit)));
        (Expression::default(), raisers)
    }

    /// `leans(q, p) + leans(p, q) ≤ met(q)`, and `time(p) ≥ time(q) + 1` if `leans(q, p)`. Only needs
    /// that lie on a common circle get times.
    fn support_is_not_circular(
        &mut self,
        met: &IdVec<NeedId, Column>,
        leans: &BTreeMap<(NeedId, NeedId), Expression>,
    ) -> Result<(), Stop> {
        let graph =
            DiGraph::<(), ()>::from_edges(leans.keys().map(|(q, p)| (q.index() as u32, p.index() as u32)));
        let mut times: IdVec<NeedId, Option<(usize, usize, Column)>> = met.map(|_| None);
        for (circle, members) in
            kosaraju_scc(&graph).iter().enumerate().filter(|(_, members)| members.len() > 2)
        {
            let size = members.len();
            for member in members {
                let time = self.model.integer(Interval::up_to(Some((size - 1).into())), String::new);
                times[NeedId::new(member.index())] = Some((circle, size, time));
            }
        }
        for (&(earlier, later), lean) in leans {
            self.limits.check()?;
            let back = leans.get(&(later, earlier)).cloned().unwrap_or_default();
            self.row(&ORDER, (back + lean).at_most(met[earlier]));
            if let (Some((circle, size, before)), Some((other, _, after))) = (times[earlier], times[later])
                && circle == other
            {
                let off = lean.complement().times(&Number::from(size));
                self.row(&ORDER, (off + &after.into() - &before.into()).at_least(1));
            }
        }
        Ok(())
    }
}
