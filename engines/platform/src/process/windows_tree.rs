//! A child process with all that it starts, on Windows, where a job object holds them.

#![allow(unsafe_code, reason = "the process boundary")]

use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle, RawHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, ChildStderr, ChildStdout, Command, ExitStatus};

use windows_sys::Win32::System::JobObjects::{
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JobObjectBasicProcessIdList, QueryInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::Threading::{
    CREATE_NEW_PROCESS_GROUP, CREATE_SUSPENDED, OpenProcess, PROCESS_SUSPEND_RESUME,
};

use super::windows::{Job, NtResumeProcess, NtSuspendProcess};

/// The most processes of one tree that are paused.
const MOST_PAUSED: usize = 256;

/// `JOBOBJECT_BASIC_PROCESS_ID_LIST`, with room for more than one id.
#[repr(C)]
struct ProcessIds {
    _assigned: u32,
    listed: u32,
    ids: [usize; MOST_PAUSED],
}

/// A child process and its descendants. Dropping it kills them all.
pub struct Tree {
    child: Child,
    job: OwnedHandle,
    /// The processes that are paused.
    paused: Vec<OwnedHandle>,
}

impl Tree {
    /// Starts the command. The child dies with this process, however that ends.
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        let job = Job::new(JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, 0);
        if job.0 == 0 {
            return Err(io::Error::other("no job object could be made"));
        }
        // SAFETY: the handle is open, and nothing else closes it.
        let handle = unsafe { OwnedHandle::from_raw_handle(job.0 as RawHandle) };
        // The child starts paused, so that it is in the job before it can start others.
        let child = command.creation_flags(CREATE_NEW_PROCESS_GROUP | CREATE_SUSPENDED).spawn()?;
        job.add(child.as_raw_handle());
        // SAFETY: the child owns the handle.
        unsafe { NtResumeProcess(child.as_raw_handle()) };
        Ok(Self { child, job: handle, paused: Vec::new() })
    }

    /// The child's standard output and standard error, if they are piped.
    pub fn take_streams(&mut self) -> (Option<ChildStdout>, Option<ChildStderr>) {
        (self.child.stdout.take(), self.child.stderr.take())
    }

    /// How the child ended, if it has.
    pub fn exit_status(&mut self) -> Option<ExitStatus> {
        self.child.try_wait().ok().flatten()
    }

    /// Stops or continues all the processes.
    pub fn set_paused(&mut self, paused: bool) {
        if !paused {
            for process in self.paused.drain(..) {
                // SAFETY: the handle is open.
                unsafe { NtResumeProcess(process.as_raw_handle()) };
            }
        } else if self.paused.is_empty() {
            self.paused = self.open_processes();
            for process in &self.paused {
                // SAFETY: the handle is open.
                unsafe { NtSuspendProcess(process.as_raw_handle()) };
            }
        }
    }

    /// A handle on each process of the job, by which it can be paused.
    fn open_processes(&self) -> Vec<OwnedHandle> {
        let mut list = ProcessIds { _assigned: 0, listed: 0, ids: [0; MOST_PAUSED] };
        // SAFETY: the pointer and the size are those of `list`, which has the layout that is asked for.
        unsafe {
            QueryInformationJobObject(
                self.job.as_raw_handle(),
                JobObjectBasicProcessIdList,
                (&raw mut list).cast(),
                size_of::<ProcessIds>() as u32,
                std::ptr::null_mut(),
            );
        }
        let mut processes = Vec::new();
        for &id in list.ids.iter().take(list.listed as usize) {
            // SAFETY: the call has no preconditions, and a handle that it returns is ours to close.
            unsafe {
                let process = OpenProcess(PROCESS_SUSPEND_RESUME, 0, id as u32);
                if !process.is_null() {
                    processes.push(OwnedHandle::from_raw_handle(process));
                }
            }
        }
        processes
    }

    /// Kills all the processes, and waits for the child.
    pub fn kill(&mut self) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.job.as_raw_handle(), 1) };
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Drop for Tree {
    fn drop(&mut self) {
        self.kill();
    }
}
