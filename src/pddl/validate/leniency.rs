//! Where a plan relies on a meaning that we give and that VAL, the competitions' validator, refuses.

use crate::diagnostic::{Remark, Span};
use crate::pddl::syntax::{Checked, Formula, Outcome, Schema, UpdateKind};
use crate::pddl::walk::MAX_SITES;

/// The most places that one plan is warned of.
const MAX_PLACES: usize = 10;

#[derive(Default)]
pub struct Leniencies {
    /// What is being checked, such as "step 2, (drive van a b),". While there is none, nothing is noted.
    pub occasion: Option<String>,
    /// One for each place in the text.
    pub remarks: Vec<Remark>,
}

impl Leniencies {
    /// `why` ends a sentence, as "divides by zero" does.
    pub fn note_comparison(&mut self, span: Span, why: &str) {
        let help = "milplan takes such a comparison as false; give its fluents values in `(:init ...)`";
        self.note(span, format!("makes a comparison that {why}"), help);
    }

    /// A second effect of the same kind on a fluent.
    pub fn note_repeated_effect(&mut self, span: Span, kind: UpdateKind, fluent: &str) {
        match kind {
            UpdateKind::Additive => {}
            UpdateKind::Assignment => {
                let help = "milplan allows that, as the values are equal; let only one `assign` fire";
                self.note(span, format!("assigns {fluent} twice"), help);
            }
            UpdateKind::Scaling => {
                let help = "milplan applies both factors; write one effect with their product";
                self.note(span, format!("scales {fluent} twice"), help);
            }
        }
    }

    fn note(&mut self, span: Span, deed: String, help: &str) {
        if let Some(occasion) = &self.occasion
            && self.remarks.len() < MAX_PLACES
            && self.remarks.iter().all(|known| known.span != span)
        {
            self.remarks
                .push(Remark::new(span, format!("VAL may reject this plan: {occasion} {deed}")).help(help));
        }
    }
}

/// False only if no valid plan of the task can rely on a leniency. That spares most tasks the check.
pub fn val_may_differ(task: &Checked) -> bool {
    has_optional_comparison(&task.goal)
        || task
            .schemas
            .iter()
            .any(|schema| has_optional_comparison(&schema.precondition) || has_lenient_effect(schema))
}

fn has_comparison(formula: &Formula) -> bool {
    formula.leaves().iter().any(|(leaf, _)| matches!(leaf, Formula::Compare(..)))
}

/// Whether the formula could hold though one of its comparisons has no value.
fn has_optional_comparison(formula: &Formula) -> bool {
    formula
        .conjuncts()
        .iter()
        .any(|part| !matches!(part.signed().0, Formula::Compare(..)) && has_comparison(part))
}

fn has_lenient_effect(schema: &Schema) -> bool {
    let sites = schema.effect_sites(&|_| true);
    let mut written = Vec::new();
    for site in &sites {
        if site.guards.iter().any(|guard| has_comparison(guard.formula)) {
            return true;
        }
        if let Outcome::Update { operator, fluent, .. } = site.outcome
            && UpdateKind::of(*operator) != UpdateKind::Additive
        {
            if site.variables.len() > schema.parameters.len() || written.contains(&fluent.symbol) {
                return true;
            }
            written.push(fluent.symbol);
        }
    }
    sites.len() == MAX_SITES
}
