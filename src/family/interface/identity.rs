//! What a family and its instances are called.

use prepack_race::Problem;

use crate::error::Error;
use crate::schema::ProblemKind;

/// The names that every job uses in its messages and files. A family implements it for its instance type.
pub(crate) trait Identity: Problem + Sized {
    const KIND: ProblemKind;
    /// The family's name, as in the `problem` field of a plan.
    const NAME: &'static str = Self::KIND.name();
    /// What the family calls its objective, such as "cost".
    const OBJECTIVE: &'static str;

    fn name(&self) -> &str;

    /// The instance's size, in a few words.
    fn outline(&self) -> String;

    /// What reports call this instance's objective, such as "expected cost".
    fn objective_name(&self) -> &'static str {
        Self::OBJECTIVE
    }

    /// The error for a `job`, such as "a sweep", that only pre-packs have.
    fn unsuited_to(job: &str) -> Error {
        Error::input(format!("{job} needs a prepack instance, not a {} one", Self::NAME))
    }
}
