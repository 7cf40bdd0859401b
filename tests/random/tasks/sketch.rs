//! A task under construction: everything but its costs and its goal.

use super::dice::Dice;
use super::graph::Graph;
use super::reader::Arguments;
use super::semantics::{Number, State, World};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Costs {
    Unit,
    Positive,
    SomeZero,
    SomeNegative,
    /// Some actions cost the value of a fluent.
    OfState,
    /// A weighted sum of `total-cost`, `total-time` and a fluent, minimised or maximised.
    AnyMetric,
}

pub struct Schema {
    head: String,
    /// The `and` or the `or` that holds the precondition.
    connective: &'static str,
    pub precondition: String,
    pub effect: String,
}

/// Typed lists give a type after every name.
#[derive(Default)]
pub struct Sketch {
    pub types: String,
    pub constants: String,
    pub objects: String,
    pub predicates: String,
    pub functions: String,
    /// Closed formulas that a goal may ask for or forbid.
    pub signs: Vec<String>,
    /// Closed expressions that a goal may compare with a number.
    pub gauges: Vec<String>,
    /// Fluents with an initial value, which a cost may read.
    pub prices: Vec<String>,
    /// The goal describes a state at most this many actions away.
    pub reach: usize,
    pub arguments: Arguments,
    /// Whether a plain metric is `total-time`, in place of `total-cost`.
    pub measures_time: bool,
    pub schemas: Vec<Schema>,
    rules: Vec<String>,
    init: Vec<String>,
    metric: String,
}

impl Sketch {
    /// The precondition and the effect are the insides of an `and`.
    pub fn action(&mut self, name: &str, parameters: &str, precondition: &str, effect: &str) {
        let (head, connective) = (format!("{name} :parameters ({parameters})"), "and");
        self.schemas.push(Schema {
            head,
            connective,
            precondition: precondition.into(),
            effect: effect.into(),
        });
    }

    /// An action whose whole precondition is the `or` of these branches.
    pub fn disjunctive_action(&mut self, name: &str, parameters: &str, branches: &str, effect: &str) {
        self.action(name, parameters, branches, effect);
        self.schemas.last_mut().unwrap().connective = "or";
    }

    /// The name of a derived predicate starts with `d-`.
    pub fn rule(&mut self, head: &str, body: &str) {
        self.rules.push(format!("{head} {body}"));
    }

    pub fn fact(&mut self, atom: &str) {
        self.init.push(atom.into());
    }

    pub fn value(&mut self, fluent: &str, value: impl std::fmt::Display) {
        self.init.push(format!("(= {fluent} {value})"));
    }

    /// Gives a fluent its value, and lets goals and costs read it.
    pub fn gauge(&mut self, fluent: &str, value: impl std::fmt::Display) {
        self.value(fluent, value);
        self.gauges.push(fluent.into());
        self.prices.push(fluent.into());
    }

    pub fn add_costs(&mut self, costs: Costs, dice: &mut Dice) {
        if costs == Costs::Unit {
            return;
        }
        self.prices.push("1".into());
        for schema in &mut self.schemas {
            let cost = match costs {
                Costs::SomeZero if dice.chance(40) => "0".into(),
                Costs::SomeNegative if dice.chance(25) => format!("-{}", dice.amount()),
                Costs::OfState if dice.chance(40) => {
                    format!("(+ {} {})", dice.pick(&self.prices), dice.roll(0..=4))
                }
                _ => dice.pick(&["1", "1", "2", "3", "5", "9", "0.5", "2.5", "0.1"]).into(),
            };
            schema.effect += &format!(" (increase (total-cost) {cost})");
        }
        let sum = format!(
            "(+ (* {} (total-cost)) (+ (* {} (total-time)) (* {} {})))",
            dice.roll(0..=2),
            dice.roll(0..=3),
            dice.pick(&["1", "-1", "0.5", "2"]),
            dice.pick(&self.prices)
        );
        self.metric = match costs {
            Costs::AnyMetric if dice.chance(50) => format!("(:metric maximize (- 7 {sum}))"),
            Costs::AnyMetric => format!("(:metric minimize {sum})"),
            _ if self.measures_time => "(:metric minimize (total-time))".into(),
            _ => "(:metric minimize (total-cost))".into(),
        };
    }

