//! Readable names for the columns and rows of a counting model. Only a named model asks for them.
//!
//! `#(carry)` is how often `(carry)` runs. A row's name is a clause that says what the row states.

use super::{Abstraction, Block, Counting, DeadlineId, OperatorId, SiteId};
use crate::analysis::Interval;
use crate::milp::{Column, Constraint, Family};
use crate::task::{ActionId, Comparison, Exact, IdVec, Linear, Literal, Number, Task, VariableId};

/// The task's own words.
pub(super) struct Names {
    /// A task with facts, variables and a goal, and nothing else.
    words: Task,
    actions: IdVec<ActionId, Box<str>>,
}

/// A place on a route.
#[derive(Clone, Copy)]
pub(super) enum Place {
    Start,
    Site(SiteId),
    End,
}

/// The part of a plan that a tally counts.
#[derive(Clone, Copy)]
pub(super) enum Stretch {
    Whole,
    /// All that runs before the site is first used.
    Before(SiteId),
    /// All that runs up to the last action that needs the deadline's inequality.
    Until(DeadlineId),
    Leg(Place, Place),
    /// Whichever leg leads here.
    Arrival(Place),
}

impl Names {
    pub(super) fn new(task: &Task) -> Self {
        Self {
            words: Task {
                facts: task.facts.clone(),
                variables: task.variables.clone(),
                goal: task.goal.clone(),
                ..Task::default()
            },
            actions: task.actions.map(|action| action.name.as_str().into()),
        }
    }
}

/// `(at mule hut)` or `not (at mule hut)`.
pub fn literal_text(task: &Task, literal: Literal) -> String {
    format!("{}{}", if literal.value { "" } else { "not " }, task.facts[literal.fact].name)
}

/// `side ≥ 0` with no minus sign before a variable: `(load) ≤ (room) + 2`. `signs` is `≥` and its mirror image.
pub fn comparison_text(task: &Task, side: &Linear, signs: [&str; 2]) -> String {
    let positive = |side: &Linear| {
        Linear::new(side.terms().iter().filter(|term| term.1.is_positive()).cloned(), Number::ZERO)
    };
    let (side, sign) = match positive(side).is_zero() {
        true => (side.negated(), signs[1]),
        false => (side.clone(), signs[0]),
    };
    let left = positive(&side);
    format!("{} {sign} {}", left.text(task), left.minus(&side).text(task))
}

impl Counting {
    pub fn action_name(&self, action: ActionId) -> &str {
        &self.names.actions[action]
    }

    /// `(carry)`, or `(carry) effect 2` for its second conditional effect.
    pub fn operator_name(&self, id: OperatorId) -> String {
        let operator = &self.operators[id];
        match operator.branch {
            0 => self.action_name(operator.action).into(),
            branch => format!("{} effect {branch}", self.action_name(operator.action)),
        }
    }

    /// `(fell oak)`, or `(fell oak) and 3 like it`.
    pub(super) fn class_name(&self, operators: &[OperatorId]) -> String {
        match operators.len() - 1 {
            0 => self.operator_name(operators[0]),
            others => format!("{} and {others} like it", self.operator_name(operators[0])),
        }
    }

    /// `(at cart mill), (load) = 2`.
    pub(super) fn node_name(&self, graph: &Abstraction, node: usize) -> String {
        let (node, words) = (&graph.nodes[node], &self.names.words);
        let values = graph.vehicle.variables.iter().zip(&node.values);
        let values =
            values.map(|(&variable, value)| format!("{} = {}", self.variable_name(variable), value.text()));
        node.place
            .map(|fact| words.facts[fact].name.clone())
            .into_iter()
            .chain(values)
            .collect::<Vec<_>>()
            .join(", ")
    }

    pub(super) fn arc_name(&self, graph: &Abstraction, arc: usize) -> String {
        let arc = &graph.arcs[arc];
        let from = self.node_name(graph, arc.from);
        match arc.step {
            Some((label, to)) => {
                let last = self.class_name(&graph.labels[label].operators);
                format!("{last} from {from} to {}", self.node_name(graph, to))
            }
            None => format!("the finish from {from}"),
        }
    }

    pub fn landmark_name(&self, actions: &[ActionId]) -> String {
        let names: Vec<&str> = actions.iter().map(|&action| self.action_name(action)).collect();
        format!("every plan runs {}", names.join(" or "))
    }

    pub fn variable_name(&self, variable: VariableId) -> &str {
        &self.names.words.variables[variable].name
    }

    pub(super) fn literal_name(&self, literal: Literal) -> String {
        literal_text(&self.names.words, literal)
    }

    pub(super) fn inequality_name(&self, side: &Linear) -> String {
        comparison_text(&self.names.words, side, ["≥", "≤"])
    }

    /// A side of the goal, which may have been rounded to the values that its fluents can take.
    pub(super) fn goal_name(&self, side: &Linear) -> String {
        let is_as_written =
            |written: &Comparison| written.expression == *side || written.expression == side.negated();
        let remark = if self.names.words.goal.all_comparisons().any(is_as_written) {
            ""
        } else {
            ", the nearest value that will do"
        };
        self.inequality_name(side) + remark
    }

    pub(super) fn place_name(&self, place: Place) -> String {
        match place {
            Place::Start => "the start".into(),
            Place::Site(site) => format!("the site of {}", self.operator_name(self.sites[site].operators[0])),
            Place::End => "the end".into(),
        }
    }

    /// What follows a name to say which part of the plan it is about.
    pub(super) fn stretch_name(&self, stretch: Stretch) -> String {
        match stretch {
            Stretch::Whole => String::new(),
            Stretch::Before(site) => format!(" before {}", self.place_name(Place::Site(site))),
            Stretch::Until(id) => {
                format!(
                    " up to the last action that needs {}",
                    self.inequality_name(&self.deadlines[id].side)
                )
            }
            Stretch::Leg(from, to) => format!(" from {} to {}", self.place_name(from), self.place_name(to)),
            Stretch::Arrival(place) => format!(" on the way to {}", self.place_name(place)),
        }
    }
}

/// Makes a name when asked. It is a `dyn`, so that the functions below are compiled once.
pub(super) type Name<'a> = &'a dyn Fn(&Counting) -> String;

impl Block<'_> {
    pub(super) fn column(&mut self, range: Interval, whole: bool, name: Name) -> Column {
        let (counting, stretch) = (self.counting, self.stretch);
        let name = || name(counting) + &counting.stretch_name(stretch);
        if whole { self.model.integer(range, name) } else { self.model.continuous(range, name) }
    }

    pub(super) fn binary(&mut self, name: Name) -> Column {
        self.column(Interval::between(Number::ZERO, Number::ONE), true, name)
    }

    pub(super) fn row(&mut self, family: &'static Family, constraint: Constraint, name: Name) {
        let (counting, stretch) = (self.counting, self.stretch);
        self.model.row(family, constraint, || name(counting) + &counting.stretch_name(stretch));
    }
}
