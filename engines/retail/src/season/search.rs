//! `search` for a season: a price on money, ratios for each size range, and each style's allocation at that price.

use std::collections::BTreeSet;
use std::sync::Arc;

use prepack_race::{Context, Engine, Halt, Parallelism, Problem, Status};

use super::check::of_style;
use super::fluid::Fluid;
use super::model::{Ratio, Season, SeasonPlan};
use super::order::Order;
use super::pack_choice::choose;
use super::priced::Priced;
use super::ratios::Designer;
use super::spending::{Goal, Purchase, goal, pursue};
use super::workers::Workers;
use crate::meter::Meter;
use crate::model::MILLION;
use crate::packs::Pack;

/// The price is good enough once the styles spend within this part of the budget, or after so many trials.
const TOLERANCE: f64 = 0.01;
const MOST_TRIALS: usize = 6;

/// The first design of ratios: its sample of triples, and its work. Later ones have more of both.
const FIRST_TRIPLES: usize = 120;
const FIRST_WORK: u64 = 25_000;

/// The proposals that are allocated in full at first, before the search takes the ratios to be a local optimum.
const FIRST_PROPOSALS: usize = 2;

/// A style's first search for packs of its own gets this much work for each store and item, and this much more.
const WORK_PER_CELL: u64 = 3;
const LEAST_WORK: u64 = 4_000;

/// Efforts stop growing at this round.
const LAST_GROWTH: usize = 10;

pub(super) struct Search;

impl Engine<Season> for Search {
    fn name(&self) -> &str {
        "search"
    }

    fn summary(&self) -> &str {
        "Our own method: a price on money, ratios from a single style's search, and each style's allocation at that price"
    }

    fn parallelism(&self) -> Parallelism {
        Parallelism::Single
    }

    fn run(&self, season: &Season, seed: u64, context: &mut Context<Season>) -> Result<(), Halt> {
        let mut run = Run::new(season, Workers::new(season, seed, context))?;
        // 1. Design ratios on a sample, allocate them, and spend the budget. That is the first plan.
        run.propose_designs(0)?;
        run.offer()?;
        run.offer_empty_plan()?;
        run.prove_bound()?;
        for round in 0.. {
            let round = round.min(LAST_GROWTH);
            // 2. Fit the price to the packs as they are.
            run.fit_price(round)?;
            // 3. Improve the packs at that price: the shared ratios, or else each style's own.
            let is_sharing = season.shared_packs().is_some();
            if is_sharing || round == 0 {
                run.descend(round)?;
            }
            if is_sharing {
                run.propose_designs(round + 1)?;
            }
            run.search_styles(round)?;
            // 4. Spend the budget again.
            run.offer()?;
            run.prove_bound()?;
        }
        Ok(())
    }
}

/// A size range's ratios so far.
struct Design<'a> {
    designer: Designer<'a>,
    /// Without the kept ones.
    ratios: Vec<Ratio>,
    /// The sets that have been allocated in full at this price.
    tried: BTreeSet<Vec<Ratio>>,
}

/// A style's packs, with their order at the price. Without one, it has a value that says how far off they are.
struct Choice {
    packs: Vec<Pack>,
    order: Result<Order, f64>,
}

struct Run<'a> {
    season: &'a Season,
    workers: Workers<'a>,
    fluid: Fluid<'a>,
    price: f64,
    priced: Vec<Priced>,
    designs: Vec<Design<'a>>,
    choices: Vec<Choice>,
    /// For each style, a cost that its own race has proven, with no price on money.
    proven: Vec<f64>,
    /// The price of the last bound, and whether the choices have changed since the last offer.
    bounded_at: Option<f64>,
    has_news: bool,
}

/// Less is better: first the styles that have no order, and then the sum of the values.
fn score<'c>(choices: impl Iterator<Item = &'c Choice>, price: f64) -> (usize, f64) {
    choices.fold((0, 0.0), |(missing, sum), choice| match &choice.order {
        Ok(order) => (missing, sum + order.value(price)),
        Err(value) => (missing + 1, sum + value),
    })
}