    pub fn domain(&self) -> String {
        let derived = if self.rules.is_empty() { "" } else { " :derived-predicates" };
        let mut text = "(define (domain random)\n".to_string();
        text += &section("requirements", &format!(":adl :numeric-fluents :action-costs{derived}"));
        text += &section("types", &self.types);
        text += &section("constants", &self.constants);
        text += &section("predicates", &self.predicates);
        text += &section("functions", &format!("{} (total-cost)", self.functions));
        text.extend(self.rules.iter().map(|rule| section("derived", rule)));
        for Schema { head, connective, precondition, effect } in &self.schemas {
            text += &section(
                "action",
                &format!(
                    "{head}\n    :precondition ({connective} {precondition})\n    :effect (and {effect})"
                ),
            );
        }
        text + ")\n"
    }

    pub fn problem(&self, goal: &str) -> String {
        let (objects, init) = (section("objects", &self.objects), self.init.join(" "));
        format!(
            "(define (problem random) (:domain random)\n{objects}  (:init {init} (= (total-cost) 0))\n  (:goal {goal})\n  {})\n",
            self.metric
        )
    }

    /// Describes part of a deep state. A doubtful goal mixes two states, which may be one too many.
    pub fn goal(&self, world: &World, graph: &Graph, doubtful: bool, dice: &mut Dice) -> Option<String> {
        let deepest = self.reach.min(*graph.depths.last()?) as i32;
        let mut target = || {
            let depth = dice.roll((deepest + 1) / 2..=deepest) as usize;
            let layer = graph.states.iter().zip(&graph.depths).filter(|(_, d)| **d == depth);
            dice.pick(&layer.map(|(state, _)| state).collect::<Vec<_>>())
        };
        let first = target();
        let targets = [first, if doubtful { target() } else { first }];
        let mut parts = Vec::new();
        for sign in &self.signs {
            let (formula, state) = (world.formula(sign), dice.pick(&targets));
            let negation = format!("(not {sign})");
            if formula.holds(state) && dice.chance(if formula.holds(&world.initial) { 40 } else { 90 }) {
                parts.push(sign.clone());
            } else if world.formula(&negation).holds(state) && dice.chance(20) {
                parts.push(negation);
            }
        }
        for gauge in &self.gauges {
            if dice.chance(55) {
                parts.extend(reading(gauge, world, dice.pick(&targets), doubtful, dice));
            }
        }
        dice.shuffle(&mut parts);
        parts.truncate(5);
        (!parts.is_empty()).then(|| format!("(and {})", parts.join(" ")))
    }
}

fn section(name: &str, body: &str) -> String {
    if body.is_empty() { String::new() } else { format!("  (:{name} {body})\n") }
}

/// A comparison that holds in the state, and mostly not at the start.
fn reading(gauge: &str, world: &World, state: &State, doubtful: bool, dice: &mut Dice) -> Option<String> {
    let term = world.term(gauge);
    let mut value = term.value(state)?;
    let rose = term.value(&world.initial).is_none_or(|start| start < value) != dice.chance(10);
    let margin = Number::from(if rose { 1 } else { -1 }) / Number::from(dice.pick(&[1, 1, 2, 10]));
    if doubtful && dice.chance(40) {
        value += &margin;
    }
    let (relation, bound) = match dice.roll(1..=10) {
        1..=3 => ("=", value),
        4..=5 => (if rose { ">" } else { "<" }, value - margin),
        _ => (if rose { ">=" } else { "<=" }, value),
    };
    let (numerator, denominator) = (bound.numerator(), bound.denominator());
    Some(match (i32::try_from(numerator), i32::try_from(denominator)) {
        (Ok(numerator), Ok(denominator)) if 1000 % denominator == 0 => {
            format!("({relation} {gauge} {})", f64::from(numerator) / f64::from(denominator))
        }
        _ => format!("({relation} {gauge} (/ {numerator} {denominator}))"),
    })
}
