//! The generator's own, well-formed text as nested lists.

use super::semantics::Number;

#[derive(Clone, Default)]
pub struct Form {
    /// Empty for a list.
    pub word: String,
    pub items: Vec<Form>,
}

impl Form {
    pub fn parse(text: &str) -> Self {
        let mut stack = vec![Self::default()];
        for token in text.replace('(', " ( ").replace(')', " ) ").split_whitespace() {
            let done = match token {
                "(" => {
                    stack.push(Self::default());
                    continue;
                }
                ")" => stack.pop().unwrap(),
                word => Self { word: word.into(), items: Vec::new() },
            };
            stack.last_mut().unwrap().items.push(done);
        }
        stack.remove(0).items.remove(0)
    }
}

/// The value of a decimal.
pub fn number(word: &str) -> Number {
    let places = word.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    format!("{}/1{}", word.replace('.', ""), "0".repeat(places)).parse().unwrap()
}
