//! Recognises a goal that grounding shows to be out of reach, and says which part of it, and why.
//!
//! A part is out of reach if it folds to false, or if it is a comparison that fails initially and that
//! no action moves in the right direction. [`Chain`] follows the reason further back.

use super::chain::{Aim, Chain, Want};
use super::explore::Explored;
use super::instantiate::{Instantiator, product_index};
use super::knowledge::AtomId;
use super::simplify::simplified;
use crate::limits::Stop;
use crate::pddl::syntax::{Atom, Expression, Formula};
use crate::task::{Comparison, Condition, Exact, IdVec, Number, Relation};

const MAX_NAMED_FLUENTS: usize = 4;

pub struct Diagnosis<'w, 'a> {
    world: &'w mut Instantiator<'a>,
    /// Whether some action may lower each fluent, and whether one may raise it.
    moves: IdVec<AtomId, [bool; 2]>,
}

impl<'w, 'a> Diagnosis<'w, 'a> {
    pub fn new(world: &'w mut Instantiator<'a>, found: &Explored) -> Self {
        let mut moves = world.knowledge.status.map(|_| [false; 2]);
        let effects = found.actions.iter().flatten().flat_map(|action| action.effects());
        for update in effects.flat_map(|effect| &effect.updates) {
            let moves = &mut moves[AtomId::of(update.variable)];
            match update.change.as_constant() {
                Some(change) => moves[usize::from(change.is_positive())] = true,
                None => *moves = [true; 2],
            }
        }
        Self { world, moves }
    }

    /// A sentence, if the goal, of which this is the ground form, is out of reach.
    pub fn of_goal(&mut self, goal: &Condition) -> Result<Option<String>, Stop> {
        if !goal.is_false() && goal.comparisons.iter().all(|comparison| self.stuck(comparison).is_none()) {
            return Ok(None);
        }
        self.world.bind(&[]);
        let (part, reason) = self.culprit(&self.world.task.goal)?.unwrap_or_else(|| {
            let whole = self.world.task.printer(&[]).formula(&self.world.task.goal);
            (whole, "its parts contradict each other, or what never changes".into())
        });
        Ok(Some(format!("The goal {part} cannot be reached: {reason}.")))
    }

    /// The first conjunct that is out of reach, and the reason.
    fn culprit(&mut self, formula: &'a Formula) -> Result<Option<(String, String)>, Stop> {
        let (variables, parts) = match formula {
            Formula::And(parts) => (&[][..], &parts[..]),
            Formula::Forall(variables, body) => (&variables[..], std::slice::from_ref(&**body)),
            _ => {
                let text = self.world.task.printer(&self.world.binding).formula(formula);
                return Ok(self.reason(formula)?.map(|reason| (text, reason)));
            }
        };
        let mut choices = self.world.task.choices(variables);
        while choices.advance(&mut self.world.binding) {
            for part in parts {
                if let Some(found) = self.culprit(part)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    fn reason(&mut self, formula: &'a Formula) -> Result<Option<String>, Stop> {
        let condition = simplified(self.world.condition(formula, true)?);
        let (reason, wants) = match formula.signed() {
            _ if !condition.is_false() => {
                let Some(stuck) = condition.comparisons.iter().find_map(|each| self.stuck(each)) else {
                    return Ok(None);
                };
                stuck
            }
            (Formula::Atom(atom), wanted) => return Ok(Some(self.why_fixed(atom, wanted))),
            (Formula::Compare(_, sides, _), _) => self.why_constant(sides),
            _ => {
                let reason = "it is false at the start, and no action that can ever run makes it true";
                return Ok(Some(with_chain(reason.into(), Chain::new(self.world).behind_formula(formula))));
            }
        };
        Ok(Some(with_chain(reason, Chain::new(self.world).behind_wants(wants))))
    }

    fn why_constant(&mut self, sides: &[Expression; 2]) -> (String, Vec<Want>) {
        let (mut fixed, mut wants) = (Vec::new(), Vec::new());
        for fluent in sides.iter().flat_map(Expression::fluents) {
            let name = self.world.task.printer(&self.world.binding).atom(fluent);
            match self.world.find(fluent).map(|atom| &self.world.knowledge.status[atom]) {
                Some(status) if status.varies => {}
                Some(status) if status.initially => {
                    fixed.push(format!("{name} from {}", status.value.text()));
                    wants.push(Want::of(fluent, &self.world.binding, Aim::Change { up: None }));
                }
                _ => {
                    let reason = format!(
                        "{name} has no initial value, and no action that can ever run assigns it one"
                    );
                    return (reason, vec![Want::of(fluent, &self.world.binding, Aim::Value)]);
                }
            }
        }
        fixed.truncate(MAX_NAMED_FLUENTS);
        if fixed.is_empty() {
            return ("it is false in every state".into(), wants);
        }
        (
            format!(
                "it is false at the start, and no action that can ever run changes {}",
                fixed.join(" or ")
            ),
            wants,
        )
    }

    /// Why a fact never becomes as wanted.
    fn why_fixed(&mut self, atom: &Atom, wanted: bool) -> String {
        let task = self.world.task;
        let name = if wanted { "it".into() } else { task.printer(&self.world.binding).atom(atom) };
        let want = Want::of(atom, &self.world.binding, Aim::Truth(wanted));
        let chain = Chain::new(self.world).behind_wants(vec![want]);
        let (start, verb) =
            (format!("{name} is {} at the start", !wanted), if wanted { "adds" } else { "deletes" });
        let symbol = &task.symbols[atom.symbol];
        let reason = match wanted {
            true if symbol.is_derived() => "no rule can ever derive it".into(),
            false if symbol.is_derived() => format!("a rule derives {name} in every state"),
            _ if symbol.is_written => format!("{start}, and no action that can ever run {verb} it"),
            _ => format!("{start}, and no action {verb} it"),
        };
        with_chain(reason, chain)
    }

    /// The reason, if the comparison fails initially and no action brings it closer to holding, and
    /// the changes that would.
    fn stuck(&self, comparison: &Comparison) -> Option<(String, Vec<Want>)> {
        let (expression, knowledge) = (&comparison.expression, &self.world.knowledge);
        if expression.variables().any(|variable| product_index(variable).is_some()) {
            return None;
        }
        let terms = || expression.terms().iter().map(|(variable, weight)| (AtomId::of(*variable), weight));
        let start = knowledge.initial_value(expression);
        let must_rise = comparison.relation != Relation::Equal || start.is_negative();
        let raise = |weight: &Number| weight.is_positive() == must_rise;
        if comparison.accepts(&start)
            || terms().any(|(atom, weight)| self.moves[atom][usize::from(raise(weight))])
        {
            return None;
        }
        let lacking = terms().take(MAX_NAMED_FLUENTS).map(|(atom, weight)| {
            let (name, status) = (knowledge.name(atom, self.world.task), &knowledge.status[atom]);
            let (verb, side) = if raise(weight) { ("raises", "above") } else { ("lowers", "below") };
            format!("{verb} {name} {side} {}", status.value.text())
        });
        let reason =
            format!("it is false at the start, and no action {}", lacking.collect::<Vec<_>>().join(" or "));
        let wants = terms().map(|(atom, weight)| {
            let (symbol, objects) = knowledge.atoms.get(atom);
            let aim = Aim::Change { up: Some(raise(weight)) };
            Want { symbol, objects: objects.iter().copied().map(Some).collect(), aim }
        });
        Some((reason, wants.collect()))
    }
}

fn with_chain(reason: String, chain: Option<String>) -> String {
    chain.into_iter().fold(reason, |reason, chain| format!("{reason}: {chain}"))
}
