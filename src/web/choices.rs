//! What the user has given and chosen, and the options that follow from it.

use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::planning::{self, ForecastOptions, Inspection, Instance, ProblemKind, ReadOptions, Source, printable};

/// The file to plan from. Each of the others is named for its option.
pub(super) const DEMAND: &str = "demand";
pub(super) const FILES: [&str; 5] = [DEMAND, "item_list", "stock", "packs", "settings"];

/// No choice names a path, so the page can reach no file that it was not given.
const READING: &str = "sheet style store_column style_column colour_column size_column quantity_column item_columns \
    ignore_columns decimal round encoding sum_repeats stores_across hidden date_order";
const FORECAST: &str = "forecast total";
const SETTINGS: &str = "capacities max_pack_types understock_cost overstock_cost overstock_limit handling_cost pack_type_cost \
    loose_cost max_types_per_store max_copies total_units mix_groups ship_without_demand";
const JOB: &str = "time_limit only_packs";

/// For a file that has none of its own.
const DEFAULTS: [(&str, &str); 5] = [
    ("capacities", "6, 8, 10, 12"),
    ("max_pack_types", "4"),
    ("understock_cost", "4"),
    ("overstock_cost", "1"),
    ("ship_without_demand", "true"),
];

fn is_among(name: &str, lists: &[&str]) -> bool {
    lists.iter().any(|list| list.split_whitespace().any(|own| own == name))
}

#[derive(Clone, Default)]
pub(super) struct Choices {
    /// Each with its name.
    pub files: BTreeMap<String, (String, Source)>,
    pub chosen: BTreeMap<String, String>,
    /// What holds where nothing is chosen, and whether it is our default and not the file's own.
    given: BTreeMap<String, (String, bool)>,
    is_dated: bool,
}

/// The file as it was understood, and as it was forecast if it is sales.
pub(super) struct Understanding {
    pub kind: ProblemKind,
    pub file: Inspection,
    pub forecast: Option<Result<Inspection>>,
}

impl Choices {
    /// Takes each value, or forgets the choice if there is none. Says whether the file must be read again.
    pub fn update(&mut self, changes: BTreeMap<String, Option<String>>) -> Result<bool> {
        if let Some(name) = changes.keys().find(|name| !is_among(name, &[READING, FORECAST, SETTINGS, JOB])) {
            return Err(Error::input(format!("there is no choice {name:?}")));
        }
        let rereads = changes.keys().any(|name| is_among(name, &[READING, FORECAST]));
        for (name, value) in changes {
            match value {
                Some(value) => self.chosen.insert(name, value),
                None => self.chosen.remove(&name),
            };
        }
        Ok(rereads)
    }

    pub fn put_file(&mut self, role: &str, file: Option<(String, Source)>) {
        match role {
            DEMAND => self.forget_reading(),
            "settings" if file.is_some() => self.chosen.retain(|name, _| !is_among(name, &[SETTINGS])),
            _ => {}
        }
        match file {
            Some(file) => self.files.insert(role.to_owned(), file),
            None => self.files.remove(role),
        };
    }

    pub fn forget_reading(&mut self) {
        self.chosen.retain(|name, _| !is_among(name, &[READING, FORECAST]));
    }

    /// Every value in force.
    pub fn values(&self) -> BTreeMap<&str, &str> {
        let given = self.given.iter().map(|(name, (value, _))| (name, value));
        let before_any_file = DEFAULTS.into_iter().filter(|_| self.given.is_empty());
        before_any_file.chain(given.chain(&self.chosen).map(|(name, value)| (name.as_str(), value.as_str()))).collect()
    }

    fn is_on(&self, name: &str) -> bool {
        self.chosen.get(name).is_none_or(|value| value != "false")
    }

    pub fn allocates(&self) -> bool {
        self.files.contains_key("packs") && self.is_on("only_packs")
    }

    pub fn number<T: std::str::FromStr>(&self, name: &str) -> Result<Option<T>> {
        let parse = |text: &String| {
            text.trim().parse().map_err(|_| Error::input(format!("{name}: `{text}` is not a number that it can take")))
        };
        self.chosen.get(name).map(parse).transpose()
    }

