//! Branching on the rows that allow a sum of 0, such as a minimum order: a pack is either dropped or ordered in full.

use prepack_race::Halt;

use super::pricer::{Effort, Pricer};
use super::problem::TiedProblem;
use crate::chain::{Allocation, Chain, Row};
use crate::meter::Meter;
use crate::packs::Pack;

/// A sum below this part of its minimum is first tried at 0.
const RARE: f64 = 0.4;

#[derive(Clone)]
struct Node {
    rows: Vec<Row>,
    multipliers: Vec<f64>,
    bound: i64,
}

/// A node whose relaxation keeps to every row.
pub(crate) struct Leaf<'a> {
    /// With every row decided as the relaxation has it.
    pub problem: TiedProblem<'a>,
    pub multipliers: Vec<f64>,
    /// It is proven only by [`Branching::certify`].
    pub bound: i64,
    /// It nearly keeps to the rows.
    pub allocation: Allocation,
}

/// A depth-first search, whose nodes are priced.
pub(crate) struct Branching<'a> {
    chain: &'a Chain,
    packs: &'a [Pack],
    open: Vec<Node>,
    closed: Vec<Node>,
    /// The nodes that have been priced.
    pub count: usize,
}

impl<'a> Branching<'a> {
    pub fn new(chain: &'a Chain, packs: &'a [Pack], multipliers: &[f64]) -> Self {
        let root = Node { rows: chain.rows.clone(), multipliers: multipliers.to_vec(), bound: i64::MIN };
        Self { chain, packs, open: vec![root], closed: Vec::new(), count: 0 }
    }

    /// The least bound of any node, as far as the near-exact evaluator knows.
    pub fn bound(&self) -> i64 {
        self.open.iter().chain(&self.closed).map(|node| node.bound).fold(i64::MAX, i64::min)
    }

    /// The next leaf that could cost less than `known`, without the cost of types.
    pub fn next_leaf(&mut self, known: i64, effort: Effort, meter: &mut dyn Meter) -> Result<Option<Leaf<'a>>, Halt> {
        while let Some(mut node) = self.open.pop() {
            if node.bound >= known {
                self.closed.push(node);
                continue;
            }
            let problem = TiedProblem::new(self.chain, self.packs, node.rows.clone());
            let mut pricer = Pricer::new(&problem, &node.multipliers);
            let is_hopeful = pricer.fit(effort, known, meter)?;
            (node.bound, node.multipliers, self.count) = (pricer.bound(), pricer.multipliers.clone(), self.count + 1);
            if !is_hopeful {
                self.closed.push(node);
                continue;
            }
            let (allocation, sums) = pricer.allocation(meter)?;
            let undecided = node.rows.iter().zip(&sums).enumerate().filter(|(_, (row, _))| row.allows_zero);
            let short = undecided.filter(|&(_, (row, &sum))| sum > 0.01 && sum < row.least as f64 - 0.01);
            if let Some((row, part)) =
                short.map(|(index, (row, sum))| (index, sum / row.least as f64)).min_by(|a, b| a.1.total_cmp(&b.1))
            {
                for is_ordered in [part < RARE, part >= RARE] {
                    let mut child = node.clone();
                    child.rows[row] = node.rows[row].decided(is_ordered);
                    self.open.push(child);
                }
                continue;
            }
            let rows = node.rows.iter().zip(sums).map(|(row, sum)| row.decided(sum > 0.01)).collect();
            let (multipliers, bound) = (node.multipliers.clone(), node.bound);
            self.closed.push(node);
            return Ok(Some(Leaf {
                problem: TiedProblem::new(self.chain, self.packs, rows),
                multipliers,
                bound,
                allocation,
            }));
        }
        Ok(None)
    }

    /// A cost that no allocation beats. It leaves out the cost of types.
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
