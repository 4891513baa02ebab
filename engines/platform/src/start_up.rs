//! A hook that runs before `main`, by which any executable that links this library can also serve as its worker.
//!
//! Only Linux has one so far. It is an entry in the executable's list of initialisers, as a C++ global's constructor
//! is.

#![allow(unsafe_code, reason = "the process boundary")]

use std::ffi::{c_char, c_int};

/// An entry in an executable's list of initialisers. Its arguments are `argc`, `argv` and `envp`.
pub type Initialiser = extern "C" fn(c_int, *const *const c_char, *const *const c_char);

/// Defines `$name`, an [`Initialiser`] that calls `$hook` when the executable starts.
///
/// The hook is given a function that runs the later initialisers. A hook that never returns must call that function
/// before it uses C++ code, whose globals are not constructed yet. The hook is not called in a shared library.
#[macro_export]
macro_rules! before_main {
    ($name:ident => $hook:path) => {
        #[allow(unsafe_code, reason = "the process boundary")]
        #[used]
        // SAFETY: the section holds pointers of this type. The number puts it just after the standard library's own.
        #[cfg_attr(target_os = "linux", unsafe(link_section = ".init_array.00101"))]
        static $name: $crate::start_up::Initialiser = {
            extern "C" fn entry(
                argc: std::ffi::c_int,
                argv: *const *const std::ffi::c_char,
                envp: *const *const std::ffi::c_char,
            ) {
                if let Some(later) = $crate::start_up::initialisers_after(&$name) {
                    $hook(&|| later.iter().for_each(|initialiser| initialiser(argc, argv, envp)));
                }
            }
            entry
        };
    };
}

/// The executable's initialisers after `entry`; none if `entry` is not among them, so that starting it would not call
/// the hook.
pub fn initialisers_after(entry: &'static Initialiser) -> Option<&'static [Initialiser]> {
    let initialisers = initialisers();
    let place = initialisers.iter().position(|other| std::ptr::eq(other, entry))?;
    Some(&initialisers[place + 1..])
}

/// Whether `entry` is known to be in a shared library, so that the executable is another's program.
pub fn is_in_library(entry: &'static Initialiser) -> bool {
    !initialisers().is_empty() && initialisers_after(entry).is_none()
}

#[cfg(not(target_os = "linux"))]
fn initialisers() -> &'static [Initialiser] {
    &[]
}

/// The executable's initialisers, which its ELF dynamic section points to.
#[cfg(target_os = "linux")]
fn initialisers() -> &'static [Initialiser] {
    use std::ffi::c_void;

    use nix::libc::{PT_DYNAMIC, dl_iterate_phdr, dl_phdr_info};

    const DT_NULL: usize = 0;
    const DT_INIT_ARRAY: usize = 25;
    const DT_INIT_ARRAYSZ: usize = 27;

    /// An entry of the dynamic section.
    #[derive(Clone, Copy)]
    #[repr(C)]
    struct Tagged {
        tag: usize,
        value: usize,
    }

    /// Writes the initialisers of a loaded `object` to `found`.
    unsafe extern "C" fn visit(object: *mut dl_phdr_info, _: usize, found: *mut c_void) -> c_int {
        // SAFETY: the loader describes a loaded object, whose headers and dynamic section stay mapped. The section is a
        // list of tags with values, which ends at `DT_NULL`. `found` is the pointer that is passed below.
        unsafe {
            let base = (*object).dlpi_addr as usize;
            let headers = std::slice::from_raw_parts((*object).dlpi_phdr, (*object).dlpi_phnum.into());
            if let Some(dynamic) = headers.iter().find(|header| header.p_type == PT_DYNAMIC) {
                let first = (base + dynamic.p_vaddr as usize) as *const Tagged;
                let section = (0..).map(|index| *first.add(index)).take_while(|tagged| tagged.tag != DT_NULL);
                let value_of = |tag: usize| section.clone().find(|tagged| tagged.tag == tag).map(|tagged| tagged.value);
                if let Some(offset) = value_of(DT_INIT_ARRAY)
                    && let Some(bytes) = value_of(DT_INIT_ARRAYSZ)
                {
                    let start = (base + offset) as *const Initialiser;
                    *found.cast() = std::slice::from_raw_parts(start, bytes / size_of::<Initialiser>());
                }
            }
        }
        // The executable comes first, so the other objects are not visited.
        1
    }

    let mut found: &'static [Initialiser] = &[];
    // SAFETY: `visit` writes a slice of this type, and only during the call.
    unsafe { dl_iterate_phdr(Some(visit), (&raw mut found).cast()) };
    found
}
