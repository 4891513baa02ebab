//! Boxes and containers from spreadsheets: with headers, or the authors' files, which have none.

use prepack_cargo::{BoxType, Container, Corner, Cut};
use prepack_race::Decimal;

use crate::error::{Notes, Result};
use crate::io::sheet::{Header, Quantities, Records, Role, Row, Sheet, SheetOptions};
use crate::io::source::Source;

const SIDES: [&[&str]; 3] = [&["length", "l"], &["width", "w", "breadth"], &["height", "h"]];
const NAME: &[&str] = &["name", "box", "container", "uld", "id", "item", "sku", "description"];

/// The fields in a row of the authors' boxes, with and without the unused last one, and in a row of their containers.
const BOX_FIELDS: [usize; 2] = [8, 9];
const CONTAINER_FIELDS: usize = 22;

fn is_headed(sheet: &Sheet) -> bool {
    let has = |row: Row<'_>, words| Role::of(words).find(row).is_some();
    // With two sides spelled out, the third is more likely mistyped than the sheet is of another kind.
    let has_two = |row: Row<'_>| has(row, &["length"]) && has(row, &["width", "height"]);
    Header::find(sheet, |row| has_two(row) || SIDES.iter().all(|&words| has(row, words))).is_some()
}

/// The columns of the three sides.
fn side_columns(records: &mut Records<'_>) -> Result<[u32; 3]> {
    let sides = [records.required(SIDES[0])?, records.required(SIDES[1])?, records.required(SIDES[2])?];
    // Beside a side in centimetres, one without a unit could be either.
    records.check_units(&sides, |a, b| a.is_some() == b.is_some() || a.or(b) == Some("mm"))?;
    if let Some(column) = records.optional(&["unit", "uom", "dimensionunit"])? {
        let is_other =
            |text: &str| ["cm", "m", "in", "inch", "inches", "ft", "lb", "lbs"].contains(&text.to_lowercase().as_str());
        if let Some(cell) = records.rows.iter().filter_map(|row| row.get(column)).find(|cell| is_other(cell.text)) {
            let cause = "a column of units is not read; remove it, and put units in the headers, as in \"Length (cm)\"";
            return Err(records.header.sheet.error_at(cell.row, cell.column, cause));
        }
    }
    Ok(sides)
}

/// The rows of a file without headers, from the first that is all numbers.
fn bare_rows(sheet: &Sheet) -> impl Iterator<Item = Row<'_>> {
    (0..sheet.len()).map(|index| sheet.row(index)).skip_while(|row| row.cells().len() < 3)
}

pub(in crate::family) fn holds_boxes(sheet: &Sheet) -> bool {
    is_headed(sheet)
        || bare_rows(sheet).next().is_some_and(|row| {
            let has_flags = row.cells().skip(4).all(|cell| ["0", "1"].contains(&cell.text));
            let sides = row.cells().take(3).filter(|&cell| Quantities::is_number(cell)).count();
            BOX_FIELDS.contains(&row.cells().len()) && sides + usize::from(has_flags) >= 3
        })
}

/// A file without headers, as records whose columns are known by position.
fn bare<'a>(sheet: &'a Sheet, fields: &[usize], options: &SheetOptions, notes: &mut Notes) -> Result<Records<'a>> {
    let rows: Vec<Row<'a>> = bare_rows(sheet).collect();
    let layout =
        format!("{} numbers to a row, or a header row with length, width and height", fields[fields.len() - 1]);
    match rows.iter().find(|row| !fields.contains(&row.cells().len())) {
        Some(row) => {
            Err(sheet.error(format!("row {}: there are {} values; expected {layout}", row.number, row.cells().len())))
        }
        None => Records::bare(sheet, rows, options, notes).ok_or_else(|| sheet.error(format!("expected {layout}"))),
    }
}

/// What a column's numbers are multiplied by, going by the unit in its header.
fn factor(records: &Records<'_>, column: u32, units: &[(&str, f64)]) -> Result<f64> {
    let Some(unit) = records.unit(column) else { return Ok(1.0) };
    let known = units.iter().map(|unit| unit.0).collect::<Vec<_>>().join(", ");
    let unknown = || {
        records.header.sheet.error_at(
            records.header.row.number,
            column,
            format!("the unit {unit:?} is not one of {known}"),
        )
    };
    units.iter().find(|known| known.0 == unit).map(|known| known.1).ok_or_else(unknown)
}

