//! One store's cost for one item, as a convex function of the units that packs bring.
//!
//! Decimal demand, required units and loose units all come down to this shape, so the evaluator needs no case for them.

use super::tail::Tail;
use super::terms::{Cell, ItemTerms, Terms};

/// The cost changes by `slope` per unit, from the previous segment's end up to `end` units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Segment {
    pub end: i64,
    pub slope: i64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve<'a> {
    pub at_zero: i64,
    /// Loose units fill up to this many.
    pub topped_up_to: i64,
    segments: [Segment; MOST_SEGMENTS],
    count: usize,
    /// For an uncertain demand, what follows the segments, with the units at which it ends.
    tail: Option<(Tail<'a>, i64)>,
}

/// The required units, and the whole numbers either side of the demand, make at most three bends.
const MOST_SEGMENTS: usize = 4;

impl<'a> Curve<'a> {
    /// `short` is the cell's table of expected shortage, if it has one.
    #[inline]
    pub(super) fn new(cell: Cell, item: ItemTerms, terms: &Terms, short: &'a [i64]) -> Self {
        let mut curve = match short {
            [] => Self::certain(cell, item, terms),
            _ => Self::uncertain(cell, item, terms, short),
        };
        if item.multiplier < 0 {
            curve.at_zero -= item.multiplier * Self::offset(cell, terms, short);
        }
        curve
    }

    /// A negative multiplier is counted from this many units, so that no cost is negative.
    pub(super) fn offset(cell: Cell, terms: &Terms, short: &[i64]) -> i64 {
        (short.first().unwrap_or(&cell.demand) + terms.quantity_scale - 1) / terms.quantity_scale
    }

    /// The curve as far as the required and the loose units reach, where it costs `cost`.
    #[inline]
    fn up_to(reach: i64, cost: i64, topped_up_to: i64, item: ItemTerms, terms: &Terms) -> Self {
        let lacking = terms.penalty + item.under - item.multiplier.min(0);
        let steepness = terms.loose.map_or(lacking, |loose| loose + item.loose_charge);
        let at_zero = cost + reach * (item.multiplier + steepness);
        let mut curve = Self { at_zero, topped_up_to, segments: Default::default(), count: 0, tail: None };
        curve.extend(reach, -steepness);
        curve
    }

    fn uncertain(cell: Cell, item: ItemTerms, terms: &Terms, short: &'a [i64]) -> Self {
        let tail = Tail::new(short, item, item.over + item.multiplier, terms.quantity_scale);
        let required = cell.required.min(cell.ceiling);
        let topped_up_to = terms
            .loose
            .map_or(0, |loose| tail.steeper_than(-loose - item.loose_charge).max(required).min(cell.ceiling));
        let reach = required.max(topped_up_to);
        let cost = item.under / terms.quantity_scale * short[0] + tail.change(0, reach) - reach * item.multiplier;
        Self { tail: Some((tail, cell.ceiling)), ..Self::up_to(reach, cost, topped_up_to, item, terms) }
    }

    #[inline]
    fn certain(cell: Cell, item: ItemTerms, terms: &Terms) -> Self {
        let scale = terms.quantity_scale;
        let (below, fraction) = if scale == 1 { (cell.demand, 0) } else { (cell.demand / scale, cell.demand % scale) };
        let above = below + i64::from(fraction > 0);
        let (short, across) = match fraction {
            0 => (0, 0),
            _ => (item.under / scale * fraction, item.over / scale * (scale - fraction)),
        };
        let required = cell.required.min(cell.ceiling);
        let cost = |units: i64| match units <= below {
            true => item.under * (below - units) + short,
            false => item.over * (units - above) + across,
        };

        let mut topped_up_to = 0;
        let slopes = [(below, -item.under), (above, across - short), (cell.ceiling, item.over)];
        // A loose unit pays the same multiplier as a packed one, so it is worth sending where it saves more than both.
        if let Some(loose) = terms.loose.map(|loose| loose + item.loose_charge) {
            let worthwhile = slopes.iter().filter(|&&(_, slope)| slope + item.multiplier < -loose).map(|&(end, _)| end);
            topped_up_to = worthwhile.fold(required, i64::max).min(cell.ceiling);
        }
        let reach = required.max(topped_up_to);
        let mut curve = Self::up_to(reach, cost(reach), topped_up_to, item, terms);
        for (end, slope) in slopes {
            curve.extend(end.min(cell.ceiling), slope + item.multiplier);
        }
        curve
    }

    fn extend(&mut self, end: i64, slope: i64) {
        if end > self.segments_end() {
            self.segments[self.count] = Segment { end, slope };
            self.count += 1;
        }
    }

    /// In order, with slopes that never fall. They are the whole curve only where the demand is certain.
    pub fn segments(&self) -> &[Segment] {
        &self.segments[..self.count]
    }

    #[inline]
    fn segments_end(&self) -> i64 {
        self.segments().last().map_or(0, |segment| segment.end)
    }

    pub fn ceiling(&self) -> i64 {
        self.tail.map_or(self.segments_end(), |(_, end)| end)
    }

    /// The fewest units at which the cost is least.
    pub fn ideal(&self) -> i64 {
        self.steeper_than(0)
    }

    /// How many units each change the cost by less than `slope`.
    #[inline]
    pub fn steeper_than(&self, slope: i64) -> i64 {
        let falling = self.segments().iter().take_while(|own| own.slope < slope).last().map_or(0, |own| own.end);
        match self.tail {
            Some((tail, end)) if falling == self.segments_end() => tail.steeper_than(slope).min(end).max(falling),
            _ => falling,
        }
    }

    /// The length and slope of each straight stretch.
    pub fn runs(&self) -> impl Iterator<Item = (i64, i64)> {
        let starts = std::iter::once(0).chain(self.segments().iter().map(|segment| segment.end));
        let (tail, end) = self.tail.unwrap_or_default();
        let own = self.segments().iter().zip(starts).map(|(segment, start)| (segment.end - start, segment.slope));
        own.chain(tail.runs(self.segments_end(), end))
    }

    /// The cost at `units`, or none above the ceiling.
    #[inline]
    pub fn at(&self, units: i64) -> Option<i64> {
        let (mut cost, mut reached) = (self.at_zero, 0);
        for segment in self.segments() {
            let end = segment.end.min(units);
            (cost, reached) = (cost.saturating_add(segment.slope.saturating_mul(end - reached)), end);
        }
        match self.tail {
            Some((tail, end)) if units <= end => Some(cost.saturating_add(tail.change(reached, units))),
            _ => (reached == units).then_some(cost),
        }
    }
}
