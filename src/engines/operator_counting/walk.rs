//! The flow of a solution through one abstraction, as arcs to walk: an Euler trail, if it is in one piece.
//!
//! There are many such trails, and the task's other numbers rule most of them out. What a vehicle brings to a
//! depot must be there before it is taken on. So the arcs that lead back to unfinished work near the start come first.

use crate::encoding::operator_counting::Abstraction;
use crate::sorting::Arrange;

const UNREACHED: usize = usize::MAX;

pub struct Walk<'a> {
    pub graph: &'a Abstraction,
    /// The arcs with any flow.
    used: Vec<usize>,
    /// For each node, those of them that leave it, and those that enter it.
    leaving: Vec<Vec<usize>>,
    entering: Vec<Vec<usize>>,
    /// The flow on each arc that has not been walked yet.
    left: Vec<usize>,
    /// The number of arcs from the start to each node.
    depths: Vec<usize>,
    /// `None` once it has ended.
    at: Option<usize>,
}

impl<'a> Walk<'a> {
    pub fn new(graph: &'a Abstraction, flow: Vec<usize>) -> Self {
        let used: Vec<usize> = (0..flow.len()).filter(|&arc| flow[arc] > 0).collect();
        let mut leaving = vec![Vec::new(); graph.nodes.len()];
        let mut entering = leaving.clone();
        for &arc in &used {
            leaving[graph.arcs[arc].from].push(arc);
            graph.arcs[arc].to().into_iter().for_each(|to| entering[to].push(arc));
        }
        let mut walk = Self { graph, used, leaving, entering, left: flow, depths: Vec::new(), at: Some(0) };
        walk.depths = walk.distances(0, true);
        walk
    }

    /// The nodes that the flow does not lead to from the start, if it passes through any of them.
    pub fn island(&self) -> Option<Vec<bool>> {
        let detached =
            self.used.iter().map(|&arc| self.graph.arcs[arc].from).find(|&n| self.depths[n] == UNREACHED)?;
        let distances = self.distances(detached, true).into_iter().zip(&self.depths);
        Some(distances.map(|(distance, &depth)| distance != UNREACHED && depth == UNREACHED).collect())
    }

    /// How far from the start the nearest unfinished work lies, and the arcs to go on by, best first.
    /// By Fleury's rule, none of them leaves any flow out of reach.
    pub fn choices(&mut self) -> (usize, Vec<usize>) {
        let open = self.used.iter().filter(|&&arc| self.left[arc] > 0).map(|&arc| self.graph.arcs[arc].from);
        let (Some(at), Some(earliest)) = (self.at, open.min_by_key(|&node| self.depths[node])) else {
            return (UNREACHED, Vec::new());
        };
        let mut arcs = self.leaving[at].clone();
        arcs.retain(|&arc| self.left[arc] > 1 || (self.left[arc] == 1 && !self.is_bridge(arc)));
        if arcs.len() > 1 {
            let way_back = self.distances(earliest, false);
            arcs.arrange_by_key(|&arc| self.graph.arcs[arc].to().map_or(UNREACHED, |to| way_back[to]));
        }
        (self.depths[earliest], arcs)
    }

    pub fn go(&mut self, arc: usize) {
        debug_assert_eq!(self.at, Some(self.graph.arcs[arc].from));
        self.left[arc] -= 1;
        self.at = self.graph.arcs[arc].to();
    }

    pub fn go_back(&mut self, arc: usize) {
        self.left[arc] += 1;
        self.at = Some(self.graph.arcs[arc].from);
    }

    /// The flow that is left, which also tells where the walk is.
    pub fn rest(&self) -> impl Iterator<Item = usize> + '_ {
        self.used.iter().map(|&arc| self.left[arc])
    }

    /// Whether the last use of this arc would leave flow behind at its start, with no way back.
    fn is_bridge(&mut self, arc: usize) -> bool {
        let (from, to) = (self.graph.arcs[arc].from, self.graph.arcs[arc].to());
        self.left[arc] -= 1;
        let leaves_flow = self.leaving[from].iter().any(|&other| self.left[other] > 0);
        let is_bridge = leaves_flow && to.is_none_or(|to| self.distances(to, true)[from] == UNREACHED);
        self.left[arc] += 1;
        is_bridge
    }

    /// In arcs with flow left: from a node to each other, or else to it.
    fn distances(&self, source: usize, forward: bool) -> Vec<usize> {
        let mut distances = vec![UNREACHED; self.graph.nodes.len()];
        distances[source] = 0;
        let mut queue = std::collections::VecDeque::from([source]);
        while let Some(node) = queue.pop_front() {
            let arcs = if forward { &self.leaving[node] } else { &self.entering[node] };
            for arc in arcs.iter().filter(|&&arc| self.left[arc] > 0).map(|&arc| &self.graph.arcs[arc]) {
                let next = if forward { arc.to() } else { Some(arc.from) };
                if let Some(next) = next.filter(|&next| distances[next] == UNREACHED) {
                    distances[next] = distances[node] + 1;
                    queue.push_back(next);
                }
            }
        }
        distances
    }
}
