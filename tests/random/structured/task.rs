//! A seed's task: a family's story with a few twists, its true cost, and the same task in other units.

use super::cheapest::cheapest;
use super::draft::Draft;
use super::families::{FAMILIES, Family};
use super::twists::twist;
use super::units::Units;
use crate::tasks::{Arguments, Dice, Number, Truth, World, read};

/// The percentage of unsolvable drafts that are kept. No bound is too high for one, so it tests little,
/// and a run on it often lasts until the time limit.
const UNSOLVABLE_KEPT: u32 = 3;

/// Most drafts are kept, so only a fault in a family uses these up.
const MAX_DRAFTS: usize = 1000;

pub struct Pddl {
    pub domain: String,
    pub problem: String,
}

impl Pddl {
    pub fn world(&self) -> World {
        read(&self.domain, &self.problem, Arguments::AsDeclared)
    }
}

pub struct StructuredTask {
    pub family: Family,
    pub plain: Pddl,
    pub restated: Pddl,
    /// Of the plain task. The restated one has the same plans, at the same costs.
    pub world: World,
    pub truth: Truth,
}

pub fn generate(seed: u64) -> StructuredTask {
    let (family, mut dice) = (FAMILIES[seed as usize % FAMILIES.len()], Dice::new(seed));
    for _ in 0..MAX_DRAFTS {
        let mut draft = family.draft(&mut dice);
        for _ in 0..dice.pick(&[0, 0, 1, 1, 1, 2]) {
            twist(&mut draft, &mut dice);
        }
        let plain = Pddl { domain: draft.domain(), problem: draft.problem() };
        let world = plain.world();
        let Some(truth) = cheapest(&world) else { continue };
        if truth == Truth::Cost(Number::ZERO) || (truth == Truth::NoPlan && !dice.chance(UNSOLVABLE_KEPT)) {
            continue;
        }
        return StructuredTask { family, restated: restate(&draft, &plain, &mut dice), plain, world, truth };
    }
    panic!("seed {seed}: no draft of {family:?} is fit to keep");
}

fn restate(draft: &Draft, plain: &Pddl, dice: &mut Dice) -> Pddl {
    let units = Units::draw(draft.levels.iter().map(|level| &level.name), dice);
    Pddl { domain: units.restate(&plain.domain), problem: units.restate(&plain.problem) }
}
