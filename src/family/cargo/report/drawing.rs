//! Draws cargo loads as SVG: each in perspective, from the side and from above.

use maud::{Markup, html};
use prepack_cargo::{Container, Corner, Cut, Definition, Load, Placement};

use super::measures::centre_of_gravity;
use crate::io::text::printable;
use crate::report::page::colour;

/// The side of each view's square, in pixels.
const VIEW_SIZE: f64 = 340.0;

/// How much white is laid over a face, by the axis that it looks along, so that a box's faces differ.
const FACE_WHITENESS: [f64; 3] = [0.25, 0.5, 0.7];

/// A container's `x`, `y` and `z`, in millimetres.
type Point = [f64; 3];

/// A point as a view sees it, in millimetres.
struct Projected {
    right: f64,
    up: f64,
}

/// A position in a view's square, with `y` downward.
struct Pixel {
    x: f64,
    y: f64,
}

/// One of the six faces of a cuboid.
#[derive(Clone, Copy)]
struct Face {
    /// The axis that is constant over the face.
    axis: usize,
    /// Whether the face is at the high end of that axis.
    is_high: bool,
}

const RIGHT: Face = Face { axis: 0, is_high: true };
const FRONT: Face = Face { axis: 1, is_high: false };
const TOP: Face = Face { axis: 2, is_high: true };

struct Cuboid {
    min: Point,
    max: Point,
}

impl Cuboid {
    /// The corners of a face, in order round it.
    fn corners(&self, face: Face) -> [Point; 4] {
        let first_axis = (face.axis + 1) % 3;
        let second_axis = (face.axis + 2) % 3;
        let Self { min, max } = *self;
        [(min, min), (max, min), (max, max), (min, max)].map(|(first_end, second_end)| {
            let mut corner = if face.is_high { max } else { min };
            corner[first_axis] = first_end[first_axis];
            corner[second_axis] = second_end[second_axis];
            corner
        })
    }

    fn centre_of(&self, face: Face) -> Point {
        let [corner, _, opposite, _] = self.corners(face);
        [0, 1, 2].map(|axis| (corner[axis] + opposite[axis]) / 2.0)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum View {
    Oblique,
    Side,
    Above,
}

impl View {
    fn project(self, [x, y, z]: Point) -> Projected {
        match self {
            View::Oblique => Projected { right: x + 0.45 * y, up: z + 0.3 * y },
            View::Side => Projected { right: x, up: z },
            View::Above => Projected { right: x, up: y },
        }
    }

    /// The faces of a box that the view shows, in the order in which they are drawn.
    fn faces(self) -> &'static [Face] {
        match self {
            View::Oblique => &[RIGHT, TOP, FRONT],
            View::Side => &[FRONT],
            View::Above => &[TOP],
        }
    }

    /// The face that is parallel to the page.
    fn facing(self) -> Face {
        if self == View::Above { TOP } else { FRONT }
    }

    fn caption(self, container: &Container) -> &str {
        match self {
            View::Oblique => &container.name,
            View::Side => "from the side",
            View::Above => "from above",
        }
    }
}

/// A view that is scaled and centred to fit one container into its square.
struct Camera {
    view: View,
    pixels_per_millimetre: f64,
    projected_width: f64,
}

impl Camera {
    fn new(view: View, container: &Container) -> Self {
        let far_corner = view.project(container.size.map(f64::from));
        let pixels_per_millimetre = (VIEW_SIZE - 40.0) / far_corner.right.max(far_corner.up);
        Self { view, pixels_per_millimetre, projected_width: far_corner.right }
    }

    fn pixel(&self, point: Point) -> Pixel {
        let Projected { right, up } = self.view.project(point);
        let to_tenths = |pixels: f64| (pixels * 10.0).round() / 10.0;
        Pixel {
            x: to_tenths(VIEW_SIZE / 2.0 + (right - self.projected_width / 2.0) * self.pixels_per_millimetre),
            y: to_tenths(VIEW_SIZE - 25.0 - up * self.pixels_per_millimetre),
        }
    }

