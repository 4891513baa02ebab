//! The shared ratios in a season's search: they are designed on samples, and taken once all styles confirm them.

use prepack_race::Halt;

use super::state::{Choice, Design, Score, State};
use crate::season::lots::{Lot, sample_lots};
use crate::season::model::Ratio;
use crate::season::order::allocate;
use crate::season::pack_choice::packs_to_offer;
use crate::season::ratios::ValuedSet;

/// The triples of style, colour and store in the sample for the first design of ratios. Later designs have more.
const FIRST_TRIPLES: usize = 120;

/// The work for the first design of ratios. Later designs get more.
const FIRST_DESIGN_WORK: u64 = 25_000;

/// The stores times items of the lots that choose among the first designs.
const FIRST_CELLS: usize = 3_000;

/// Each round adds this many stores times items to the lots, and this much work to an annealing on them.
const CELLS_PER_ROUND: usize = 8_000;
const ANNEALING_WORK_PER_ROUND: u64 = 80_000;

/// A tiny season gets no more work than this for each store and item, so that its rounds come quickly.
const AMPLE_WORK_PER_CELL: u64 = 50;

/// One try at a size range's ratios.
struct Attempt {
    range: usize,
    /// How many ratios to design afresh. None starts from the present ones.
    fresh_ratios: Option<usize>,
}

impl State<'_> {
    /// Looks for better ratios in each size range, and takes them if they are better on all its styles. Round 0 only
    /// designs ratios afresh. Later rounds also anneal those, and the present ones.
    pub fn improve_ratios(&mut self, round: usize) -> Result<(), Halt> {
        let lots = self.sample_each_range(FIRST_CELLS + CELLS_PER_ROUND * round)?;
        let attempts = self.attempts(round);
        let triples = FIRST_TRIPLES * (1 + round);
        let ample_work = AMPLE_WORK_PER_CELL * self.season.cell_count();
        let design_work = FIRST_DESIGN_WORK.min(ample_work) * (1 + round as u64 / 2);
        let annealing_work = ANNEALING_WORK_PER_ROUND.min(ample_work) * round as u64;
        let found = self.workers.map(&attempts, |attempt, worker| {
            let Design { designer, ratios, .. } = &self.designs[attempt.range];
            let start = match attempt.fresh_ratios {
                Some(count) => designer.design(count, &self.priced, triples, design_work, worker)?,
                None => ratios.clone(),
            };
            designer.anneal(&start, &lots[attempt.range], &self.priced, annealing_work, worker)
        })?;

        for range in 0..self.designs.len() {
            let of_range = attempts.iter().zip(&found).filter(|(attempt, _)| attempt.range == range);
            let mut sets: Vec<&ValuedSet> = of_range.map(|(_, set)| set).collect();
            sets.sort_by(|a, b| a.value.total_cmp(&b.value));
            for set in sets {
                if self.try_ratios(range, set.ratios.clone())? {
                    break;
                }
            }
        }
        Ok(())
    }

    /// For each size range, lots of about this many `cells`.
    fn sample_each_range(&mut self, cells: usize) -> Result<Vec<Vec<Lot>>, Halt> {
        let mut lots = Vec::new();
        for Design { designer, .. } in &self.designs {
            let ratio_count = designer.kept.len() + designer.most_ratios;
            lots.push(sample_lots(&designer.members, &self.priced, ratio_count, cells, &mut self.workers)?);
        }
        Ok(lots)
    }

    /// Two tries for each size range, which also keeps a second core busy.
    fn attempts(&self, round: usize) -> Vec<Attempt> {
        let mut attempts = Vec::new();
        for (range, Design { designer, .. }) in self.designs.iter().enumerate() {
            let usual = Some(designer.usual_ratio_count(&self.priced));
            let most = Some(designer.most_ratios);
            let starts = match round {
                0 if usual == most && self.designs.len() > 1 => vec![most],
                0 => vec![usual, most],
                _ if round % 2 == 1 => vec![None, most],
                _ => vec![None, usual],
            };
            attempts.extend(starts.into_iter().map(|fresh_ratios| Attempt { range, fresh_ratios }));
        }
        attempts
    }

    /// Allocates the ratios to every style of the range, and says whether they are better and were taken.
    pub fn try_ratios(&mut self, range: usize, ratios: Vec<Ratio>) -> Result<bool, Halt> {
        let season = self.season;
        let design = &mut self.designs[range];
        if !design.tried.insert(ratios.clone()) {
            return Ok(false);
        }
        let members = &design.designer.range.members;
        let all_ratios = design.designer.with_kept(&ratios);
        let fresh = self.workers.map(members, |member, worker| {
            let priced = &self.priced[member.style];
            let packs = packs_to_offer(member, &self.unpriced[member.style].chain, priced, &all_ratios, worker)?;
            let allocated = allocate(season, member.style, priced, &packs, 1, worker)?;
            Ok(Choice { packs, allocated })
        })?;
        let present = members.iter().map(|member| &self.choices[member.style]);
        let is_better = Score::of(&fresh, self.price) < Score::of(present, self.price);
        if is_better {
            design.ratios = ratios;
            for (member, choice) in members.iter().zip(fresh) {
                self.menus[member.style].clear();
                self.add_to_menu(member.style, &choice.allocated);
                self.choices[member.style] = choice;
            }
            self.has_new_choices = true;
        }
        Ok(is_better)
    }
}
