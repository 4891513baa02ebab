//! The tables of a cargo plan.

use prepack_cargo::{Definition, Load};

use super::measures::{centre_of_gravity, fill, weight};
use crate::report::table::{Cell, Table, row};

/// A row for each container, with how full it is and where its centre of gravity lies.
pub(crate) fn containers(definition: &Definition, loads: &[Load]) -> Table {
    let headers = ["container", "type", "boxes", "filled, %", "weight", "centre x", "centre y", "centre z"];
    let mut table = Table::new("Containers", headers);
    for (number, load) in (1_usize..).zip(loads) {
        let name = &definition.containers[load.container].name;
        let filled = Cell::Rounded(fill(definition, load), 1);
        let centre = centre_of_gravity(definition, load);
        let [x, y, z] = [0, 1, 2].map(|axis| centre.map(|centre| Cell::Rounded(centre[axis], 0)));
        table.push(row![number, name, load.boxes.len(), filled, weight(definition, load), x, y, z]);
    }
    table
}

/// A row for each box, in the order of loading. The containers are numbered from `first_number`.
pub(crate) fn loading_sequence(definition: &Definition, loads: &[Load], first_number: usize) -> Table {
    let headers = ["container", "step", "box", "x", "y", "z", "to x", "to y", "to z", "weight", "fragile"];
    let mut table = Table::new("Loading sequence", headers);
    for (number, load) in (first_number..).zip(loads) {
        for (step, placement) in (1_usize..).zip(&load.boxes) {
            let kind = &definition.boxes[placement.kind];
            let [x, y, z] = placement.min;
            let [to_x, to_y, to_z] = placement.max;
            let fragile = kind.fragile.then_some("yes");
            table.push(row![number, step, &kind.name, x, y, z, to_x, to_y, to_z, kind.weight.to_f64(), fragile]);
        }
    }
    table
}