    /// The `points` attribute of a polygon or a polyline.
    fn points(&self, corners: &[Point]) -> String {
        corners.iter().map(|&corner| self.pixel(corner)).map(|Pixel { x, y }| format!("{x},{y} ")).collect()
    }
}

/// One image, with a row of three views for each load.
pub(crate) fn draw(definition: &Definition, loads: &[Load]) -> Markup {
    let width = 3.0 * VIEW_SIZE;
    let height = loads.len() as f64 * VIEW_SIZE;
    html! {
        svg xmlns="http://www.w3.org/2000/svg" width=(width) viewBox={ "0 0 " (width) " " (height) }
            font-family="sans-serif" font-size="11" text-anchor="middle" stroke-linejoin="round" {
            @for (row, load) in loads.iter().enumerate() {
                @for (column, view) in [View::Oblique, View::Side, View::Above].into_iter().enumerate() {
                    g transform={ "translate(" (column as f64 * VIEW_SIZE) " " (row as f64 * VIEW_SIZE) ")" } {
                        (draw_view(definition, load, view))
                    }
                }
            }
        }
    }
}

/// One view of a load: the container, the boxes, the balance window and the centre of gravity.
fn draw_view(definition: &Definition, load: &Load, view: View) -> Markup {
    let container = &definition.containers[load.container];
    let camera = Camera::new(view, container);
    let front_wall = cross_section(container, 0.0);
    let back_wall = cross_section(container, container.size[1].into());
    html! {
        g fill="none" stroke="#7a8494" {
            polygon points=(camera.points(&back_wall)) {}
            @for (&front, &back) in front_wall.iter().zip(&back_wall) {
                polyline points=(camera.points(&[front, back])) {}
            }
        }
        @for index in back_to_front(&load.boxes, view) {
            (draw_box(definition, &load.boxes[index], index + 1, &camera))
        }
        polygon points=(camera.points(&front_wall)) fill="none" stroke="#1c2430" {}
        @if view != View::Oblique {
            @let window = balance_window(container).corners(view.facing());
            polygon points=(camera.points(&window)) fill="none" stroke="#000" stroke-dasharray="4 3" {}
        }
        @if let Some(centre) = centre_of_gravity(definition, load) {
            @let Pixel { x, y } = camera.pixel(centre);
            circle cx=(x) cy=(y) r="5" fill="#000" stroke="#fff" stroke-width="2" {}
        }
        text x=(VIEW_SIZE / 2.0) y=(VIEW_SIZE - 8.0) fill="#556070" { (printable(view.caption(container))) }
    }
}

/// One box, labelled with its `number` in the loading sequence. A fragile box has a red outline.
fn draw_box(definition: &Definition, placement: &Placement, number: usize, camera: &Camera) -> Markup {
    let box_type = &definition.boxes[placement.kind];
    let cuboid = Cuboid { min: placement.min.map(f64::from), max: placement.max.map(f64::from) };
    let outline_colour = if box_type.fragile { "#d01818" } else { "#1c2430" };
    let outline_width = if box_type.fragile { 1.6 } else { 0.6 };
    let label = camera.pixel(cuboid.centre_of(camera.view.facing()));
    html! {
        g stroke=(outline_colour) stroke-width=(outline_width) {
            title { (number) ": " (printable(&box_type.name)) }
            @for &face in camera.view.faces() {
                @let points = camera.points(&cuboid.corners(face));
                polygon points=(points) fill=(colour(placement.kind)) {}
                polygon points=(points) fill="#fff" fill-opacity=(FACE_WHITENESS[face.axis]) {}
            }
        }
        text x=(label.x) y=(label.y + 4.0) { (number) }
    }
}

/// Where the centre of gravity may be, within the container's outer size.
fn balance_window(container: &Container) -> Cuboid {
    let [x, y] = container.doubled_centre().map(|doubled| doubled as f64 / 2.0);
    let [x_margin, y_margin, highest] = container.balance.map(f64::from);
    let clamped = |point: Point| [0, 1, 2].map(|axis| point[axis].clamp(0.0, container.size[axis].into()));
    Cuboid { min: clamped([x - x_margin, y - y_margin, 0.0]), max: clamped([x + x_margin, y + y_margin, highest]) }
}

/// The container's outline at this `y`, anticlockwise, with both ends of the cut at each corner.
fn cross_section(container: &Container, y: f64) -> Vec<Point> {
    let [length, _, height] = container.size.map(f64::from);
    let mut outline = Vec::new();
    for corner in Corner::ALL {
        let Cut { run, rise } = container.cuts[corner as usize].unwrap_or(Cut { run: 0, rise: 0 });
        let inward_from_corner = |along: f64, up: f64| {
            let x = if corner.is_right() { length - along } else { along };
            let z = if corner.is_top() { height - up } else { up };
            [x, y, z]
        };
        let on_side_wall = inward_from_corner(0.0, rise.into());
        let on_floor_or_roof = inward_from_corner(run.into(), 0.0);
        outline.extend(match corner {
            Corner::BottomLeft | Corner::TopRight => [on_side_wall, on_floor_or_roof],
            Corner::BottomRight | Corner::TopLeft => [on_floor_or_roof, on_side_wall],
        });
    }
    outline
}

/// The painter's algorithm: the boxes' indices, in an order in which each is drawn after those that it may hide.
fn back_to_front(boxes: &[Placement], view: View) -> Vec<usize> {
    let is_behind = |back: &Placement, front: &Placement| {
        view.faces().iter().any(|&Face { axis, is_high }| {
            if is_high { back.max[axis] <= front.min[axis] } else { back.min[axis] >= front.max[axis] }
        })
    };
    let may_hide =
        |front: usize, back: usize| is_behind(&boxes[back], &boxes[front]) && !is_behind(&boxes[front], &boxes[back]);
    // For each box, how many of the boxes that it may hide are still to be drawn.
    let mut waits_for: Vec<usize> =
        (0..boxes.len()).map(|front| (0..boxes.len()).filter(|&back| may_hide(front, back)).count()).collect();
    let mut undrawn: Vec<usize> = (0..boxes.len()).collect();
    let mut order = Vec::new();
    while let Some(position) = (0..undrawn.len()).min_by_key(|&position| waits_for[undrawn[position]]) {
        let drawn = undrawn.swap_remove(position);
        order.push(drawn);
        for &front in &undrawn {
            if may_hide(front, drawn) {
                waits_for[front] -= 1;
            }
        }
    }
    order
}