impl<'a> Run<'a> {
    fn new(season: &'a Season, mut workers: Workers<'a>) -> Result<Self, Halt> {
        let fluid = Fluid::new(season);
        let price = season.budget().map_or(Ok(0.0), |budget| fluid.price_for(budget.to_f64(), &mut workers))?;
        let design =
            |range| Design { designer: Designer::new(season, range), ratios: Vec::new(), tried: BTreeSet::new() };
        let choice = |style: usize| Choice { packs: season.open(style).chain.fixed_packs(), order: Err(f64::INFINITY) };
        let mut run = Self {
            season,
            workers,
            fluid,
            price,
            priced: Vec::new(),
            designs: season.ranges.iter().map(design).collect(),
            choices: (0..season.styles.len()).map(choice).collect(),
            proven: vec![0.0; season.styles.len()],
            bounded_at: None,
            has_news: false,
        };
        run.set_price(price).map(|()| run)
    }

    fn styles(&self) -> Vec<usize> {
        (0..self.choices.len()).collect()
    }

    fn set_price(&mut self, price: f64) -> Result<(), Halt> {
        let (season, styles) = (self.season, self.styles());
        (self.price, self.priced) = (price, Vec::new());
        self.designs.iter_mut().for_each(|design| design.tried.clear());
        self.priced = self.workers.map(&styles, |&style, worker| {
            worker.spend(season.open(style).chain.cell_count() / 8)?;
            Ok(Priced::new(season.open(style), price))
        })?;
        Ok(())
    }

    /// The fluid relaxation says how the spending answers to the price, and the orders say how far it is off.
    fn fit_price(&mut self, round: usize) -> Result<(), Halt> {
        let Some(budget) = self.season.budget().map(|budget| budget.to_f64()) else { return Ok(()) };
        let (mut low, mut high) = (-1.0, f64::INFINITY);
        for _ in 0..MOST_TRIALS {
            let spent: f64 = self.choices.iter().flat_map(|choice| &choice.order).map(|order| order.spent).sum();
            if (spent - budget).abs() <= budget * TOLERANCE / (1 + round) as f64
                || (self.price == 0.0 && spent <= budget)
            {
                break;
            }
            *if spent > budget { &mut low } else { &mut high } = self.price;
            let expected = self.fluid.spending(self.price, &mut self.workers)?;
            let price = match self.fluid.price_for(budget + expected - spent, &mut self.workers)? {
                price if low < price && price < high => price,
                _ if high.is_finite() => f64::midpoint(low.max(0.0), high),
                _ => 1.5 * low + 1e-3,
            };
            self.set_price(price.min(1e12))?;
            self.allocate(&self.styles(), 1)?;
            self.offer()?;
        }
        Ok(())
    }

    /// Allocates these styles' packs again, and keeps whichever order is better at the price.
    fn allocate(&mut self, styles: &[usize], leaves: usize) -> Result<(), Halt> {
        let (season, priced, choices) = (self.season, &self.priced, &self.choices);
        let fresh = self.workers.map(styles, |&style, worker| {
            let packs = choices[style].packs.clone();
            Ok(Choice { order: Order::allocate((season, style), &priced[style], &packs, leaves, worker)?, packs })
        })?;
        styles.iter().zip(fresh).for_each(|(&style, choice)| self.consider(style, choice));
        Ok(())
    }

    fn consider(&mut self, style: usize, choice: Choice) {
        if score([&choice].into_iter(), self.price) < score([&self.choices[style]].into_iter(), self.price) {
            (self.choices[style], self.has_news) = (choice, true);
        }
    }

