//! What release c1e5cb4 added to the exports from its other crates. `scripts/check-release` checks each item, but cannot
//! see whether `prepack` still exports it. So this file must compile and pass as it is, and is never edited.

use std::time::Duration;

use prepack::retail::{Definition, Instance, Item, Store};
use prepack::season::{Season, SeasonPlan, engines};
use prepack::{Decimal, Entrant, InvalidInstance, Race, Status};

fn style(name: &str, demand: [u32; 2]) -> Result<Instance, InvalidInstance> {
    let mut definition = Definition::default();
    definition.name = name.to_owned();
    definition.max_pack_types = 1;
    definition.capacities = vec![3];
    definition.understock_cost = 10.into();
    definition.overstock_cost = 1.into();
    definition.unit_cost = Some(5.into());
    for size in ["S", "M"] {
        let mut item = Item::new(size);
        item.size = Some(size.to_owned());
        definition.items.push(item);
    }
    definition.stores = vec![Store::new("Leeds", demand)];
    Instance::new(definition)
}

#[test]
fn a_season_is_built_and_raced() -> Result<(), InvalidInstance> {
    Season::check_size(2, 4)?;
    let budget = Decimal::from(75);
    let styles = vec![style("Tee", [2, 4])?, style("Polo", [3, 6])?];
    let season = Season::new("Spring", styles)?.with_budget(Some(budget)).with_shared_packs(Some(1))?;
    assert_eq!(season.name(), "Spring");
    assert_eq!(season.styles().len(), 2);
    assert_eq!(season.budget(), Some(budget));
    assert_eq!(season.shared_packs(), Some(1));

    let entrants: Vec<Entrant<Season>> = engines();
    let outcome = Race::new(season, entrants).time_limit(Duration::from_secs(60)).run();
    assert_eq!(outcome.status, Status::Optimal);
    let plan = SeasonPlan::new(outcome.plan.unwrap().styles.clone());
    assert_eq!(plan.styles.len(), 2);
    for style_plan in &plan.styles {
        assert_eq!(style_plan.packs, [[1, 2]]);
    }
    Ok(())
}