fn millimetres(records: &Records<'_>, row: Row<'_>, column: u32, least: u32) -> Result<u32> {
    records.whole(row, column, factor(records, column, &[("mm", 1.0), ("cm", 10.0), ("m", 1_000.0)])?, least)
}

fn size(records: &Records<'_>, row: Row<'_>, columns: [u32; 3], least: u32) -> Result<[u32; 3]> {
    let [a, b, c] = columns.map(|column| millimetres(records, row, column, least));
    Ok([a?, b?, c?])
}

fn kilograms(records: &Records<'_>, row: Row<'_>, column: u32) -> Result<Decimal> {
    let weight =
        records.number(row, column)?.to_f64() * factor(records, column, &[("kg", 1.0), ("g", 1e-3), ("t", 1e3)])?;
    Decimal::try_from(weight).map_err(|cause| records.header.sheet.error_at(row.number, column, cause))
}

/// None for a blank cell or an absent column.
fn flag(records: &Records<'_>, row: Row<'_>, column: Option<u32>) -> Result<Option<bool>> {
    let Some(cell) = column.and_then(|column| row.get(column)) else { return Ok(None) };
    match cell.text.to_lowercase().as_str() {
        "1" | "1.0" | "1,0" | "1.00" | "1,00" | "yes" | "y" | "true" | "x" => Ok(Some(true)),
        "0" | "0.0" | "0,0" | "0.00" | "0,00" | "no" | "n" | "false" | "-" => Ok(Some(false)),
        _ => Err(records.header.sheet.error_at(
            cell.row,
            cell.column,
            format!("{:?} is neither yes (1) nor no (0)", cell.text),
        )),
    }
}

pub(super) fn boxes(source: &Source, options: &SheetOptions, notes: &mut Notes) -> Result<Vec<BoxType>> {
    let sheet = Sheet::read(source, options, holds_boxes, notes)?;
    let (records, sides, weight, upright, [name, fragile, quantity, this_way_up]);
    let mut stackable = None;
    if is_headed(&sheet) {
        let mut headed = Records::new(&sheet, Role::of(SIDES[0]), options, notes)?;
        sides = side_columns(&mut headed)?;
        weight = headed.required(&["weight", "mass", "kg", "grossweight"])?;
        upright = [
            headed.optional(&["lplus", "lengthup"])?,
            headed.optional(&["wplus", "widthup"])?,
            headed.optional(&["hplus", "heightup"])?,
        ];
        (name, fragile) =
            (headed.optional(NAME)?, headed.optional(&["fragile", "fragil", "nonstackable", "donotstack"])?);
        stackable = headed.optional(&["stackable"])?;
        (quantity, this_way_up) = (
            headed.optional(&["quantity", "qty", "count", "copies", "pieces", "pcs", "amount"])?,
            headed.optional(&["thiswayup", "thissideup", "upright"])?,
        );
        headed.note_unused(notes);
        records = headed;
    } else {
        records = bare(&sheet, &BOX_FIELDS, options, notes)?;
        (sides, weight, upright, [name, fragile, quantity, this_way_up]) =
            ([0, 1, 2], 3, [4, 5, 6].map(Some), [None, Some(7), None, None]);
    }
    let kind = |(index, &row): (usize, &Row<'_>)| {
        let name = records.name(row, name)?.unwrap_or_else(|| format!("box-{index}"));
        let mut kind = BoxType::new(name, size(&records, row, sides, 1)?, kilograms(&records, row, weight)?);
        let turns = flag(&records, row, this_way_up)? != Some(true);
        for (side, default) in [turns, turns, true].into_iter().enumerate() {
            kind.upright[side] = flag(&records, row, upright[side])?.unwrap_or(default);
        }
        kind.fragile = flag(&records, row, fragile)? == Some(true) || flag(&records, row, stackable)? == Some(false);
        kind.quantity = records.count(row, quantity)?.unwrap_or(1);
        Ok(kind)
    };
    records.rows.iter().enumerate().map(kind).collect()
}

