//! Follows an unreachable goal back to what its author must change.
//!
//! The grounder has already proved the verdict, and this only words it. From each thing that is wanted and
//! never comes about, a breadth-first search goes to the effects that could bring it about, and on to what
//! [`blockers`] finds in their way. A chain ends at an unset fluent, a missing fact, a type with no objects,
//! or a join that never matches. The likeliest slip is told in full, and a few others in short.

mod bindings;
mod blockers;
mod formulas;
mod row;
mod want;

use rustc_hash::FxHashMap;

use self::blockers::{Blocker, Examiner};
pub use self::want::{Aim, Want};
use super::instantiate::Instantiator;
use crate::pddl::syntax::Formula;
use crate::sorting::Arrange;

/// The most wants that are followed.
const MAX_NODES: usize = 5000;
/// The longest circle of wants that is recognised.
const MAX_CIRCLE: usize = 16;
/// A longer chain is told by its first link, its unset fluent and its last links.
const MAX_TOLD_LINKS: usize = 6;
const MAX_OTHER_ENDINGS: usize = 2;

struct Node {
    want: Want,
    parent: Option<usize>,
    /// Such as "`drive` needs (at van home)". Nothing for what the goal itself says.
    link: Option<String>,
}

/// From the likeliest slip to the vaguest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// A dead end that keeps a fluent from getting its first value.
    BehindUnsetFluent,
    UnsetFluent,
    DeadEnd,
    /// What its own achievers wait for. The fewer objects it names, the more is missing.
    Circle {
        objects: usize,
    },
    /// Facts that each can hold, and never together. The deepest comes first.
    Mismatch(std::cmp::Reverse<usize>),
    Unexplained(std::cmp::Reverse<usize>),
}

/// Where a chain stops: at a node, or one last link after it.
struct Ending {
    rank: Rank,
    node: Option<usize>,
    last_link: Option<String>,
}

pub struct Chain<'w, 'a> {
    examiner: Examiner<'w, 'a>,
    nodes: Vec<Node>,
    known: FxHashMap<Want, usize>,
    endings: Vec<Ending>,
}

impl<'w, 'a> Chain<'w, 'a> {
    pub fn new(world: &'w mut Instantiator<'a>) -> Self {
        Self {
            examiner: Examiner::new(world),
            nodes: Vec::new(),
            known: FxHashMap::default(),
            endings: Vec::new(),
        }
    }

    /// What holds back the effects that would meet these wants. Nothing if there is no such effect.
    pub fn behind_wants(mut self, wants: Vec<Want>) -> Option<String> {
        wants.into_iter().for_each(|want| self.add_node(want, None, None));
        self.follow()
    }

    /// Why a part of the goal is false under the current binding.
    pub fn behind_formula(mut self, formula: &'a Formula) -> Option<String> {
        for blocker in self.examiner.of_goal(formula).ok()? {
            self.add_blocker(None, "it", blocker);
        }
        self.follow()
    }

    fn follow(mut self) -> Option<String> {
        let mut next = 0;
        while next < self.nodes.len().min(MAX_NODES) {
            // A limit only cuts the story short.
            let Ok(achievers) = self.examiner.of_achievers(&self.nodes[next].want) else { break };
            let rank = match self.nodes[next].want.aim {
                _ if achievers.is_empty() => self.dead_end(Some(next)),
                Aim::Value => Rank::UnsetFluent,
                Aim::Change { .. } => Rank::Circle { objects: 0 },
                Aim::Truth(_) => Rank::Unexplained(std::cmp::Reverse(next)),
            };
            if self.nodes[next].link.is_some() {
                self.endings.push(Ending { rank, node: Some(next), last_link: None });
            }
            for (subject, blockers) in achievers {
                blockers.into_iter().for_each(|blocker| self.add_blocker(Some(next), &subject, blocker));
            }
            next += 1;
        }
        self.story()
    }

    fn add_node(&mut self, want: Want, parent: Option<usize>, link: Option<String>) {
        self.known.insert(want.clone(), self.nodes.len());
        self.nodes.push(Node { want, parent, link });
    }