    /// Designs each range's ratios afresh.
    fn propose_designs(&mut self, round: usize) -> Result<(), Halt> {
        let (designs, priced) = (&self.designs, &self.priced);
        let (triples, work) = (FIRST_TRIPLES * (1 + round), FIRST_WORK * (1 + 2 * round as u64));
        // A single range always has two tries, which keeps a second core busy.
        let tries = |(range, design): (usize, &Design<'_>)| {
            let counts = design.designer.counts(priced);
            let is_repeated = counts[0] == counts[1] && designs.len() > 1;
            counts.into_iter().skip(usize::from(is_repeated)).map(move |count| (range, count))
        };
        let tries: Vec<(usize, usize)> = designs.iter().enumerate().flat_map(tries).collect();
        let fresh = self.workers.map(&tries, |&(range, count), worker| {
            Ok((range, designs[range].designer.design(count, priced, triples, work, worker)?))
        })?;
        for tries in fresh.chunk_by(|a, b| a.0 == b.0) {
            let (range, mut sets) = (tries[0].0, Vec::from_iter(tries.iter().map(|(_, ratios)| ratios.clone())));
            if sets.len() > 1 {
                sets = self.designs[range].designer.screen(sets, 1, &self.priced, &mut self.workers)?;
            }
            sets.into_iter().try_for_each(|ratios| self.try_ratios(range, ratios).map(drop))?;
        }
        Ok(())
    }

    /// Makes small changes to each range's ratios, until the most promising ones bring no gain.
    fn descend(&mut self, round: usize) -> Result<(), Halt> {
        let mut open: Vec<usize> = (0..self.designs.len()).collect();
        while !open.is_empty() {
            for range in std::mem::take(&mut open) {
                let Design { designer, ratios, tried } = &self.designs[range];
                let mut sets = designer.neighbours(ratios, &mut self.workers.random);
                sets.retain(|set| !tried.contains(set));
                for set in designer.screen(sets, FIRST_PROPOSALS + round, &self.priced, &mut self.workers)? {
                    if self.try_ratios(range, set)? {
                        open.push(range);
                        break;
                    }
                }
            }
            self.offer()?;
        }
        Ok(())
    }

    /// Allocates the ratios to every style of the range, and says whether they are better and were taken.
    fn try_ratios(&mut self, range: usize, ratios: Vec<Ratio>) -> Result<bool, Halt> {
        let (season, priced, design) = (self.season, &self.priced, &mut self.designs[range]);
        if !design.tried.insert(ratios.clone()) {
            return Ok(false);
        }
        let (members, all) = (&design.designer.range.members, design.designer.with_kept(&ratios));
        let fresh = self.workers.map(members, |member, worker| {
            let priced = &priced[member.style];
            let packs = choose(member, &priced.instance.chain, &all, worker)?;
            Ok(Choice { order: Order::allocate((season, member.style), priced, &packs, 1, worker)?, packs })
        })?;
        let present = members.iter().map(|member| &self.choices[member.style]);
        let is_better = score(fresh.iter(), self.price) < score(present, self.price);
        if is_better {
            (design.ratios, self.has_news) = (ratios, true);
            members.iter().zip(fresh).for_each(|(member, choice)| self.choices[member.style] = choice);
        }
        Ok(is_better)
    }

    /// Gives each style a race of its own at the price. One whose packs are shared gets only a better allocation.
    fn search_styles(&mut self, round: usize) -> Result<(), Halt> {
        let (season, is_sharing) = (self.season, self.season.shared_packs().is_some());
        let is_free = |&style: &usize| !is_sharing || season.open(style).chain.free_types == 0;
        let (mut free, mut bound): (Vec<usize>, Vec<usize>) = self.styles().into_iter().partition(is_free);
        bound.retain(|&style| season.open(style).ties_stores() && round > 0);
        self.allocate(&bound, 1 + round)?;
        free.retain(|&style| {
            self.price > 0.0 || !self.choices[style].order.as_ref().is_ok_and(|own| own.cost <= self.proven[style])
        });
        // A bound at a price would not add up with the others.
        let is_proving = self.price == 0.0 && round > 0;
        let engines: &[&str] = if is_proving { &["search", "bounds", "copies", "lagrangian"] } else { &["search"] };
        let (priced, choices) = (&self.priced, &self.choices);
        let found = self.workers.map(&free, |&style, worker| {
            let (instance, start) = (&priced[style].instance, choices[style].order.as_ref().ok());
            let work = (LEAST_WORK + WORK_PER_CELL * instance.chain.cell_count()) << round;
            let outcome = worker.race(Arc::clone(instance), engines, start.map(|own| own.plan.clone()), work)?;
            let choice = outcome.plan.as_deref().map(|plan| Choice {
                packs: instance.chain.packs_of(plan),
                order: Order::new(season, style, plan.clone()).ok_or(f64::INFINITY),
            });
            let bound = outcome.standings.bound.filter(|_| outcome.status != Status::Infeasible);
            Ok((choice, bound.map(|bound| priced[style].value(bound)), outcome.infeasibility))
        })?;
        for (style, (choice, bound, infeasibility)) in free.into_iter().zip(found) {
            if let Some(fault) = infeasibility.filter(|_| season.kept[style].is_none()) {
                self.workers.context.prove_infeasible(of_style(&season.styles[style], &fault));
            }
            self.proven[style] = self.proven[style].max(bound.filter(|_| self.price == 0.0).unwrap_or(0.0));
            choice.into_iter().for_each(|choice| self.consider(style, choice));
        }
        self.workers.context.spend(1)
    }

