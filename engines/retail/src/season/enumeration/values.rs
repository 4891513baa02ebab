//! Lagrangian bounds for a season's enumeration: the least value of each block, choice of ratios and set of packs.
//!
//! A *value* is a cost plus the spending at the price on money. The styles' rows are left out, so these are bounds.

use prepack_race::{Context, Halt};

use super::listing::{Block, type_count};
use crate::chain::Chain;
use crate::evaluator::Evaluator;
use crate::packs::Pack;
use crate::season::model::Season;
use crate::season::priced::Priced;

pub(super) struct ValuedBlock {
    pub block: Block,
    /// No plan of the block has a lower value.
    pub least_value: f64,
    /// The block's choices of ratios, with the most promising first.
    pub choices: Vec<ValuedChoice>,
}

/// One choice of a block's ratios.
pub(super) struct ValuedChoice {
    /// The choice's number in the block.
    number: usize,
    /// The least value of each of the block's styles under this choice.
    pub least_values: Vec<f64>,
    /// Each style's sets of packs, with the lowest value first. It is empty until [`Valuer::list_pack_sets`] fills it.
    pub pack_sets: Vec<Vec<ValuedPacks>>,
}

pub(super) struct ValuedPacks {
    pub packs: Vec<Pack>,
    /// The least value of any allocation of the packs, with the cost of their types.
    pub least_value: f64,
}

impl ValuedChoice {
    pub fn least_value(&self) -> f64 {
        self.least_values.iter().sum()
    }
}

pub(super) struct Valuer<'a> {
    season: &'a Season,
    priced: &'a [Priced],
    /// An exact evaluator for each priced style.
    evaluators: Vec<Evaluator<'a>>,
}

impl<'a> Valuer<'a> {
    /// The `chains` are those of the `priced` styles, with types for any number of packs.
    pub fn new(season: &'a Season, priced: &'a [Priced], chains: &'a [Chain]) -> Self {
        Self { season, priced, evaluators: chains.iter().map(Evaluator::exact).collect() }
    }

    /// Bounds every choice quickly, and lists the sets of packs of those that could be the block's best.
    pub fn value_block(&mut self, block: Block, context: &mut Context<Season>) -> Result<ValuedBlock, Halt> {
        let mut choices = Vec::new();
        for number in 0..block.choice_count() {
            let mut least_values = Vec::new();
            for (member, &style) in block.styles.iter().enumerate() {
                // With all candidates at once, a style costs no more than with any set of them.
                least_values.push(match block.all_packs(self.season, number, member) {
                    Some(packs) => self.least_value(style, &packs, context)?,
                    None => 0.0,
                });
            }
            choices.push(ValuedChoice { number, least_values, pack_sets: Vec::new() });
        }
        choices.sort_by(|a, b| a.least_value().total_cmp(&b.least_value()));
        let mut least_value = f64::INFINITY;
        for choice in &mut choices {
            if choice.least_value() < least_value {
                self.list_pack_sets(&block, choice, context)?;
                least_value = least_value.min(choice.least_value());
            }
        }
        Ok(ValuedBlock { block, least_value, choices })
    }

    /// Lists each style's sets of packs under the choice, unless that has been done. It raises the choice's values.
    pub fn list_pack_sets(
        &mut self,
        block: &Block,
        choice: &mut ValuedChoice,
        context: &mut Context<Season>,
    ) -> Result<(), Halt> {
        if !choice.pack_sets.is_empty() {
            return Ok(());
        }
        for (member, &style) in block.styles.iter().enumerate() {
            let type_cost = self.season.styles[style].definition().pack_type_cost.to_f64();
            let mut sets = Vec::new();
            for packs in block.pack_sets(self.season, choice.number, member) {
                let least_value = self.least_value(style, &packs, context)? + type_cost * type_count(&packs) as f64;
                sets.push(ValuedPacks { packs, least_value });
            }
            sets.sort_by(|a, b| a.least_value.total_cmp(&b.least_value));
            choice.least_values[member] = sets.first().map_or(f64::INFINITY, |set| set.least_value);
            choice.pack_sets.push(sets);
        }
        Ok(())
    }

    /// The style's least value with these packs, without the cost of types.
    fn least_value(&mut self, style: usize, packs: &[Pack], context: &mut Context<Season>) -> Result<f64, Halt> {
        context.spend(1)?;
        Ok(self.priced[style].value(self.evaluators[style].cost(packs, context)?))
    }
}