    fn add_blocker(&mut self, node: Option<usize>, subject: &str, blocker: Blocker) {
        let link = |text: String| Some(format!("{subject} needs {text}"));
        match blocker {
            Blocker::Lack { want, text, for_every_binding } => match self.known.get(&want) {
                None => self.add_node(want, node, link(text)),
                Some(&met) if for_every_binding => self.close_circle(node, met),
                Some(_) => {}
            },
            Blocker::DeadEnd(text) => {
                self.endings.push(Ending { rank: self.dead_end(node), node, last_link: link(text) });
            }
            Blocker::Mismatch(text) => {
                let rank = Rank::Mismatch(std::cmp::Reverse(node.unwrap_or_default()));
                self.endings.push(Ending { rank, node, last_link: link(text) });
            }
        }
    }

    /// If `node` waits for its own ancestor `met`, `:init` could break the circle at any want between them.
    fn close_circle(&mut self, node: Option<usize>, met: usize) {
        let way_back: Vec<usize> = self.ancestry(node).take(MAX_CIRCLE).collect();
        let Some(length) = way_back.iter().position(|&at| at == met) else { return };
        for &at in way_back[..=length].iter().rev().filter(|&&at| self.nodes[at].link.is_some()) {
            let rank = Rank::Circle { objects: self.nodes[at].want.objects.iter().flatten().count() };
            self.endings.push(Ending { rank, node: Some(at), last_link: None });
        }
    }

    /// The node, and those before it up to the goal.
    fn ancestry(&self, node: Option<usize>) -> impl Iterator<Item = usize> + '_ {
        std::iter::successors(node, |&at| self.nodes[at].parent)
    }

    fn dead_end(&self, node: Option<usize>) -> Rank {
        let is_unset = self.ancestry(node).any(|at| self.nodes[at].want.aim == Aim::Value);
        if is_unset { Rank::BehindUnsetFluent } else { Rank::DeadEnd }
    }

    fn last_words(&self, ending: &Ending) -> String {
        ending.last_link.clone().unwrap_or_else(|| {
            let node = &self.nodes[ending.node.expect("an ending has a node or a link")];
            node.link.clone().unwrap_or_default() + node.want.why_unmet(self.examiner.task())
        })
    }

    /// The text has no full stop at its end.
    fn story(mut self) -> Option<String> {
        self.endings.arrange_by_key(|ending| ending.rank);
        let (main, others) = self.endings.split_first()?;
        let told: Vec<usize> = self.ancestry(main.node).collect();
        let before_last = &told[usize::from(main.last_link.is_none())..];
        let mut links = vec![self.last_words(main)];
        for (distance, &at) in before_last.iter().enumerate() {
            let Node { want, link: Some(link), .. } = &self.nodes[at] else { continue };
            let is_at_an_end = distance + 2 < MAX_TOLD_LINKS || distance + 2 >= before_last.len();
            if is_at_an_end || (want.aim == Aim::Value && links.len() < 2 * MAX_TOLD_LINKS) {
                links.push(link.clone());
            } else if links.last().is_some_and(|last| !last.is_empty()) {
                links.push(String::new());
            }
        }
        links.reverse();
        let mut story = links[0].clone();
        for pair in links.windows(2).filter(|pair| !pair[1].is_empty()) {
            story += if pair[0].is_empty() { "; further back, " } else { "; for that, " };
            story += &pair[1];
        }
        let is_news = |ending: &&Ending| {
            let is_told = ending.last_link.is_none() && ending.node.is_some_and(|node| told.contains(&node));
            let is_likely = ending.rank <= Rank::DeadEnd
                || (ending.rank == Rank::Circle { objects: 0 } && main.rank <= Rank::DeadEnd);
            is_likely && !is_told
        };
        let mut asides: Vec<String> = Vec::new();
        for words in others.iter().filter(is_news).map(|ending| self.last_words(ending)) {
            if asides.len() < MAX_OTHER_ENDINGS && !asides.contains(&words) && !story.ends_with(&words) {
                asides.push(words);
            }
        }
        Some(asides.iter().fold(story, |story, words| format!("{story}. Also, {words}")))
    }
}