pub(super) fn containers(source: &Source, options: &SheetOptions, notes: &mut Notes) -> Result<Vec<Container>> {
    let sheet = Sheet::read(source, options, is_headed, notes)?;
    if !is_headed(&sheet) {
        let records = bare(&sheet, &[CONTAINER_FIELDS], options, notes)?;
        let mut containers =
            records.rows.iter().map(|&row| authors_container(&records, row)).collect::<Result<Vec<_>>>()?;
        let standard = Container::standard();
        for index in 0..containers.len() {
            let same = standard
                .iter()
                .find(|known| (known.size, known.cuts) == (containers[index].size, containers[index].cuts));
            let unused = same.filter(|known| containers.iter().all(|other| other.name != known.name));
            containers[index].name = unused.map_or(format!("type-{index}"), |known| known.name.clone());
        }
        return Ok(containers);
    }
    let mut records = Records::new(&sheet, Role::of(SIDES[0]), options, notes)?;
    let sides = side_columns(&mut records)?;
    let (name, weight) =
        (records.optional(NAME)?, records.required(&["maxweight", "weightlimit", "maxkg", "payload", "capacity"])?);
    let (cost, count) =
        (records.optional(&["cost", "price"])?, records.optional(&["count", "quantity", "qty", "available"])?);
    let balance = [
        records.optional(&["balancelength"])?,
        records.optional(&["balancewidth"])?,
        records.optional(&["balanceheight"])?,
    ];
    const CUTS: [&[&str]; 8] = [
        &["bottomleftrun"],
        &["bottomleftrise"],
        &["bottomrightrun"],
        &["bottomrightrise"],
        &["toprightrun"],
        &["toprightrise"],
        &["topleftrun"],
        &["topleftrise"],
    ];
    let cuts = CUTS.into_iter().map(|words| records.optional(words)).collect::<Result<Vec<_>>>()?;
    records.note_unused(notes);
    let container = |(index, &row): (usize, &Row<'_>)| {
        let length = |column: Option<u32>| {
            column
                .filter(|&column| row.get(column).is_some())
                .map(|column| millimetres(&records, row, column, 0))
                .transpose()
        };
        let name = records.name(row, name)?.unwrap_or_else(|| format!("type-{index}"));
        let mut container = Container::new(name, size(&records, row, sides, 1)?, kilograms(&records, row, weight)?);
        (container.cost, container.count) = (records.maybe(row, cost)?, records.count(row, count)?);
        for (limit, column) in container.balance.iter_mut().zip(balance) {
            *limit = length(column)?.unwrap_or(*limit);
        }
        for (cut, columns) in container.cuts.iter_mut().zip(cuts.chunks(2)) {
            *cut = Some(Cut { run: length(columns[0])?.unwrap_or(0), rise: length(columns[1])?.unwrap_or(0) })
                .filter(|cut| cut.run > 0 || cut.rise > 0);
        }
        Ok(container)
    };
    records.rows.iter().enumerate().map(container).collect()
}

/// `L;W;H;max kg;nominal m3;alphaL;alphaW;alphaH;`, four lines `a;b;c` for `a z + b x = c`, then `exact mm3;id`.
fn authors_container(records: &Records<'_>, row: Row<'_>) -> Result<Container> {
    let mut container = Container::new("", size(records, row, [0, 1, 2], 1)?, kilograms(records, row, 3)?);
    container.balance = size(records, row, [5, 6, 7], 0)?;
    for (corner, first) in Corner::ALL.into_iter().zip((8..).step_by(3)) {
        let (a, b, c) = (records.real(row, first)?, records.real(row, first + 1)?, records.real(row, first + 2)?);
        let end = |axis: usize, far: bool| if far { f64::from(container.size[axis]) } else { 0.0 };
        let (x, z) = (end(0, corner.is_right()), end(2, corner.is_top()));
        let inward = |distance: f64, far: bool| {
            Some(if far { -distance } else { distance }).filter(|d| d.fract() == 0.0 && (1.0..1e9).contains(d))
        };
        let extents = inward((c - a * z) / b - x, corner.is_right()).zip(inward((c - b * x) / a - z, corner.is_top()));
        container.cuts[corner as usize] = extents.map(|(run, rise)| Cut { run: run as u32, rise: rise as u32 });
        if extents.is_none() && [a, b, c] != [0.0; 3] {
            return Err(records.header.sheet.error_at(
                row.number,
                first,
                "this line does not cut off its corner at whole millimetres",
            ));
        }
    }
    let (stated, sane) =
        (records.real(row, 20)?, container.size.iter().all(|&side| side <= prepack_cargo::limits::LENGTH));
    if sane && (stated - container.volume() as f64).abs() > 1.0 {
        return Err(records.header.sheet.error_at(
            row.number,
            20,
            format!("the volume is given as {stated}, but the shape has {}", container.volume()),
        ));
    }
    Ok(container)
}
