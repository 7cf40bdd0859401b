//! The delete relaxation: whatever an action needs was made true earlier, by an action that runs.
//!
//! A *need* is a literal or an inequality that is false at the start. In a plan, each need that is
//! ever met has one first achiever, whose own needs were met strictly before.

use std::collections::BTreeMap;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{Block, Counting, OperatorId, Tally};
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

impl Need<'_> {
    fn name(self, counting: &Counting) -> String {
        match self {
            Self::Literal(literal) => counting.literal_name(literal),
            Self::AtLeastZero(side) => counting.inequality_name(side),
        }
    }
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
        let met: IdVec<NeedId, Column> =
            needs.all.map(|need| self.binary(&|c| format!("met[{}]", need.name(c))));
        for need in of_goal {
            self.row(&SUPPORT, Expression::from(met[need]).at_least(1), &|c| {
                format!("the goal needs {}, which is false at first", needs.all[need].name(c))
            });
        }

        for (id, own) in of_operator.entries().filter(|(_, own)| !own.is_empty()) {
            self.limits.check()?;
            let used = self.use_marker(tally, id);
            for &need in own {
                self.row(&SUPPORT, Expression::from(met[need]).at_least(used), &|c| {
                    format!("{} needs {}", c.operator_name(id), needs.all[need].name(c))
                });
            }
        }
        // For needs (q, p): whether the first achiever of p needs q.
        let mut leans: BTreeMap<(NeedId, NeedId), Expression> = BTreeMap::new();
        for (need, &what) in needs.all.entries() {
            self.limits.check()?;
            let (mut ways, achievers) = self.ways_to_meet(tally, what, met[need]);
            for id in achievers.into_iter().filter(|&id| !of_operator[id].contains(&need)) {
                let first = Expression::from(
                    self.binary(&|c| format!("first[{} by {}]", what.name(c), c.operator_name(id))),
                );
                ways += &first;
                let runs = self.used.get(&id).map_or_else(|| tally.count(id), |&used| used.into());
                self.row(&SUPPORT, runs.at_least(first.clone()), &|c| {
                    format!("{} brings about {} only if it runs", c.operator_name(id), what.name(c))
                });
                of_operator[id]
                    .iter()
                    .for_each(|&earlier| *leans.entry((earlier, need)).or_default() += &first);
            }
            self.row(&SUPPORT, ways.equal_to(met[need]), &|c| {
                format!("if {} ever holds, something brings it about first", what.name(c))
            });
        }
        self.support_is_not_circular(&needs, &met, &leans)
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
        let used = self.binary(&|c| format!("used[{}]", c.operator_name(id)));
        self.used.insert(id, used);
        self.row(&SUPPORT, tally.count(id).at_least(used), &|c| {
            format!("if {} is used, it runs at least once", c.operator_name(id))
        });
        if let Some(cap) = self.cap(id).filter(|cap| *cap <= MAX_CAP.into()) {
            self.row(&SUPPORT, tally.count(id).at_most(used.times(&cap)), &|c| {
                format!("within the budget, {} runs at most {} times", c.operator_name(id), cap.text())
            });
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
        let mut raisers = counting.writers_of(side.variables());
        raisers.retain(|&id| counting.operators[id].can_raise(side));
        let deficit = self.state().map(|state| -side.value(&state.values)).unwrap_or_default();
        let gains = raisers.iter().map(|&id| {
            let gain =
                counting.operators[id].most_gain(side).map_or(deficit.clone(), |g| g.min(deficit.clone()));
            tally.count(id).times(&gain)
        });
        self.row(&ENOUGH, gains.sum::<Expression>().at_least(met.times(&deficit)), &|c| {
            format!(
                "to reach {}, actions must make up the {} that it lacks at first",
                need.name(c),
                deficit.text()
            )
        });
        (Expression::default(), raisers)
    }

    /// `leans(q, p) + leans(p, q) ≤ met(q)`, and `time(p) ≥ time(q) + 1` if `leans(q, p)`. Only needs
    /// that lie on a common circle get times.
    fn support_is_not_circular(
        &mut self,
        needs: &Needs,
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
                let need = NeedId::new(member.index());
                let time = self.column(Interval::up_to(Some((size - 1).into())), true, &|c| {
                    format!("time[{}]", needs.all[need].name(c))
                });
                times[need] = Some((circle, size, time));
            }
        }
        for (&(earlier, later), lean) in leans {
            self.limits.check()?;
            let back = leans.get(&(later, earlier)).cloned().unwrap_or_default();
            let (first, second) = (needs.all[earlier], needs.all[later]);
            self.row(&ORDER, (back + lean).at_most(met[earlier]), &|c| {
                format!(
                    "{} can rest on {} only if that is met, and not the other way round too",
                    second.name(c),
                    first.name(c)
                )
            });
            if let (Some((circle, size, before)), Some((other, _, after))) = (times[earlier], times[later])
                && circle == other
            {
                let off = lean.complement().times(&Number::from(size));
                self.row(&ORDER, (off + &after.into() - &before.into()).at_least(1), &|c| {
                    format!("if {} rests on {}, it comes later", second.name(c), first.name(c))
                });
            }
        }
        Ok(())
    }
}
