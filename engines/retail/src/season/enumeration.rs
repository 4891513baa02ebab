//! `enumeration`: proves a small season's optimum, by going through every set of ratios and every style's packs.
//!
//! A *block* is what is planned apart but for the budget: a size range if ratios are shared, and otherwise a style. At
//! a price on money, each block has a least value. A plan below a limit leaves the blocks only so much above those,
//! which rules out most packs. The exact allocator lists what the others can do for each sum of money, and the lists
//! are then joined under the budget. The limit rises until a plan is below it.

use std::rc::Rc;

use prepack_race::{Context, Engine, Fault, Halt, Parallelism, Problem};
use rustc_hash::FxHashMap;

use super::check::spending;
use super::fluid::Fluid;
use super::frontier::{Frontier, Point, Valuation};
use super::listing::{Block, blocks};
use super::model::{Season, SeasonPlan, unit_costs};
use super::priced::Priced;
use super::workers::Workers;
use crate::chain::{Chain, Limit, Row, money_unit};
use crate::evaluator::Evaluator;
use crate::model::MILLION;
use crate::packs::{Pack, size};
use crate::tied::{Exact, TiedProblem, allocate_exactly};

/// The limit starts this part above the bound, and its distance grows by this factor.
const FIRST_DISTANCE: f64 = 0.02;
const GROWTH: f64 = 3.0;

/// Values are sums of floating-point numbers, so a limit on them is eased by this part.
const MARGIN: f64 = 1e-9;

pub(super) struct Enumeration;

impl Engine<Season> for Enumeration {
    fn name(&self) -> &str {
        "enumeration"
    }

    fn summary(&self) -> &str {
        "Proves a small season's optimum, by going through the ratios and packs that a Lagrangian bound leaves open"
    }

    fn share(&self) -> f64 {
        4.0
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn supports(&self, season: &Season, _: u64) -> Result<(), String> {
        match () {
            () if season.kept.iter().any(Option::is_some) => Err("it cannot keep an earlier plan's deliveries".into()),
            () if !season.is_exact() => Err("the costs are too large to add up exactly".into()),
            () => blocks(season).map(drop).ok_or("there are too many stores or packs to go through".into()),
        }
    }

    fn run(&self, season: &Season, seed: u64, context: &mut Context<Season>) -> Result<(), Halt> {
        let fitted = |money: f64| Fluid::new(season).price_for(money, &mut Workers::new(season, seed, context));
        let price = season.budget().map(|budget| budget.to_f64()).map_or(Ok(0.0), fitted)?;
        let priced: Vec<Priced> = season.styles.iter().map(|style| Priced::new(style, price)).collect();
        let chains: Vec<Chain> =
            priced.iter().map(|own| Chain { free_types: 200, ..own.instance.chain.clone() }).collect();
        let mut run = Run {
            season,
            budget: season.budget().map(|budget| budget.scaled(MILLION as u64).into()),
            valuation: Valuation { price, scale: season.scale as f64 },
            evaluators: chains.iter().map(Evaluator::exact).collect(),
            unmerged: season.styles().map(|style| style.chain.unmerged()).collect(),
            priced: &priced,
        };
        let mut blocks = blocks(season)
            .unwrap_or_default()
            .into_iter()
            .map(|own| run.valued(own, context))
            .collect::<Result<Vec<_>, _>>()?;
        let (least, credit) =
            (blocks.iter().map(|block| block.least).sum::<f64>(), run.valuation.of(0, run.budget.unwrap_or(0)));
        let mut bound = season.whole_bound(least - credit, least).max(0);
        let mut distance = (FIRST_DISTANCE * bound as f64).max(season.scale as f64);
        loop {
            context.prove_bound(bound);
            let is_unlimited = distance > 1e4 * (bound + season.scale as i64) as f64 || distance > 1e17;
            let limit = if is_unlimited { i64::MAX } else { bound.saturating_add(distance as i64) };
            let limit = limit.min(context.best_objective().unwrap_or(i64::MAX));
            let room =
                if limit == i64::MAX { f64::INFINITY } else { (run.valuation.of(limit, 0) + credit) * (1.0 + MARGIN) };
            match run.best_below(&mut blocks, room, context)?.filter(|best| best.cost < limit) {
                Some(mut best) => {
                    best.plans.sort_by_key(|own| own.0);
                    let cost = context
                        .offer(SeasonPlan::new(best.plans.iter().map(|own| own.1.as_ref().clone()).collect()))?;
                    context.prove_bound(cost);
                    return context.spend(0);
                }
                None if limit == i64::MAX => {
                    context.prove_infeasible(
                        Fault::new("no plan keeps to the styles' rules together with ")
                            .naming("{shared_packs} and the {budget}"),
                    );
                    return context.spend(0);
                }
                // Without any plan to go by, the distance must soon outgrow the bound.
                None => {
                    (bound, distance) =
                        (limit, distance * if context.best_objective().is_some() { GROWTH } else { 1e5 })
                }
            }
            context.spend(1)?;
        }
    }
}

/// A block, with a value that none of its plans beats.
struct Valued {
    block: Block,
    least: f64,
    /// Its choices of ratios, the lowest first: each one's place, and the least value of each style under it.
    choices: Vec<(usize, Vec<f64>)>,
    /// For a choice and a style, its sets of packs with their least values, the lowest first. Made when first needed.
    sets: FxHashMap<(usize, usize), Vec<ValuedPacks>>,
}

type ValuedPacks = (f64, Vec<Pack>);

struct Run<'a> {
    season: &'a Season,
    /// In millionths.
    budget: Option<i128>,
    valuation: Valuation,
    priced: &'a [Priced],
    evaluators: Vec<Evaluator<'a>>,
    unmerged: Vec<Chain>,
}

