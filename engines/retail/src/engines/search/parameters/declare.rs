//! The macro that declares a struct of parameters.

/// Declares a struct whose fields are written as `name: Type = default,` and implements `Default` for it.
macro_rules! parameters {
    ($(#[$doc:meta])* pub struct $name:ident { $($(#[$help:meta])* $field:ident: $type:ty = $default:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub(crate) struct $name {
            $($(#[$help])* pub $field: $type,)*
        }

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }
    };
}
pub(crate) use parameters;