    /// Cuts the orders to the budget, fills what is left of it, and offers the plan.
    fn offer(&mut self) -> Result<(), Halt> {
        let orders = self.choices.iter().map(|choice| choice.order.as_ref().ok()).enumerate();
        let orders: Option<Vec<(usize, &Order)>> = orders.map(|(style, order)| Some((style, order?))).collect();
        let Some(orders) = orders.filter(|_| std::mem::take(&mut self.has_news)) else { return Ok(()) };
        let (season, workers) = (self.season, &mut self.workers);
        let mut purchases =
            workers.map(&orders, |&(style, order), _| Ok(Purchase::new(season.open(style), order.plan.clone())))?;
        let budget = season.budget().map_or(i128::MAX / 2, |budget| budget.scaled(MILLION as u64).into());
        for is_cut in [false, true] {
            let aim = goal(&purchases, budget);
            if is_cut && matches!(aim, Goal::SpendLess) {
                return Ok(());
            }
            let offers = workers.map(&orders, |&(style, _), worker| purchases[style].offers(style, aim, worker))?;
            pursue(&mut purchases, offers.concat(), budget, workers.context)?;
            if matches!(aim, Goal::CostLess(_)) {
                break;
            }
        }
        workers.context.offer(SeasonPlan::new(purchases.iter().map(Purchase::plan).collect()))?;
        workers.context.spend(1 + season.cell_count() / 15)
    }

    /// Only if no other has been found, since the race may well stop at a plan that stands for a while.
    fn offer_empty_plan(&mut self) -> Result<(), Halt> {
        let (season, context) = (self.season, &mut *self.workers.context);
        let empty =
            || SeasonPlan::new((0..season.styles.len()).map(|style| season.open(style).chain.empty_plan()).collect());
        let plan = context.best_objective().is_none().then(empty).filter(|plan| season.check(plan).is_ok());
        plan.map_or(Ok(()), |plan| context.offer(plan).map(drop))
    }

    /// Any price gives a bound: the styles' least costs with their spending at that price, less the budget at it.
    fn prove_bound(&mut self) -> Result<(), Halt> {
        let (season, budget) = (self.season, self.season.budget().map_or(0.0, |budget| budget.to_f64()));
        if self.bounded_at.replace(self.price) != Some(self.price) {
            let has_rows = self.fluid.price_rows(&self.priced, &mut self.workers)?;
            let fitted = if has_rows && self.price > 0.0 {
                self.fluid.price_for(budget, &mut self.workers)?
            } else {
                self.price
            };
            for price in [self.price].into_iter().chain((fitted != self.price).then_some(fitted)) {
                let bounds = self.fluid.bounds(price, &mut self.workers)?;
                let sum: f64 = bounds.iter().sum();
                self.workers.context.prove_bound(season.whole_bound(sum - price * budget, sum));
                if price == 0.0 {
                    self.proven
                        .iter_mut()
                        .zip(bounds)
                        .for_each(|(known, own)| *known = known.max(own - 1e-9 * own.abs()));
                }
            }
        }
        let sum: f64 = self.proven.iter().sum();
        self.workers.context.prove_bound(season.whole_bound(sum, 1e-4 * sum));
        Ok(())
    }
}
