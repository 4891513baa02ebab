//! Child processes on Windows: starting, pausing and killing them, and setting one up as a worker.

#![allow(unsafe_code, reason = "the process boundary")]

use std::io::{self, Write};
use std::os::windows::io::{AsHandle, AsRawHandle, RawHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::OnceLock;

use windows_sys::Win32::System::Console::GetConsoleProcessList;
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation, SetInformationJobObject,
};
use windows_sys::Win32::System::Threading::{CREATE_NEW_PROCESS_GROUP, GetCurrentProcess, TerminateProcess};

/// Added to a worker's memory limit, to cover what it has committed before it solves anything.
const MEMORY_SLACK: u64 = 256 << 20;

// These two calls are undocumented, but the documented ones pause only a thread at a time.
#[link(name = "ntdll", kind = "raw-dylib")]
unsafe extern "system" {
    pub(super) fn NtSuspendProcess(process: RawHandle) -> i32;
    pub(super) fn NtResumeProcess(process: RawHandle) -> i32;
}

/// A job object, which limits the processes in it. Dropping it leaves its handle open.
pub(super) struct Job(pub usize);

impl Job {
    /// A job with the limits that `flags` turn on. `memory_limit` is in bytes for each process.
    pub fn new(flags: u32, memory_limit: u64) -> Self {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
        limits.BasicLimitInformation.LimitFlags = flags;
        limits.ProcessMemoryLimit = memory_limit.try_into().unwrap_or(usize::MAX);
        // SAFETY: null asks for the defaults, and the pointer and size are those of `limits`. With a null handle, as
        // after a failure, later calls only fail too.
        unsafe {
            let job = CreateJobObjectW(std::ptr::null(), std::ptr::null());
            SetInformationJobObject(
                job,
                JobObjectExtendedLimitInformation,
                (&raw const limits).cast(),
                size_of_val(&limits) as u32,
            );
            Self(job as usize)
        }
    }

    pub fn add(&self, process: RawHandle) {
        // SAFETY: both are handles, and neither is closed during the call.
        unsafe { AssignProcessToJobObject(self.0 as RawHandle, process) };
    }
}

/// A command that starts the running executable again.
pub fn own_command(_name: &str) -> io::Result<Command> {
    std::env::current_exe().map(Command::new)
}

/// Starts a worker, which Ctrl-C does not reach. It dies with this process, however that ends.
pub fn spawn_worker(command: &mut Command) -> io::Result<Child> {
    static CHILDREN: OnceLock<Job> = OnceLock::new();
    let child = command.creation_flags(CREATE_NEW_PROCESS_GROUP).spawn()?;
    CHILDREN.get_or_init(|| Job::new(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, 0)).add(child.as_raw_handle());
    Ok(child)
}

/// Whether this process has a console to itself, as it has when it is started from Explorer.
pub fn was_double_clicked() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the buffer has room for the count that is given.
    unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) <= 1 }
}

/// The two ends of a child's standard input.
pub fn input_channel() -> io::Result<(Box<dyn Write + Send>, Stdio)> {
    let (theirs, ours) = io::pipe()?;
    Ok((Box::new(ours), theirs.into()))
}

/// Stops or continues a child. The calls must alternate.
pub fn set_paused(child: &Child, paused: bool) {
    // SAFETY: the child owns the handle. A child that is already dead shows as a closed channel.
    unsafe { if paused { NtSuspendProcess(child.as_raw_handle()) } else { NtResumeProcess(child.as_raw_handle()) } };
}

/// How a program failed, as the rest of a sentence about it.
pub fn describe_failure(status: ExitStatus) -> String {
    describe_end(status)
}

/// How a worker ended, as the rest of a sentence about it.
pub fn describe_end(status: ExitStatus) -> String {
    format!("ended with {status}")
}

/// Sets up this process as a worker that may take `memory_limit` more bytes. Returns the stream to its parent, which is
/// its standard output; whatever else is printed there from now on is discarded.
pub fn become_worker(_name: &std::ffi::CStr, memory_limit: u64) -> io::Result<Box<dyn Write>> {
    let to_parent = std::fs::File::from(io::stdout().as_handle().try_clone_to_owned()?);
    // SAFETY: the name ends in a zero, nothing else uses the C library's descriptors yet, and a process's handle on
    // itself is always valid.
    unsafe {
        libc::dup2(libc::open(c"NUL".as_ptr(), libc::O_WRONLY), 1);
        Job::new(JOB_OBJECT_LIMIT_PROCESS_MEMORY, memory_limit.saturating_add(MEMORY_SLACK)).add(GetCurrentProcess());
    }
    Ok(Box::new(to_parent))
}

/// Ends this process without running destructors, which another thread might still depend on.
pub fn exit_at_once() -> ! {
    // SAFETY: a process's handle on itself is always valid.
    unsafe { TerminateProcess(GetCurrentProcess(), 0) };
    std::process::abort()
}