impl Run<'_> {
    /// It leaves out the rows, and so is a bound.
    fn least_value(&mut self, style: usize, packs: &[Pack], context: &mut Context<Season>) -> Result<f64, Halt> {
        context.spend(1)?;
        Ok(self.priced[style].value(self.evaluators[style].cost(packs, context)?))
    }

    fn valued(&mut self, block: Block, context: &mut Context<Season>) -> Result<Valued, Halt> {
        let mut choices = Vec::new();
        for choice in 0..block.choice_count() {
            let mut values = Vec::new();
            for member in 0..block.styles.len() {
                // With all candidates at once, a style costs no more than with any set of them.
                let (style, all) = (block.styles[member], block.all_packs(self.season, choice, member));
                values.push(all.map_or(Ok(0.0), |packs| self.least_value(style, &packs, context))?);
            }
            choices.push((choice, values));
        }
        choices.sort_by(|a, b| a.1.iter().sum::<f64>().total_cmp(&b.1.iter().sum()));
        let mut valued = Valued { block, least: f64::INFINITY, choices, sets: Default::default() };
        for place in 0..valued.choices.len() {
            if valued.choices[place].1.iter().sum::<f64>() < valued.least {
                self.list_sets(&mut valued, place, context)?;
                valued.least = valued.least.min(valued.choices[place].1.iter().sum());
            }
        }
        Ok(valued)
    }

    /// Lists the sets of packs under the choice at this place, which raises its values.
    fn list_sets(&mut self, valued: &mut Valued, place: usize, context: &mut Context<Season>) -> Result<(), Halt> {
        let (choice, values) = &mut valued.choices[place];
        for (member, &style) in valued.block.styles.iter().enumerate() {
            if valued.sets.contains_key(&(*choice, member)) {
                continue;
            }
            let (type_cost, mut sets) = (self.season.styles[style].definition().pack_type_cost.to_f64(), Vec::new());
            for packs in valued.block.pack_sets(self.season, *choice, member) {
                sets.push((self.least_value(style, &packs, context)? + type_cost * types(&packs) as f64, packs));
            }
            sets.sort_by(|a, b| a.0.total_cmp(&b.0));
            values[member] = sets.first().map_or(f64::INFINITY, |set| set.0);
            valued.sets.insert((*choice, member), sets);
        }
        Ok(())
    }

    /// The cheapest plan within the budget, of those whose value is below `room`.
    fn best_below(
        &mut self,
        blocks: &mut [Valued],
        room: f64,
        context: &mut Context<Season>,
    ) -> Result<Option<Point>, Halt> {
        let (slack, mut whole, mut allowed) =
            (room - blocks.iter().map(|own| own.least).sum::<f64>(), Frontier::start(), 0.0);
        for valued in blocks {
            let (limit, mut frontier) = (valued.least + slack, Frontier::default());
            for place in 0..valued.choices.len() {
                if valued.choices[place].1.iter().sum::<f64>() < limit {
                    self.list_sets(valued, place, context)?;
                    frontier.absorb(self.under_choice(valued, place, limit, context)?);
                }
            }
            allowed += valued.least;
            whole = self.joined(&whole, &frontier, allowed + slack);
            if whole.is_empty() {
                break;
            }
        }
        Ok(whole.within(i128::MAX).cloned())
    }

    fn joined(&self, a: &Frontier, b: &Frontier, limit: f64) -> Frontier {
        a.joined(b, |cost, spent| {
            self.valuation.of(cost, spent) < limit && self.budget.is_none_or(|most| spent <= most)
        })
    }

    fn under_choice(
        &self,
        valued: &Valued,
        place: usize,
        limit: f64,
        context: &mut Context<Season>,
    ) -> Result<Frontier, Halt> {
        let (choice, values) = &valued.choices[place];
        let (slack, mut all, mut allowed) = (limit - values.iter().sum::<f64>(), Frontier::start(), 0.0);
        for (member, &style) in valued.block.styles.iter().enumerate() {
            let (limit, mut frontier) = (values[member] + slack, Frontier::default());
            for (least, packs) in valued.sets[&(*choice, member)].iter().take_while(|set| set.0 < limit) {
                self.extend(&mut frontier, (style, packs), [*least, limit], context)?;
            }
            allowed += values[member];
            all = self.joined(&all, &frontier, allowed + slack);
            if all.is_empty() {
                break;
            }
        }
        Ok(all)
    }

    /// Adds what these packs can do for ever less money. Their values are known to be at least `least`, and are wanted
    /// below `limit`.
    fn extend(
        &self,
        frontier: &mut Frontier,
        (style, packs): (usize, &[Pack]),
        [least, limit]: [f64; 2],
        context: &mut Context<Season>,
    ) -> Result<(), Halt> {
        let (instance, chain, Valuation { price, scale }) =
            (&self.season.styles[style], &self.unmerged[style], self.valuation);
        let (factor, unit) = ((self.season.scale / instance.scale()) as i64, money_unit(instance.definition()));
        let costs = unit_costs(instance.definition()).into_iter().map(|cost| cost / unit).enumerate();
        let (costs, type_cost): (Vec<_>, _) =
            (costs.filter(|own| own.1 > 0).collect(), chain.terms.pack_type * types(packs));
        let mut money = self.budget.unwrap_or(0);
        while money >= 0 {
            let known = frontier.within(money).map(|point| (point.cost, point.spent));
            let mut next = known.map_or(-1, |known| known.1 - 1);
            if known.is_none_or(|(cost, _)| self.valuation.of(cost - 1, money) >= least * (1.0 - MARGIN)) {
                let below = known
                    .map_or(i64::MAX, |known| known.0 / factor)
                    .min(((limit * scale) as i64 / factor).saturating_add(1));
                let budget = Row::at_most(Limit::Budget, costs.clone(), Vec::new(), (money / i128::from(unit)) as i64);
                let rows = chain
                    .rows
                    .iter()
                    .cloned()
                    .chain(Some(budget).filter(|row| self.budget.is_some() && !row.is_empty()));
                let problem = TiedProblem::new(chain, packs, rows.collect());
                let below = if limit.is_finite() || known.is_some() { below - type_cost } else { i64::MAX };
                match allocate_exactly(&problem, &vec![0.0; problem.rows.len()], below, context)? {
                    Exact::Best(best) => {
                        let plan = chain.plan_with_loose(packs, &best.copies, best.loose.as_ref());
                        let cost = factor * instance.check(&plan).map_err(|fault| Halt::Failed(fault.to_string()))?;
                        let spent = self.budget.map_or(0, |_| spending(instance, &plan));
                        frontier.insert(Point { spent, cost, plans: vec![(style, Rc::new(plan))] });
                        // Less money costs no less, so it must be little enough to bring the value below the limit.
                        let affordable = (limit - cost as f64 / scale) / price * MILLION as f64;
                        next =
                            (spent - 1).min(if price > 0.0 { (affordable as i128).saturating_add(1) } else { spent });
                    }
                    Exact::NoneBelow => {}
                    Exact::AtLeast(_) => return Err(Halt::Skipped("an allocation has too much to go through".into())),
                }
            }
            money = next;
        }
        Ok(())
    }
}

/// The places that are not empty.
fn types(packs: &[Pack]) -> i64 {
    packs.iter().filter(|pack| size(pack) > 0).count() as i64
}
