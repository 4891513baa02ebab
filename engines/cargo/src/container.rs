//! A type of container, and its shape.

use prepack_race::Decimal;

/// A corner of the container's cross-section in `x` and `z`. The order is that of cuts 1 to 4 in Paquay et al.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Corner {
    /// Low `x`, low `z`.
    BottomLeft,
    /// High `x`, low `z`.
    BottomRight,
    /// High `x`, high `z`.
    TopRight,
    /// Low `x`, high `z`.
    TopLeft,
}

impl Corner {
    /// All four, in order.
    pub const ALL: [Corner; 4] = [Corner::BottomLeft, Corner::BottomRight, Corner::TopRight, Corner::TopLeft];

    /// Whether it is at high `x`.
    pub fn is_right(self) -> bool {
        matches!(self, Corner::BottomRight | Corner::TopRight)
    }

    /// Whether it is at high `z`.
    pub fn is_top(self) -> bool {
        matches!(self, Corner::TopRight | Corner::TopLeft)
    }
}

/// The triangle that is missing from a corner, over the whole width.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cut {
    /// Its extent along `x`.
    pub run: u32,
    /// Its extent along `z`.
    pub rise: u32,
}

/// An interval along one axis.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub low: i32,
    pub high: i32,
}

impl Span {
    pub fn length(self) -> i32 {
        self.high - self.low
    }
}

/// A type of container.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Container {
    /// A name that no other type has.
    pub name: String,
    /// Length, width and height.
    pub size: [u32; 3],
    /// The most that its boxes may weigh.
    pub max_weight: Decimal,
    /// The cut at each corner, indexed by [`Corner`].
    pub cuts: [Option<Cut>; 4],
    /// How far the centre of gravity may be from the centre along `x` and along `y`, and how high it may be.
    pub balance: [u32; 3],
    /// Centres the balance window on half the length, not on the middle of the floor.
    pub centre_on_length: bool,
    /// What one costs. Either every type has a cost or none has, and then volume is the objective.
    pub cost: Option<Decimal>,
    /// How many there are; no limit if absent.
    pub count: Option<u32>,
}

impl Container {
    /// A plain cuboid in which any centre of gravity will do.
    pub fn new(name: impl Into<String>, size: [u32; 3], max_weight: Decimal) -> Self {
        Self {
            name: name.into(),
            size,
            max_weight,
            cuts: [None; 4],
            balance: size,
            centre_on_length: false,
            cost: None,
            count: None,
        }
    }

    /// The six unit load devices of Paquay et al., in the order of their data: LD1, LD11, PG, PA, LD6 and PM.
    pub fn standard() -> Vec<Self> {
        let cut = |run, rise| Some(Cut { run, rise });
        let device = |name, size, max_weight: u32, balance, cuts| Self {
            balance,
            cuts,
            ..Self::new(name, size, max_weight.into())
        };
        vec![
            device("LD1", [2337, 1534, 1626], 1518, [157, 152, 864], [cut(775, 826), None, None, None]),
            device("LD11", [3175, 1534, 1626], 2991, [318, 152, 864], [None; 4]),
            device("PG", [2438, 6058, 2438], 10840, [244, 302, 1219], [None, None, cut(660, 1054), cut(660, 1054)]),
            device("PA", [2235, 3175, 2997], 5890, [224, 318, 1219], [None, None, None, cut(1056, 747)]),
            device("LD6", [4064, 1534, 1626], 2945, [318, 152, 864], [cut(444, 422), cut(445, 422), None, None]),
            device("PM", [2438, 3175, 2997], 6680, [244, 318, 1219], [None; 4]),
        ]
    }

    /// Each cut with its corner.
    pub fn corners(&self) -> impl Iterator<Item = (Corner, Cut)> {
        Corner::ALL.into_iter().zip(self.cuts).filter_map(|(corner, cut)| Some((corner, cut?)))
    }

    /// The volume inside, in cubic millimetres, with a half rounded down.
    pub fn volume(&self) -> i64 {
        let [length, width, height] = self.size.map(i64::from);
        let missing: i64 = self.corners().map(|(_, cut)| i64::from(cut.run) * i64::from(cut.rise)).sum();
        (2 * length * height - missing) * width / 2
    }

    /// Twice the `x` and `y` of the centre of the balance window, which makes them whole.
    pub fn doubled_centre(&self) -> [i64; 2] {
        let run = |corner: Corner| self.cuts[corner as usize].map_or(0, |cut| i64::from(cut.run));
        let shift = if self.centre_on_length { 0 } else { run(Corner::BottomLeft) - run(Corner::BottomRight) };
        [i64::from(self.size[0]) + shift, self.size[1].into()]
    }

    /// The range of `x` that the cuts leave to a box that reaches from height `bottom` to height `top`.
    pub(crate) fn x_span(&self, bottom: i32, top: i32) -> Span {
        let length = self.size[0] as i32;
        let mut span = Span { low: 0, high: length };
        for (corner, Cut { run, rise }) in self.corners() {
            let clearance = if corner.is_top() { self.size[2] as i32 - top } else { bottom };
            let inset = (u64::from(run) * (rise as i32 - clearance).max(0) as u64).div_ceil(rise.into()) as i32;
            if corner.is_right() {
                span.high = span.high.min(length - inset);
            } else {
                span.low = span.low.max(inset);
            }
        }
        span
    }

    /// The range of `y`, which no cut narrows.
    pub(crate) fn y_span(&self) -> Span {
        Span { low: 0, high: self.size[1] as i32 }
    }

    /// Whether a box of these extents lies within the shape at some height.
    pub(crate) fn has_room_for(&self, [length, width, height]: [i32; 3]) -> bool {
        let bottom_cuts = self.cuts[..2].iter().flatten();
        // Lifting a box above the bottom cuts gains it no more room.
        let highest_rise = bottom_cuts.map(|cut| cut.rise as i32).max().unwrap_or(0);
        let highest_bottom = highest_rise.min(self.size[2] as i32 - height);
        width <= self.size[1] as i32
            && length <= self.size[0] as i32
            && (0..=highest_bottom).any(|bottom| self.x_span(bottom, bottom + height).length() >= length)
    }
}
