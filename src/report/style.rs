//! The colour, dashes and mark by which a reader knows one method in every figure, also in black and white.

use super::page::{Rgb, colour, palette_colour};

/// The order in which methods take the palette's colours. Red-orange is last, since a thin line of it looks orange.
const COLOURS: [usize; 12] = [0, 1, 2, 6, 4, 5, 8, 9, 10, 11, 7, 3];

/// The lengths of the strokes and the spaces of each kind of line, in points.
const DASHES: [&[u8]; 5] = [&[], &[6, 3], &[1, 2], &[6, 2, 1, 2], &[3, 3]];

/// A mark's outline as an SVG path around the origin, and its name in pgfplots. A name with a star is filled.
struct Mark {
    outline: &'static str,
    pgf_name: &'static str,
}

const CIRCLE: &str = "M-4,0a4,4 0 1,0 8,0a4,4 0 1,0 -8,0z";
const SQUARE: &str = "M-3.5,-3.5h7v7h-7z";
const TRIANGLE: &str = "M0,-5L4.5,3H-4.5z";
const DIAMOND: &str = "M0,-5L4,0L0,5L-4,0z";

const MARKS: [Mark; 7] = [
    Mark { outline: CIRCLE, pgf_name: "*" },
    Mark { outline: SQUARE, pgf_name: "square" },
    Mark { outline: TRIANGLE, pgf_name: "triangle*" },
    Mark { outline: CIRCLE, pgf_name: "o" },
    Mark { outline: DIAMOND, pgf_name: "diamond*" },
    Mark { outline: TRIANGLE, pgf_name: "triangle" },
    Mark { outline: SQUARE, pgf_name: "square*" },
];

/// About so many points of a line get a mark.
const MARKS_PER_LINE: usize = 6;

/// The style of the method at some index. The numbers of colours, dashes and marks share no factor, so the first 420
/// styles all differ.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    index: usize,
}

/// Which points of a line get a mark: the one at index `first`, and every `step`-th after it.
pub(crate) struct Marking {
    pub first: usize,
    pub step: usize,
}

impl Style {
    pub fn of(index: usize) -> Self {
        Self { index }
    }

    pub fn colour(self) -> Rgb {
        palette_colour(self.palette_index())
    }

    fn palette_index(self) -> usize {
        COLOURS[self.index % COLOURS.len()]
    }

    fn dashes(self) -> &'static [u8] {
        DASHES[self.index % DASHES.len()]
    }

    fn mark(self) -> &'static Mark {
        &MARKS[self.index % MARKS.len()]
    }

    /// The marks of a line of so many `points`. Styles begin at different points, so that lines that coincide all show.
    pub fn marking(self, points: usize) -> Marking {
        let step = points.div_ceil(MARKS_PER_LINE).max(1);
        Marking { first: self.index % step, step }
    }

    /// An SVG line through these pixels.
    pub fn svg_line(self, pixels: &[(i32, i32)]) -> String {
        let points: Vec<String> = pixels.iter().map(|(x, y)| format!("{x},{y}")).collect();
        let lengths: Vec<String> = self.dashes().iter().map(|&points| (1.5 * f64::from(points)).to_string()).collect();
        let dashes = if lengths.is_empty() { "none".to_owned() } else { lengths.join(" ") };
        format!(
            "<polyline fill=\"none\" stroke=\"{}\" stroke-width=\"1.8\" stroke-dasharray=\"{dashes}\" points=\"{}\"/>\n",
            colour(self.palette_index()),
            points.join(" ")
        )
    }

    /// An SVG mark at a pixel.
    pub fn svg_mark(self, (x, y): (i32, i32)) -> String {
        let Mark { outline, pgf_name } = self.mark();
        let stroke = colour(self.palette_index());
        let fill = if pgf_name.ends_with('*') { stroke.as_str() } else { "none" };
        format!(
            "<path transform=\"translate({x},{y})\" d=\"{outline}\" fill=\"{fill}\" stroke=\"{stroke}\" stroke-width=\"1.3\"/>\n"
        )
    }

    /// The LaTeX that defines the colour which the other LaTeX of this style names.
    pub fn latex_definition(self) -> String {
        let Rgb { red, green, blue } = self.colour();
        format!("\\definecolor{{{}}}{{RGB}}{{{red},{green},{blue}}}\n", self.latex_colour())
    }

    pub fn latex_colour(self) -> String {
        format!("prepack{}", self.index)
    }

    /// The options of pgfplots for a line.
    pub fn latex_line(self) -> String {
        let lengths = self.dashes().iter().zip(["on", "off"].iter().cycle());
        let pattern: Vec<String> = lengths.map(|(points, word)| format!("{word} {points}pt")).collect();
        let dashes =
            if pattern.is_empty() { "solid".to_owned() } else { format!("dash pattern={}", pattern.join(" ")) };
        format!("{}, thick, {dashes}, mark={}, mark options={{solid}}", self.latex_colour(), self.mark().pgf_name)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn a_dozen_styles_differ_in_colour_and_thirty_five_differ_without_it() {
        let colours: HashSet<String> = (0..12).map(|index| colour(Style::of(index).palette_index())).collect();
        let shapes: HashSet<_> = (0..35).map(Style::of).map(|style| (style.dashes(), style.mark().pgf_name)).collect();
        assert_eq!((colours.len(), shapes.len()), (12, 35));
    }

    #[test]
    fn only_one_of_the_first_seven_methods_is_orange() {
        let is_orange = |colour: &Rgb| colour.red > 200 && colour.blue < 60;
        assert_eq!((0..7).map(|index| Style::of(index).colour()).filter(is_orange).count(), 1);
    }
}
