//! What release 0.1 exported from its other crates. `scripts/check-release` checks each item, but cannot see whether
//! `prepack` still exports it. So this file must still compile, and is never edited.

#![allow(unused_imports, reason = "that the names resolve is the test")]

use prepack::{
    Context, Decimal, DecimalError, Domain, Ending, Engine, Entrant, Fault, Halt, InvalidInstance, Milestone,
    Objective, Outcome, Parallelism, Parameter, Problem, Race, Sense, SettingError, Settings, Standing, Standings,
    Status, StopHandle, StopReason, enable_worker_processes, start_workers_with,
};

mod retail {
    use prepack::retail::{
        Allocator, Definition, FixedPack, Instance, Item, Plan, Rule, Store, Uncertainty, engines, generate, limits,
    };
}

mod suitcase {
    use prepack::suitcase::{Definition, Instance, Item, Placement, Plan, engines, generate, limits};
}

mod cargo {
    use prepack::cargo::{
        BoxType, Container, Corner, Cut, Definition, Instance, Load, Placement, Plan, engines, generate, limits,
    };
}
