//! A race's state in the user's units, for clients that pass it on as JSON.

use prepack_race::Standings;
use serde::Serialize;

use crate::io::numbers::Real;

/// The state of a race. It serialises as `seconds`, `objective`, `bound`, `winner` and `engines`, each of which has a
/// `name`, an `objective`, a `bound`, `core_seconds` and a `state`.
#[derive(Clone, Debug, Serialize)]
pub struct Progress {
    seconds: f64,
    objective: Option<Real>,
    bound: Option<Real>,
    winner: Option<String>,
    engines: Vec<EngineProgress>,
}

#[derive(Clone, Debug, Serialize)]
struct EngineProgress {
    name: String,
    objective: Option<Real>,
    bound: Option<Real>,
    core_seconds: f64,
    state: String,
}

impl Progress {
    /// Makes it from the fields of [`Event::Standings`](super::Event::Standings).
    pub fn of(standings: &Standings, scale: u64) -> Self {
        let real = |objective: Option<i64>| objective.map(|objective| Real::of(objective, scale));
        let engines = standings.engines.iter().map(|engine| EngineProgress {
            name: engine.name.clone(),
            objective: real(engine.objective),
            bound: real(engine.bound),
            core_seconds: engine.core_seconds,
            state: engine.ending.to_string(),
        });
        Self {
            seconds: standings.seconds,
            objective: real(standings.objective),
            bound: real(standings.bound),
            winner: standings.winner.clone(),
            engines: engines.collect(),
        }
    }
}
