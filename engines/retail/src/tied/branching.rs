//! Branch and bound on the rows that allow a sum of 0, such as a minimum order: a pack is either dropped or ordered in
//! full. Each node's bound is that of its Lagrangian relaxation.

use prepack_race::Halt;

use super::pricer::{Effort, Mixture, Pricer};
use super::problem::TiedProblem;
use crate::chain::{Allocation, Chain, Row};
use crate::meter::Meter;
use crate::packs::Pack;

/// A row whose sum is below this part of its minimum is first tried at 0.
const DROP_FIRST_BELOW: f64 = 0.4;

/// A sum this near to 0 or to its minimum counts as being there.
const TOLERANCE: f64 = 0.01;

#[derive(Clone)]
struct Node {
    /// The chain's rows, with those that have been branched on decided.
    rows: Vec<Row>,
    multipliers: Vec<f64>,
    bound: i64,
}

/// A node whose relaxation keeps to every row.
pub(crate) struct Leaf<'a> {
    /// The problem with every row decided as the relaxation has it.
    pub problem: TiedProblem<'a>,
    pub multipliers: Vec<f64>,
    /// The Lagrangian bound. It is proven only by [`Branching::certify`].
    pub bound: i64,
    /// The relaxation's solution, rounded. It nearly keeps to the rows.
    pub allocation: Allocation,
}

/// A depth-first search that hands out its leaves one at a time.
pub(crate) struct Branching<'a> {
    chain: &'a Chain,
    packs: &'a [Pack],
    open: Vec<Node>,
    /// The leaves and the pruned nodes. With the open nodes they cover all allocations.
    closed: Vec<Node>,
    /// The number of nodes whose relaxation has been solved.
    pub solved_nodes: usize,
}

/// A row whose sum in the relaxation lies between 0 and its minimum, and so is not allowed.
struct FractionalRow {
    row: usize,
    part_of_minimum: f64,
}

impl<'a> Branching<'a> {
    pub fn new(chain: &'a Chain, packs: &'a [Pack], multipliers: &[f64]) -> Self {
        let root = Node { rows: chain.rows.clone(), multipliers: multipliers.to_vec(), bound: i64::MIN };
        Self { chain, packs, open: vec![root], closed: Vec::new(), solved_nodes: 0 }
    }

    /// The least bound of any node, as far as the near-exact evaluator knows.
    pub fn bound(&self) -> i64 {
        self.open.iter().chain(&self.closed).map(|node| node.bound).fold(i64::MAX, i64::min)
    }

    /// The next leaf that could cost less than `cutoff`, without the cost of types.
    pub fn next_leaf(&mut self, cutoff: i64, effort: Effort, meter: &mut dyn Meter) -> Result<Option<Leaf<'a>>, Halt> {
        while let Some(mut node) = self.open.pop() {
            if node.bound >= cutoff {
                self.closed.push(node);
                continue;
            }
            let problem = TiedProblem::new(self.chain, self.packs, node.rows.clone());
            let mut pricer = Pricer::new(&problem, &node.multipliers);
            let is_below_cutoff = pricer.fit(effort, cutoff, meter)?;
            node.bound = pricer.bound();
            node.multipliers = pricer.multipliers.clone();
            self.solved_nodes += 1;
            if !is_below_cutoff {
                self.closed.push(node);
                continue;
            }
            let mixture = pricer.mixture(meter)?;
            match emptiest_fractional_row(&node.rows, &mixture.sums) {
                Some(fractional) => self.branch(&node, &fractional),
                None => return Ok(Some(self.close_as_leaf(node, mixture))),
            }
        }
        Ok(None)
    }

    /// Opens the node's two children. The likelier one is pushed last, so that it is searched first.
    fn branch(&mut self, node: &Node, fractional: &FractionalRow) {
        let drop_first = fractional.part_of_minimum < DROP_FIRST_BELOW;
        for is_ordered in [drop_first, !drop_first] {
            let mut child = node.clone();
            child.rows[fractional.row] = node.rows[fractional.row].decided(is_ordered);
            self.open.push(child);
        }
    }

    fn close_as_leaf(&mut self, node: Node, mixture: Mixture) -> Leaf<'a> {
        let rows = node.rows.iter().zip(mixture.sums).map(|(row, sum)| row.decided(sum > TOLERANCE)).collect();
        let leaf = Leaf {
            problem: TiedProblem::new(self.chain, self.packs, rows),
            multipliers: node.multipliers.clone(),
            bound: node.bound,
            allocation: mixture.rounded,
        };
        self.closed.push(node);
        leaf
    }

    /// A cost that no allocation beats, proven with the exact evaluator. It leaves out the cost of types.
    pub fn certify(&self, meter: &mut dyn Meter) -> Result<i64, Halt> {
        let mut least = i64::MAX;
        for node in self.open.iter().chain(&self.closed) {
            let problem = TiedProblem::new(self.chain, self.packs, node.rows.clone());
            let mut pricer = Pricer::new(&problem, &node.multipliers);
            pricer.certify(meter)?;
            least = least.min(pricer.bound());
        }
        Ok(least)
    }
}

/// The row to branch on: of the fractional rows, the one whose sum is the smallest part of its minimum.
fn emptiest_fractional_row(rows: &[Row], sums: &[f64]) -> Option<FractionalRow> {
    let mut fractional = Vec::new();
    for (index, (row, &sum)) in rows.iter().zip(sums).enumerate() {
        if row.allows_zero && sum > TOLERANCE && sum < row.least as f64 - TOLERANCE {
            fractional.push(FractionalRow { row: index, part_of_minimum: sum / row.least as f64 });
        }
    }
    fractional.into_iter().min_by(|a, b| a.part_of_minimum.total_cmp(&b.part_of_minimum))
}
