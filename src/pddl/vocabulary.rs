//! The reserved words of PDDL: those that we read, and those that we know and refuse.

use super::findings::Fault;
use super::tokens::Node;

pub const DOMAIN_SECTIONS: [&str; 7] =
    [":requirements", ":types", ":constants", ":predicates", ":functions", ":derived", ":action"];
pub const PROBLEM_SECTIONS: [&str; 7] =
    [":domain", ":requirements", ":objects", ":init", ":goal", ":metric", ":length"];
pub const ACTION_KEYS: [&str; 3] = [":parameters", ":precondition", ":effect"];
pub const CONNECTIVES: [&str; 6] = ["and", "or", "not", "imply", "forall", "exists"];
pub const EFFECT_WORDS: [&str; 9] =
    ["and", "not", "forall", "when", "assign", "increase", "decrease", "scale-up", "scale-down"];

/// What a section that we do not support holds.
pub fn unsupported_section(keyword: &str) -> Option<&'static str> {
    Some(match keyword {
        ":durative-action" => "durative actions",
        ":process" => "PDDL+ processes",
        ":event" => "PDDL+ events",
        ":axiom" => "the axioms of PDDL 1.2",
        ":constraints" | ":constraint" | ":safety" => "constraints and preferences",
        ":task" | ":method" | ":htn" => "hierarchical tasks",
        ":timeless" | ":extends" | ":domain-variables" | ":situation" => "the extras of PDDL 1.2",
        ":goal-reward" | ":sensor" => "uncertainty and rewards",
        _ => return None,
    })
}

/// What an operator that we do not support belongs to. A declared name of the same spelling wins.
pub fn unsupported_operator(word: &str) -> Option<&'static str> {
    Some(match word {
        "preference" | "is-violated" => "preferences",
        "always" | "sometime" | "within" | "at-most-once" | "sometime-after" | "sometime-before"
        | "always-within" | "hold-during" | "hold-after" => "trajectory constraints",
        "oneof" | "probabilistic" | "unknown" => "uncertain effects and states",
        "#t" => "continuous effects",
        "^" | "abs" | "sqrt" | "exp" | "log" | "sin" | "cos" | "tan" => "non-linear functions",
        _ => return None,
    })
}

pub fn refusal(word: Node, construct: &str) -> Fault {
    let message = format!(
        "{construct} ({}) are not supported: milplan takes instantaneous actions with numeric fluents",
        word.quoted()
    );
    let help = match word.word() {
        Some(":durative-action") => {
            "if actions need not overlap, write each as an `:action` with its duration as a cost: \
             `(increase (total-cost) DURATION)`"
        }
        Some(":axiom") => "write it as `(:derived (PREDICATE ?x ...) CONDITION)`",
        _ => "that is PDDL 2.1 level 2, with the derived predicates of PDDL 2.2",
    };
    Fault::Unsupported(word.remark(message).help(help))
}

pub fn is_section(word: &str) -> bool {
    word.starts_with(':')
        && (DOMAIN_SECTIONS.contains(&word)
            || PROBLEM_SECTIONS.contains(&word)
            || matches!(word, ":durative-action" | ":process" | ":event"))
}

/// How many operands an operator can have. Any other word opens a list of names alone.
pub fn most_operands(word: &str) -> Option<usize> {
    match word {
        "not" => Some(1),
        "imply" | "forall" | "exists" | "when" | "<" | "<=" | "=" | ">=" | ">" | "-" | "/" => Some(2),
        "assign" | "increase" | "decrease" | "scale-up" | "scale-down" => Some(2),
        "and" | "or" | "+" | "*" | "define" => Some(usize::MAX),
        _ if word.starts_with(':') => Some(usize::MAX),
        _ => None,
    }
}
