//! Recognises a goal that grounding shows to be out of reach, and says which part of it, and why.
//!
//! A part is out of reach if it folds to false, or if it is a comparison that fails initially and that
//! no action moves in the right direction.

use super::explore::Explored;
use super::instantiate::{Instantiator, product_index};
use super::knowledge::AtomId;
use super::simplify::simplified;
use crate::limits::Stop;
use crate::pddl::syntax::{Atom, Formula, ObjectId, Outcome, Schema, Term};
use crate::task::{Comparison, Condition, Exact, IdVec, Number, Relation};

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

    fn reason(&mut self, formula: &Formula) -> Result<Option<String>, Stop> {
        let condition = simplified(self.world.condition(formula, true)?);
        if !condition.is_false() {
            return Ok(condition.comparisons.iter().find_map(|comparison| self.stuck(comparison)));
        }
        let (inner, wanted) =
            if let Formula::Not(inner) = formula { (&**inner, false) } else { (formula, true) };
        Ok(Some(match inner {
            Formula::Atom(atom) => self.why_fixed(atom, wanted)?,
            Formula::Compare(_, sides, _) => {
                self.why_constant(sides.iter().flat_map(|side| side.fluents()).collect())
            }
            _ => "it is false at the start, and no action that can ever run makes it true".into(),
        }))
    }

    fn why_constant(&mut self, fluents: Vec<&Atom>) -> String {
        let mut fixed = Vec::new();
        for fluent in fluents {
            let name = self.world.task.printer(&self.world.binding).atom(fluent);
            match self.world.find(fluent).map(|atom| &self.world.knowledge.status[atom]) {
                Some(status) if status.varies => {}
                Some(status) if status.initially => {
                    fixed.push(format!("{name} from {}", status.value.text()))
                }
                _ => {
                    return format!(
                        "{name} has no initial value, and no action that can ever run assigns it one"
                    );
                }
            }
        }
        fixed.truncate(4);
        if fixed.is_empty() {
            return "it is false in every state".into();
        }
        format!("it is false at the start, and no action that can ever run changes {}", fixed.join(" or "))
    }

    /// Why a fact never becomes as wanted, with what holds back the first action that would make it so.
    fn why_fixed(&mut self, atom: &Atom, wanted: bool) -> Result<String, Stop> {
        let task = self.world.task;
        let objects: Vec<_> = atom.objects(&self.world.binding).collect();
        let name = if wanted { "it".into() } else { task.atom_text(atom.symbol, &objects) };
        let start = format!("{name} is {} at the start", !wanted);
        let verb = if wanted { "adds" } else { "deletes" };
        for schema in &task.schemas {
            let mut patterns = Vec::new();
            settings(&schema.effect, wanted, &mut patterns);
            patterns.retain(|pattern| pattern.symbol == atom.symbol);
            if let Some(known) =
                patterns.into_iter().find_map(|pattern| self.unify(schema, pattern, &objects))
            {
                let obstacle = self.obstacle(schema, &known)?.unwrap_or_default();
                return Ok(format!("{start}, and no action that {verb} it can ever do so{obstacle}"));
            }
        }
        Ok(format!("{start}, and no action {verb} it"))
    }

    /// The parameters with which the pattern is this ground atom.
    fn unify(&self, schema: &Schema, pattern: &Atom, objects: &[ObjectId]) -> Option<Vec<Option<ObjectId>>> {
        let mut known = vec![None; schema.parameters.len()];
        let fits = pattern.terms.iter().zip(objects).all(|(term, &object)| match *term {
            Term::Object(constant) => constant == object,
            Term::Variable(slot) => schema.parameters.get(slot).is_none_or(|parameter| {
                self.world.task.sorts[parameter.sort].holds(object)
                    && *known[slot].get_or_insert(object) == object
            }),
        });
        fits.then_some(known)
    }

    /// A conjunct of the precondition that fails whatever the other parameters are.
    fn obstacle(&mut self, schema: &'a Schema, known: &[Option<ObjectId>]) -> Result<Option<String>, Stop> {
        let task = self.world.task;
        let whole: Option<Vec<_>> = known.iter().copied().collect();
        self.world.bind(whole.as_deref().unwrap_or_default());
        let mut printer = task.printer(&[]);
        for (parameter, object) in schema.parameters.iter().zip(known) {
            printer.names.push(object.map_or(&parameter.name, |object| &task.objects[object]));
        }
        for conjunct in schema.precondition.conjuncts() {
            self.world.meter.limits.check()?;
            let fails = match conjunct {
                _ if whole.is_some() => self.world.condition(conjunct, true)?.is_false(),
                Formula::Atom(pattern) => !self.can_match(pattern, known),
                _ => false,
            };
            if fails {
                return Ok(Some(format!(
                    ": `{}` needs {}, which never holds",
                    schema.name,
                    printer.formula(conjunct)
                )));
            }
        }
        Ok(None)
    }

    fn can_match(&self, pattern: &Atom, known: &[Option<ObjectId>]) -> bool {
        let knowledge = &self.world.knowledge;
        let agrees = |(term, &object): (&Term, &ObjectId)| match *term {
            Term::Object(constant) => constant == object,
            Term::Variable(slot) => known[slot].is_none_or(|bound| bound == object),
        };
        knowledge.status.entries().any(|(atom, status)| {
            let (symbol, objects) = knowledge.atoms.get(atom);
            symbol == pattern.symbol && status.can_hold() && pattern.terms.iter().zip(objects).all(agrees)
        })
    }

    /// The reason, if the comparison fails initially and no action brings it closer to holding.
    fn stuck(&self, comparison: &Comparison) -> Option<String> {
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
        let lacking = terms().take(4).map(|(atom, weight)| {
            let (name, status) = (knowledge.name(atom, self.world.task), &knowledge.status[atom]);
            let (verb, side) = if raise(weight) { ("raises", "above") } else { ("lowers", "below") };
            format!("{verb} {name} {side} {}", status.value.text())
        });
        Some(format!("it is false at the start, and no action {}", lacking.collect::<Vec<_>>().join(" or ")))
    }
}

/// The atoms that an effect may set to `value`.
fn settings<'a>(outcome: &'a Outcome, value: bool, found: &mut Vec<&'a Atom>) {
    match outcome {
        Outcome::Set(atom, to) if *to == value => found.push(atom),
        Outcome::And(parts) => parts.iter().for_each(|part| settings(part, value, found)),
        Outcome::Forall(_, body) | Outcome::When(_, body) => settings(body, value, found),
        _ => {}
    }
}
