//! Partial bindings.

use crate::pddl::syntax::{Atom, Checked, ObjectId, Parameter, Term};

#[derive(Clone, Copy)]
pub enum Slot<'a> {
    Bound(ObjectId),
    Free(&'a Parameter),
}

impl Slot<'_> {
    pub fn object(self) -> Option<ObjectId> {
        if let Self::Bound(object) = self { Some(object) } else { None }
    }
}

pub type Row<'a> = Vec<Slot<'a>>;

pub fn object_of(term: Term, row: &Row) -> Option<ObjectId> {
    match term {
        Term::Object(object) => Some(object),
        Term::Variable(slot) => row[slot].object(),
    }
}

/// The row under which the atom has these objects, if there is one.
pub fn unified<'a>(
    task: &Checked,
    row: &Row<'a>,
    atom: &Atom,
    objects: impl Iterator<Item = Option<ObjectId>> + Clone,
) -> Option<Row<'a>> {
    let pairs = atom.terms.iter().zip(objects).filter_map(|(&term, object)| Some((term, object?)));
    if pairs.clone().any(|(term, object)| object_of(term, row).is_some_and(|known| known != object)) {
        return None;
    }
    let mut row = row.clone();
    for (term, object) in pairs {
        let Term::Variable(slot) = term else { continue };
        row[slot] = match row[slot] {
            Slot::Free(variable) if task.sorts[variable.sort].holds(object) => Slot::Bound(object),
            Slot::Bound(known) if known == object => continue,
            _ => return None,
        };
    }
    Some(row)
}
