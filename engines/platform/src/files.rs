//! How files differ between systems: permissions, durability, paths that name an open stream, and Windows's locks and
//! reserved names.

use std::fs::{File, Permissions};
use std::io;
use std::path::{Path, PathBuf};

// Windows's error codes.
const ACCESS_DENIED: i32 = 5;
const SHARING_VIOLATION: i32 = 32;
const LOCK_VIOLATION: i32 = 33;

/// Lets everyone run a script, where files have such a permission.
pub fn make_executable(path: &Path) -> io::Result<()> {
    match mode(0o755) {
        Some(permissions) => std::fs::set_permissions(path, permissions),
        None => Ok(()),
    }
}

/// The executable that a command's first word names: by its path if it has a folder, and else on the `PATH`.
pub fn find_executable(name: &str) -> Option<PathBuf> {
    let mut candidates = Vec::new();
    if name.contains(std::path::is_separator) {
        candidates.push(PathBuf::from(name));
    } else {
        let folders = std::env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into());
        candidates.extend(std::env::split_paths(&folders).map(|folder| folder.join(name)));
    }
    let with_suffix = |path: &Path| {
        let mut name = path.as_os_str().to_owned();
        name.push(std::env::consts::EXE_SUFFIX);
        PathBuf::from(name)
    };
    candidates.into_iter().flat_map(|path| [with_suffix(&path), path]).find(|path| is_executable(path))
}

fn is_executable(path: &Path) -> bool {
    #[cfg(unix)]
    return path.is_file() && nix::unistd::access(path, nix::unistd::AccessFlags::X_OK).is_ok();
    #[cfg(not(unix))]
    path.is_file()
}

/// The permissions with these Unix mode bits, on a system that has them.
#[cfg(unix)]
fn mode(bits: u32) -> Option<Permissions> {
    Some(std::os::unix::fs::PermissionsExt::from_mode(bits))
}

#[cfg(not(unix))]
fn mode(_: u32) -> Option<Permissions> {
    None
}

/// Makes the folder's entries outlive a power cut, where the system and the filesystem can.
pub fn sync_folder(folder: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => Ok(()),
        synced => synced,
    }
}

/// Whether the path itself, without following it, names a descriptor of a process, as `/dev/fd/1` does.
pub fn is_descriptor(path: &Path) -> bool {
    let Some(folder) = real_folder_of(path) else { return false };
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// The folder that the path is in, with links resolved.
fn real_folder_of(path: &Path) -> Option<PathBuf> {
    path.parent()?.canonicalize().ok()
}

/// Opens a path that [names a descriptor](is_descriptor), to write after what has been written to it.
pub fn open_descriptor(path: &Path) -> io::Result<File> {
    #[cfg(unix)]
    if real_folder_of(path) == Path::new("/dev/fd").canonicalize().ok() {
        use std::os::fd::AsFd;
        // Opening a stream by name would give a separate position in it, which later output would write over.
        match path.file_name().and_then(|name| name.to_str()) {
            Some("1") => return io::stdout().as_fd().try_clone_to_owned().map(File::from),
            Some("2") => return io::stderr().as_fd().try_clone_to_owned().map(File::from),
            _ => {}
        }
    }
    File::options().append(true).open(path)
}

/// A word that tells this user's files from others' in a shared temporary folder.
pub fn user_tag() -> String {
    #[cfg(unix)]
    return nix::unistd::getuid().to_string();
    #[cfg(not(unix))]
    "user".to_owned()
}

/// Whether another program, such as Excel, has the file open and keeps it from being replaced. Only Windows allows
/// that.
pub fn is_held_open(path: &Path) -> bool {
    #[cfg(windows)]
    let opened = {
        const DELETE: u32 = 0x1_0000;
        std::os::windows::fs::OpenOptionsExt::access_mode(&mut File::options(), DELETE).open(path).map(drop)
    };
    #[cfg(not(windows))]
    let opened = path.try_exists().map(drop);
    cfg!(windows) && opened.is_err_and(|error| error.raw_os_error() == Some(SHARING_VIOLATION))
}

/// Whether a failure to replace a file may be over in a moment. On Windows, a virus scanner or an indexer that has
/// either file open causes a denial of access, or a violation of its sharing or its lock.
pub fn may_pass(error: &io::Error) -> bool {
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION))
}

/// Whether a file of this name would be taken for a device, as `CON` and `aux.json` are on Windows.
pub fn is_reserved_name(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let is_port = stem.strip_suffix(|c: char| c.is_ascii_digit()).is_some_and(|kind| ["COM", "LPT"].contains(&kind));
    cfg!(windows) && (is_port || ["CON", "PRN", "AUX", "NUL"].contains(&stem.as_str()))
}
