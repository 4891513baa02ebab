//! The operators, one to a module. CONTRIBUTING.md shows how to add one.

use super::operator::Operator;

/// Declares the module of each operator, and makes the list of them.
macro_rules! operators {
    ($(mod $module:ident: $operator:ident;)*) => {
        $(mod $module;)*

        /// Every operator with its default parameters, in the order of the list.
        pub(super) fn all() -> Vec<Box<dyn Operator>> {
            vec![$(Box::<$module::$operator>::default()),*]
        }
    };
}

// This order breaks ties in selection: of two tasks that are otherwise equal, as untried ones on the same subproblem
// are, the one whose operator is listed first runs first. Seeded runs depend on it, so add an operator at the end.
operators! {
    mod plates: Plates;
    mod pool: Pool;
    mod screen: Screen;
    mod subsets: Subsets;
    mod reshape: Reshape;
    mod balance: Balance;
    mod replace: Replace;
    mod polish: Polish;
    mod recount: Recount;
}
