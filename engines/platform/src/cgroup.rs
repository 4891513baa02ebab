//! The memory limit of a Linux control group. Slurm and systemd set it on an ancestor of the process's own group.

use std::fs::read_to_string;
use std::path::Path;

/// The least limit on this process's groups and their ancestors, in either version of the hierarchy.
pub(crate) fn memory_limit() -> Option<u64> {
    let memberships = read_to_string("/proc/self/cgroup").ok()?;
    let mounts = read_to_string("/proc/self/mountinfo").ok()?;
    least_limit(&memberships, &mounts)
}

/// The least limit, given the text of `/proc/self/cgroup` and of `/proc/self/mountinfo`.
fn least_limit(memberships: &str, mounts: &str) -> Option<u64> {
    mounts.lines().filter_map(Hierarchy::from_mount).filter_map(|hierarchy| hierarchy.least_limit(memberships)).min()
}

/// A mounted hierarchy of control groups that can limit memory.
struct Hierarchy {
    /// The hierarchy's name in `/proc/self/cgroup`, which is empty in version 2.
    controller: &'static str,
    /// The file in each group's folder that holds its limit.
    limit_file: &'static str,
    /// The group at the mount point. A container may have only part of the hierarchy mounted.
    root: String,
    mount_point: String,
}

impl Hierarchy {
    /// Reads a line of `mountinfo`: `ID PARENT DEVICE ROOT MOUNT_POINT ... - TYPE SOURCE OPTIONS`. None for any other
    /// kind of mount.
    fn from_mount(line: &str) -> Option<Self> {
        let (place, filesystem) = line.split_once(" - ")?;
        let mut paths = place.split(' ').skip(3).map(|path| path.replace("\\040", " "));
        let root = paths.next()?;
        let mount_point = paths.next()?;
        match filesystem.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => Some(Self { controller: "", limit_file: "memory.max", root, mount_point }),
            ["cgroup", _, options] if lists(options, "memory") => {
                Some(Self { controller: "memory", limit_file: "memory.limit_in_bytes", root, mount_point })
            }
            _ => None,
        }
    }

    /// The least limit on the process's group in this hierarchy, and on that group's ancestors.
    fn least_limit(&self, memberships: &str) -> Option<u64> {
        let group = memberships.lines().find_map(|line| self.group_in(line))?;
        let below_root = Path::new(group).strip_prefix(&self.root).ok()?;
        below_root.ancestors().filter_map(|group| self.limit_of(group)).min()
    }

    /// The group in a line of `/proc/self/cgroup`, `ID:CONTROLLERS:GROUP`, if the line is about this hierarchy.
    fn group_in<'a>(&self, line: &'a str) -> Option<&'a str> {
        let (_id, rest) = line.split_once(':')?;
        let (controllers, group) = rest.split_once(':')?;
        lists(controllers, self.controller).then_some(group)
    }

    /// The limit on a group, whose path is relative to the mount point. None if it has none.
    fn limit_of(&self, group: &Path) -> Option<u64> {
        let file = Path::new(&self.mount_point).join(group).join(self.limit_file);
        read_to_string(file).ok()?.trim().parse().ok()
    }
}

/// Whether a list with commas has this word.
fn lists(list: &str, word: &str) -> bool {
    list.split(',').any(|listed| listed == word)
}

#[cfg(test)]
mod tests {
    use super::least_limit;

    /// The limit of a process with these `memberships`, when the hierarchy from `root` down is mounted with `files`.
    fn limit(memberships: &str, root: &str, filesystem: &str, files: &[(&str, &str)]) -> Option<u64> {
        let folder = tempfile::tempdir().unwrap();
        for (name, contents) in files {
            std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path().join(name), contents).unwrap();
        }
        let mount = format!("30 23 0:26 {root} {} rw shared:4 - {filesystem}", folder.path().display());
        least_limit(memberships, &format!("22 1 8:1 / / rw - ext4 /dev/sda1 rw\n{mount}\n"))
    }

    #[test]
    fn a_limit_on_a_slurm_job_binds_the_task_within_it() {
        let files = [
            ("slurm/memory.max", "9000\n"),
            ("slurm/job_7/memory.max", "2000\n"),
            ("slurm/job_7/step_batch/task_0/memory.max", "max\n"),
            ("slurm/job_8/memory.max", "1000\n"),
        ];
        let limit_in = |group: &str| limit(&format!("0::{group}\n"), "/", "cgroup2 cgroup2 rw", &files);
        assert_eq!(limit_in("/slurm/job_7/step_batch/task_0"), Some(2000));
        assert_eq!(limit_in("/slurm"), Some(9000));
        assert_eq!(limit_in("/"), None);
    }

    #[test]
    fn the_first_version_is_read_too_and_from_inside_a_container() {
        let files = [("memory.limit_in_bytes", "3000\n"), ("job/memory.limit_in_bytes", "9223372036854771712\n")];
        let memberships = "5:cpu,cpuacct:/other\n4:memory:/docker/abc/job\n0::/\n";
        assert_eq!(limit(memberships, "/docker/abc", "cgroup cgroup rw,memory", &files), Some(3000));
        assert_eq!(limit(memberships, "/docker/abc", "cgroup cgroup rw,cpu", &files), None);
    }
}
