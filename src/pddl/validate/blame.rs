//! Narrows a condition that fails down to the smallest part that had to hold.

use super::interpreter::{Interpreter, Trouble};
use super::result::{Failure, Reading};
use crate::limits::Stop;
use crate::pddl::syntax::{Expression, Formula};
use crate::task::Exact;

const MAX_READINGS: usize = 20;

impl<'a> Interpreter<'a> {
    /// Nothing if the formula holds. The message lacks its start, such as "The goal".
    pub fn blame(&mut self, formula: &'a Formula) -> Result<Option<Failure>, Stop> {
        if self.holds(formula, true)? {
            return Ok(None);
        }
        let (mut part, mut wanted) = (formula, true);
        while let Some(inner) = self.failing_part(part, wanted)? {
            (part, wanted) = inner;
        }
        let condition = self.task.printer(&self.binding).literal(part, wanted);
        let mut failure = Failure {
            message: format!("{condition} is false"),
            condition: Some(condition),
            ..Failure::default()
        };
        if let Formula::Compare(_, sides, _) = part {
            self.add_values(sides, &mut failure)?;
        } else if matches!(part, Formula::Atom(atom) if self.task.symbols[atom.symbol].is_derived()) {
            failure.message += if wanted { ": no rule derives it" } else { ": a rule derives that fact" };
        }
        Ok(Some(failure))
    }

    /// One level down in a formula that is not as wanted. Quantified variables stay bound.
    fn failing_part(
        &mut self,
        formula: &'a Formula,
        wanted: bool,
    ) -> Result<Option<(&'a Formula, bool)>, Stop> {
        let (variables, parts) = match (formula, wanted) {
            (Formula::Not(inner), _) => return Ok(Some((inner, !wanted))),
            (Formula::And(parts), true) | (Formula::Or(parts), false) => (&[][..], &parts[..]),
            (Formula::Forall(variables, body), true) | (Formula::Exists(variables, body), false) => {
                (&variables[..], std::slice::from_ref(&**body))
            }
            _ => return Ok(None),
        };
        let mut choices = self.task.choices(variables);
        while choices.advance(&mut self.binding) {
            for part in parts {
                if !self.holds(part, wanted)? {
                    return Ok(Some((part, wanted)));
                }
            }
        }
        Ok(None)
    }

    fn add_values(&mut self, sides: &[Expression; 2], failure: &mut Failure) -> Result<(), Stop> {
        let mut clauses = Vec::new();
        for (side, name, slot) in
            [(&sides[0], "left", &mut failure.left), (&sides[1], "right", &mut failure.right)]
        {
            clauses.push(match self.value(side) {
                Ok(value) => {
                    *slot = Some(value.float());
                    format!("the {name} side is {}", value.text())
                }
                Err(Trouble::Meaningless(why)) => format!("the {name} side {why}"),
                Err(Trouble::Stopped(stop)) => return Err(stop),
            });
        }
        failure.message += &format!(": {}", clauses.join(" and "));
        for fluent in sides.iter().flat_map(Expression::fluents).take(MAX_READINGS) {
            let fluent = self.ground(fluent);
            let reading =
                Reading { name: self.name(&fluent), value: self.values.get(&fluent).map(Exact::float) };
            if !failure.values.contains(&reading) {
                failure.values.push(reading);
            }
        }
        Ok(())
    }
}
