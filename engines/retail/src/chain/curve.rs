//! One store's cost for one item, as a convex function of the units that packs bring.
//!
//! Decimal demand, required units and loose units all come down to this shape, so the evaluator needs no case for them.

use super::tail::{Run, Tail};
use super::terms::{Cell, ItemTerms, Terms};

/// The cost changes by `slope` per unit, from the previous segment's end up to `end` units.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Segment {
    pub end: i64,
    pub slope: i64,
}

/// A convex piecewise-linear cost, from 0 units up to a ceiling: a few segments and, for an uncertain demand, a tail.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve<'a> {
    /// The cost if packs bring nothing.
    pub at_zero: i64,
    /// If packs bring fewer units than this, loose units make up the difference.
    pub topped_up_to: i64,
    segments: [Segment; MOST_SEGMENTS],
    segment_count: usize,
    /// For an uncertain demand, what follows the segments, with the units at which it ends.
    tail: Option<(Tail<'a>, i64)>,
}

/// The required units, and the whole numbers either side of the demand, make at most three bends.
const MOST_SEGMENTS: usize = 4;

impl<'a> Curve<'a> {
    /// `shortages` is the cell's table of expected shortage, which is empty for a certain demand.
    #[inline]
    pub(super) fn new(cell: Cell, item: ItemTerms, terms: &Terms, shortages: &'a [i64]) -> Self {
        let mut curve = match shortages {
            [] => Self::certain(cell, item, terms),
            _ => Self::uncertain(cell, item, terms, shortages),
        };
        if item.multiplier < 0 {
            curve.at_zero -= item.multiplier * Self::offset(cell, terms, shortages);
        }
        curve
    }

    /// The cell's mean demand, rounded up to whole units. A negative multiplier is charged on the units shipped less
    /// this offset, so that no cost is negative.
    pub(super) fn offset(cell: Cell, terms: &Terms, shortages: &[i64]) -> i64 {
        let mean_demand = shortages.first().unwrap_or(&cell.demand);
        (mean_demand + terms.quantity_scale - 1) / terms.quantity_scale
    }

    /// A curve with only its first segment, which covers the `reach` units that are required or worth sending loose.
    /// Each of those that packs do not bring costs a loose unit, or else the penalty. `cost_at_reach` leaves out the
    /// multiplier.
    #[inline]
    fn first_segment(reach: i64, cost_at_reach: i64, topped_up_to: i64, item: ItemTerms, terms: &Terms) -> Self {
        let missing_unit_cost = match terms.loose {
            Some(loose) => loose + item.loose_charge,
            None => terms.penalty + item.under - item.multiplier.min(0),
        };
        let at_zero = cost_at_reach + reach * (item.multiplier + missing_unit_cost);
        let mut curve = Self { at_zero, topped_up_to, segments: Default::default(), segment_count: 0, tail: None };
        curve.extend(reach, -missing_unit_cost);
        curve
    }

    fn uncertain(cell: Cell, item: ItemTerms, terms: &Terms, shortages: &'a [i64]) -> Self {
        let tail = Tail::new(shortages, item, item.over + item.multiplier, terms.quantity_scale);
        let required = cell.required.min(cell.ceiling);
        let topped_up_to = match terms.loose {
            Some(loose) => tail.steeper_than(-loose - item.loose_charge).max(required).min(cell.ceiling),
            None => 0,
        };
        let reach = required.max(topped_up_to);
        let cost_of_nothing = item.under / terms.quantity_scale * shortages[0];
        let cost_at_reach = cost_of_nothing + tail.change(0, reach) - reach * item.multiplier;
        Self {
            tail: Some((tail, cell.ceiling)),
            ..Self::first_segment(reach, cost_at_reach, topped_up_to, item, terms)
        }
    }

    #[inline]
    fn certain(cell: Cell, item: ItemTerms, terms: &Terms) -> Self {
        // `below` and `above` are the whole numbers either side of the demand, which are equal if it is whole.
        let scale = terms.quantity_scale;
        let (below, fraction) = if scale == 1 { (cell.demand, 0) } else { (cell.demand / scale, cell.demand % scale) };
        let above = below + i64::from(fraction > 0);
        let (cost_below, cost_above) = match fraction {
            0 => (0, 0),
            _ => (item.under / scale * fraction, item.over / scale * (scale - fraction)),
        };
        let segments = [
            Segment { end: below, slope: item.multiplier - item.under },
            Segment { end: above, slope: item.multiplier + cost_above - cost_below },
            Segment { end: cell.ceiling, slope: item.multiplier + item.over },
        ];

        let required = cell.required.min(cell.ceiling);
        let mut topped_up_to = 0;
        if let Some(loose) = terms.loose {
            // A loose unit pays the same multiplier as a packed one, so it must save more than that and its own cost.
            let worthwhile = segments.iter().filter(|segment| segment.slope < -(loose + item.loose_charge));
            topped_up_to = worthwhile.map(|segment| segment.end).fold(required, i64::max).min(cell.ceiling);
        }
        let reach = required.max(topped_up_to);
        let cost_at_reach = if reach <= below {
            item.under * (below - reach) + cost_below
        } else {
            item.over * (reach - above) + cost_above
        };
        let mut curve = Self::first_segment(reach, cost_at_reach, topped_up_to, item, terms);
        for Segment { end, slope } in segments {
            curve.extend(end.min(cell.ceiling), slope);
        }
        curve
    }

    /// Adds a segment up to `end`, unless the curve reaches that far already.
    fn extend(&mut self, end: i64, slope: i64) {
        if end > self.segments_end() {
            self.segments[self.segment_count] = Segment { end, slope };
            self.segment_count += 1;
        }
    }

    /// The segments in order, with slopes that never fall. They are the whole curve only where the demand is certain.
    pub fn segments(&self) -> &[Segment] {
        &self.segments[..self.segment_count]
    }

    #[inline]
    fn segments_end(&self) -> i64 {
        self.segments().last().map_or(0, |segment| segment.end)
    }

    /// The most units that the store may get.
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
        let steeper = self.segments().iter().take_while(|segment| segment.slope < slope);
        let units = steeper.last().map_or(0, |segment| segment.end);
        match self.tail {
            Some((tail, ceiling)) if units == self.segments_end() => tail.steeper_than(slope).min(ceiling).max(units),
            _ => units,
        }
    }

    /// The straight stretches, from 0 units to the ceiling.
    pub fn runs(&self) -> impl Iterator<Item = Run> {
        let starts = std::iter::once(0).chain(self.segments().iter().map(|segment| segment.end));
        let of_segments = self
            .segments()
            .iter()
            .zip(starts)
            .map(|(segment, start)| Run { length: segment.end - start, slope: segment.slope });
        let (tail, tail_end) = self.tail.unwrap_or_default();
        of_segments.chain(tail.runs(self.segments_end(), tail_end))
    }

    /// The cost at `units`, or `None` above the ceiling.
    #[inline]
    pub fn at(&self, units: i64) -> Option<i64> {
        let mut cost = self.at_zero;
        let mut reached = 0;
        for segment in self.segments() {
            let end = segment.end.min(units);
            cost = cost.saturating_add(segment.slope.saturating_mul(end - reached));
            reached = end;
        }
        match self.tail {
            Some((tail, ceiling)) if units <= ceiling => Some(cost.saturating_add(tail.change(reached, units))),
            _ => (reached == units).then_some(cost),
        }
    }
}
