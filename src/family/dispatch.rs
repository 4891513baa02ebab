//! Goes from a family as a value to the type that implements it.

/// Evaluates `$body` with `$family` as the type of the given `ProblemKind`.
macro_rules! with_family {
    ($kind:expr, $family:ident => $body:expr) => {
        match $kind {
            $crate::schema::ProblemKind::Prepack => {
                type $family = prepack_retail::Instance;
                $body
            }
            $crate::schema::ProblemKind::Season => {
                type $family = prepack_retail::season::Season;
                $body
            }
            $crate::schema::ProblemKind::Cargo => {
                type $family = prepack_cargo::Instance;
                $body
            }
            $crate::schema::ProblemKind::Suitcase => {
                type $family = prepack_suitcase::Instance;
                $body
            }
        }
    };
}
pub(crate) use with_family;
