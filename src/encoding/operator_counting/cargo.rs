//! Cargo: what is gained and spent only at the places of one carrier has to travel with it. The name is our own.
//!
//! The state equation lets a parcel be loaded in one town and unloaded in another with no drive between them.
//! So each way between two places gets a column for the amount that is aboard, summed over its trips, and no
//! place gives out more than it has gained or been brought.

use rustc_hash::FxHashMap;

use super::{Block, Counting, OperatorId, Tally};
use crate::analysis::{Interval, mutex_groups};
use crate::limits::{Limits, Stop};
use crate::milp::{Expression, Family};
use crate::sorting::Arrange;
use crate::task::{Exact, FactId, IdVec, Linear, Literal, Number, Task};

/// Carriers past this many columns in all go without.
const MAX_COLUMNS: usize = 2_000;

const CARGO: Family = Family {
    key: "count_cargo",
    paper: "",
    purpose: "What is used at a place was gained there, or brought on a trip that had room for it.",
};

/// A mutex group of which exactly one fact holds.
pub struct Carrier {
    places: Vec<FactId>,
    start: usize,
    /// From one place to another, with the operators that go there.
    ways: Vec<((usize, usize), Vec<OperatorId>)>,
    cargoes: Vec<Cargo>,
}

struct Cargo {
    amount: Amount,
    /// The amount is between 0 and this.
    most: Number,
    /// Each operator that changes it, with its place and the most that it adds.
    changes: Vec<(OperatorId, usize, Number)>,
}

enum Amount {
    Literal(Literal),
    Room(Linear),
}

impl Counting {
    pub fn carriers(&self, task: &Task, limits: &Limits) -> Result<Vec<Carrier>, Stop> {
        let (mut carriers, mut columns) = (Vec::new(), 0);
        if self.operators.iter().any(|operator| operator.conditional) {
            return Ok(carriers);
        }
        for group in mutex_groups(task, limits)?.into_iter().filter(|group| group.exactly_one) {
            limits.check()?;
            let Some(carrier) = self.carrier(group.facts, task) else { continue };
            columns += carrier.ways.len() * carrier.cargoes.len();
            if columns > MAX_COLUMNS {
                break;
            }
            carriers.push(carrier);
        }
        Ok(carriers)
    }

    fn carrier(&self, places: Vec<FactId>, task: &Task) -> Option<Carrier> {
        let position = |fact: &FactId| places.binary_search(fact).ok();
        let mut ways: FxHashMap<(usize, usize), Vec<OperatorId>> = FxHashMap::default();
        let mut stays_at: IdVec<OperatorId, Option<usize>> = self.operators.map(|_| None);
        for (id, operator) in self.operators.entries() {
            let needed = operator.literals.iter().filter(|l| l.value).find_map(|l| position(&l.fact));
            let mut added = task.actions[operator.action].effect.adds.iter().filter_map(position);
            match added.find(|&to| Some(to) != needed) {
                Some(to) => ways.entry((needed?, to)).or_default().push(id),
                None => stays_at[id] = needed,
            }
        }
        let cargoes = self.cargoes(&stays_at);
        let mut ways: Vec<_> = ways.into_iter().collect();
        ways.arrange();
        let start = places.iter().position(|&fact| task.initial.facts[fact])?;
        (!cargoes.is_empty()).then_some(Carrier { places, start, ways, cargoes })
    }

    /// Every fact and every bounded room that is gained and spent at more than one place, and changes nowhere else.
    fn cargoes(&self, stays_at: &IdVec<OperatorId, Option<usize>>) -> Vec<Cargo> {
        let cargo = |amount, most, changes: &mut dyn Iterator<Item = (OperatorId, Option<Number>)>| {
            let changes: Vec<_> =
                changes.map(|(id, gain)| Some((id, stays_at[id]?, gain?))).collect::<Option<_>>()?;
            let giver = changes.iter().find(|change| change.2.is_positive())?;
            let is_spent = changes.iter().any(|change| change.2.is_negative());
            (is_spent && changes.iter().any(|change| change.1 != giver.1)).then_some(Cargo {
                amount,
                most,
                changes,
            })
        };
        let mut literals: Vec<Literal> =
            self.breakers.keys().copied().filter(|literal| literal.value).collect();
        literals.arrange();
        let mut cargoes = Vec::new();
        for literal in literals {
            let made = self.makers(literal).iter().map(|&id| (id, Some(Number::ONE)));
            let spent = self.breakers[&literal].iter().map(|&id| (id, Some(Number::NEG_ONE)));
            cargoes.extend(cargo(Amount::Literal(literal), Number::ONE, &mut made.chain(spent)));
        }
        for (variable, writers) in self.writers.entries() {
            let Interval { min: Some(min), max: Some(max) } = self.ranges.variable(variable) else {
                continue;
            };
            for room in self.room_in_range(variable).filter(|_| !self.opaque[variable]) {
                let mut gains = writers.iter().map(|&id| (id, self.operators[id].most_gain(&room)));
                cargoes.extend(cargo(Amount::Room(room.clone()), max - min, &mut gains));
            }
        }
        cargoes
    }
}

impl Block<'_> {
    /// `aboard ≤ most · trips` on each way, and `start + brought + gained − spent − taken away ≥ 0` at each place.
    pub(super) fn cargo_travels(&mut self, tally: &Tally) -> Result<(), Stop> {
        let Some(state) = self.state() else { return Ok(()) };
        for carrier in self.parts.carriers.iter() {
            let place =
                |c: &Counting, at: usize| c.literal_name(Literal { fact: carrier.places[at], value: true });
            for Cargo { amount, most, changes } in &carrier.cargoes {
                self.limits.check()?;
                let name = |c: &Counting| match amount {
                    Amount::Literal(literal) => c.literal_name(*literal),
                    Amount::Room(room) => format!("the room in {}", c.inequality_name(room)),
                };
                let mut stocks = vec![Expression::default(); carrier.places.len()];
                stocks[carrier.start] = match amount {
                    Amount::Literal(literal) => self.starts_true(*literal),
                    Amount::Room(room) => room.value(&state.values).into(),
                };
                changes.iter().for_each(|(id, at, gain)| stocks[*at].add_multiple(gain, &tally.count(*id)));
                for &((from, to), ref operators) in &carrier.ways {
                    let way =
                        |c: &Counting| format!("{} from {} to {}", name(c), place(c, from), place(c, to));
                    let aboard =
                        self.column(Interval::up_to(None), false, &|c| format!("Σ[{}]", way(c))).times(most);
                    let trips: Expression = operators.iter().map(|&id| tally.count(id)).sum();
                    stocks[from].add_multiple(&Number::NEG_ONE, &aboard);
                    stocks[to] += &aboard;
                    self.row(&CARGO, aboard.at_most(trips.times(most)), &|c| {
                        format!("it takes trips to bring {}", way(c))
                    });
                }
                for (at, stock) in stocks.into_iter().enumerate() {
                    self.row(&CARGO, stock.at_least(0), &|c| {
                        format!(
                            "while {} holds, {} is used only if it was gained or brought",
                            place(c, at),
                            name(c)
                        )
                    });
                }
            }
        }
        Ok(())
    }
}
