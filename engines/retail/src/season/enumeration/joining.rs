//! One pass of a season's enumeration: a dynamic programme that joins the styles' Pareto frontiers under the budget.
//!
//! A *value* is a cost plus the spending at the price on money. The *gap* is a limit on the value less the sum of the
//! parts' least values. No part, nor any few of them together, can exceed its least value by the gap.

use prepack_race::{Context, Halt};

use super::allocations::Allocator;
use super::frontier::{Frontier, Point};
use super::values::{ValuedBlock, ValuedChoice, Valuer};
use crate::season::model::Season;

pub(super) struct Joiner<'a> {
    pub valuer: Valuer<'a>,
    pub allocator: Allocator<'a>,
}

impl Joiner<'_> {
    /// The cheapest plan within the budget, of those whose value is below `limit`.
    pub fn cheapest_below(
        &mut self,
        blocks: &mut [ValuedBlock],
        limit: f64,
        context: &mut Context<Season>,
    ) -> Result<Option<Point>, Halt> {
        let gap = limit - blocks.iter().map(|block| block.least_value).sum::<f64>();
        let mut joined = Frontier::of_no_styles();
        let mut least_joined = 0.0;
        for block in blocks {
            let frontier = self.block_frontier(block, block.least_value + gap, context)?;
            least_joined += block.least_value;
            joined = self.join(&joined, &frontier, least_joined + gap);
            if joined.is_empty() {
                break;
            }
        }
        Ok(joined.within(i128::MAX).cloned())
    }

    /// The block's plans whose value is below `limit`, under any choice of ratios.
    fn block_frontier(
        &mut self,
        valued: &mut ValuedBlock,
        limit: f64,
        context: &mut Context<Season>,
    ) -> Result<Frontier, Halt> {
        let mut frontier = Frontier::default();
        for choice in &mut valued.choices {
            if choice.least_value() < limit {
                self.valuer.list_pack_sets(&valued.block, choice, context)?;
                frontier.absorb(self.choice_frontier(&valued.block.styles, choice, limit, context)?);
            }
        }
        Ok(frontier)
    }

    /// The plans of a block's `styles` whose value is below `limit`, under one choice whose sets of packs are listed.
    fn choice_frontier(
        &self,
        styles: &[usize],
        choice: &ValuedChoice,
        limit: f64,
        context: &mut Context<Season>,
    ) -> Result<Frontier, Halt> {
        let gap = limit - choice.least_value();
        let mut joined = Frontier::of_no_styles();
        let mut least_joined = 0.0;
        for (member, &style) in styles.iter().enumerate() {
            let style_limit = choice.least_values[member] + gap;
            let mut frontier = Frontier::default();
            for set in choice.pack_sets[member].iter().take_while(|set| set.least_value < style_limit) {
                self.allocator.add_allocations(&mut frontier, style, set, style_limit, context)?;
            }
            least_joined += choice.least_values[member];
            joined = self.join(&joined, &frontier, least_joined + gap);
            if joined.is_empty() {
                break;
            }
        }
        Ok(joined)
    }

    /// The frontier of both sets of styles, as far as it is within the budget and its values are below `limit`.
    fn join(&self, first: &Frontier, second: &Frontier, limit: f64) -> Frontier {
        let Allocator { valuation, budget, .. } = self.allocator;
        first.joined(second, |cost, spent| valuation.of(cost, spent) < limit && budget.is_none_or(|most| spent <= most))
    }
}