    /// With the choices in these lists, the defaults if asked, and every file but `without`.
    fn options(&self, lists: &[&str], with_defaults: bool, without: &str) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        let defaults =
            self.given.iter().filter(|(_, given)| given.1 && with_defaults).map(|(name, given)| (name, &given.0));
        let chosen = self.chosen.iter().filter(|(name, value)| is_among(name, lists) && !value.is_empty());
        defaults.chain(chosen).try_for_each(|(name, value)| options.set(name, value))?;
        let others = self.files.iter().filter(|(role, _)| ![DEMAND, without].contains(&role.as_str()));
        others.into_iter().try_for_each(|(role, file)| options.attach(role, file.1.clone()))?;
        Ok(options)
    }

    fn demand(&self) -> Result<&Source> {
        self.files.get(DEMAND).map(|file| &file.1).ok_or_else(|| Error::input("there is no file to plan from"))
    }

    fn forecast(&self, options: &ReadOptions) -> Result<planning::Forecast> {
        planning::forecast(
            self.demand()?,
            options,
            &ForecastOptions { total: self.number("total")?, ..ForecastOptions::default() },
        )
    }

    pub fn understand(&mut self) -> Result<Understanding> {
        // Dated stock suits a forecast only, so it waits until the file is known to be none.
        let options = self.options(&[READING], false, "stock")?;
        let (kind, mut file) =
            (planning::recognise(self.demand()?, &options), planning::inspect(self.demand()?, &options)?);
        if file.styles.len() > 1 && !self.chosen.contains_key("style") {
            self.chosen.insert("style".to_owned(), file.styles.swap_remove(0));
            return self.understand();
        }
        let has_none = kind == ProblemKind::Prepack && file.settings.values().all(Option::is_none);
        let defaults = DEFAULTS.iter().filter(|own| has_none || file.settings.get(own.0) == Some(&None));
        let own = file.settings.iter().filter_map(|(name, value)| Some((name.clone(), (value.clone()?, false))));
        self.given = defaults.map(|&(name, value)| (name.to_owned(), (value.to_owned(), true))).chain(own).collect();
        self.is_dated = file.is_dated;
        let forecast = |options: ReadOptions| Ok(self.forecast(&options)?.inspection().clone());
        let forecast = (self.is_dated && self.is_on("forecast"))
            .then(|| self.options(&[READING], true, "packs").and_then(forecast));
        if forecast.is_none() && self.files.contains_key("stock") {
            file = planning::inspect(self.demand()?, &self.options(&[READING], false, "")?)?;
        }
        Ok(Understanding { kind, file, forecast })
    }

    pub fn instance(&self) -> Result<Instance> {
        let mut options = self.options(&[READING, SETTINGS], true, "")?;
        match (self.is_dated && self.is_on("forecast"), self.allocates()) {
            (true, allocates) => {
                // An allocation then keeps to as many types as there are given packs.
                options.max_pack_types =
                    allocates.then_some(prepack_retail::limits::PACK_TYPES as u32).or(options.max_pack_types);
                self.forecast(&options)?.instance()
            }
            (false, true) => planning::read_for_allocation(self.demand()?, None, &options),
            (false, false) => planning::read(self.demand()?, &options),
        }
    }

    /// For the command line. How the file was read has flags but no settings, so it goes into comments.
    pub fn settings_file(&self) -> Result<String> {
        let reading = self.chosen.iter().filter(|(name, value)| is_among(name, &[READING]) && !value.is_empty());
        let comments = reading.map(|(name, value)| {
            let value = serde_json::from_str::<Vec<String>>(value).map_or(value.clone(), |names| names.join(","));
            let value = if value == "true" { String::new() } else { format!(" {value:?}") };
            format!("# Read the file with --{}{}\n", name.replace('_', "-"), printable(&value))
        });
        Ok(comments.collect::<String>() + &planning::settings_file(&self.options(&[SETTINGS], true, "")?)?)
    }
}
