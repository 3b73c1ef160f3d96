//! How much more memory this process may take, as each system counts it.

/// In bytes; none if the system does not say.
#[cfg(target_os = "linux")]
pub fn free_bytes() -> Option<u64> {
    linux::free_bytes(&|path| std::fs::read_to_string(path).ok())
}

/// In bytes; none if the system does not say.
#[cfg(not(target_os = "linux"))]
pub fn free_bytes() -> Option<u64> {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    // What macOS calls available includes the pages that other programs are using.
    let unused = system.total_memory().saturating_sub(system.used_memory());
    (system.total_memory() > 0).then(|| if cfg!(target_os = "macos") { unused } else { system.available_memory() })
}

#[cfg(target_os = "linux")]
mod linux {
    use std::path::{Path, PathBuf};

    type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

    /// The names that one version of control groups gives to things.
    struct Version {
        file_system: &'static str,
        controller: &'static str,
        limits: &'static [&'static str],
        usage: &'static str,
        /// The entries of memory.stat for cached files, which count as usage but give way.
        cache: [&'static str; 2],
    }

    const VERSIONS: [Version; 2] = [
        Version {
            file_system: "cgroup",
            controller: "memory",
            limits: &["memory.limit_in_bytes"],
            usage: "memory.usage_in_bytes",
            cache: ["total_active_file", "total_inactive_file"],
        },
        Version {
            file_system: "cgroup2",
            controller: "",
            limits: &["memory.max", "memory.high"],
            usage: "memory.current",
            cache: ["active_file", "inactive_file"],
        },
    ];

    /// The least of what the machine has, what is left in each control group around the process, and what is left
    /// under its own limits.
    pub fn free_bytes(read: Reader) -> Option<u64> {
        let machine =
            read("/proc/meminfo".as_ref()).and_then(|text| entry(&text, "MemAvailable:")).map(|kib| kib << 10);
        let groups = VERSIONS.iter().flat_map(|version| {
            version.groups(read).into_iter().flatten().filter_map(|group| version.room_in(&group, read))
        });
        let own = PROCESS_LIMITS.into_iter().filter_map(|(limit, usage)| room_under(limit, usage, read));
        groups.chain(own).chain(machine).min()
    }

    /// What `ulimit -v` and `ulimit -d` set, each with the entry of the process's status that counts against it.
    const PROCESS_LIMITS: [(&str, &str); 2] = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];

    fn room_under(limit: &str, usage: &str, read: Reader) -> Option<u64> {
        let limit = entry(&read("/proc/self/limits".as_ref())?, limit)?;
        let used_kib = entry(&read("/proc/self/status".as_ref())?, usage)?;
        Some(limit.saturating_sub(used_kib << 10))
    }

    fn entry(text: &str, key: &str) -> Option<u64> {
        text.lines()
            .find_map(|line| line.strip_prefix(key)?.strip_prefix([' ', '\t'])?.split_whitespace().next()?.parse().ok())
    }

    impl Version {
        /// The folders of the process's group and of those around it, as far as they are mounted.
        fn groups(&self, read: Reader) -> Option<Vec<PathBuf>> {
            let lists = |names: &str| names.split(',').any(|name| name == self.controller);
            let memberships = read("/proc/self/cgroup".as_ref())?;
            let mounts = read("/proc/self/mountinfo".as_ref())?;
            let own = memberships.lines().find_map(|line| {
                let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
                lists(controllers).then_some(Path::new(path))
            })?;
            mounts.lines().find_map(|line| {
                let (place, kind) = line.split_once(" - ")?;
                let mut place = place.split(' ').skip(3);
                let mut kind = kind.split(' ');
                let is_ours = kind.next()? == self.file_system && (self.controller.is_empty() || lists(kind.nth(1)?));
                // A container mounts only its own part of the tree.
                let below_root = own.strip_prefix(place.next()?).ok()?;
                let folder = Path::new(place.next()?);
                is_ours.then(|| below_root.ancestors().map(|group| folder.join(group)).collect())
            })
        }

        fn room_in(&self, group: &Path, read: Reader) -> Option<u64> {
            let number = |name: &str| read(&group.join(name))?.trim().parse::<u64>().ok();
            let limit = self.limits.iter().filter_map(|name| number(name)).min()?;
            let statistics = read(&group.join("memory.stat")).unwrap_or_default();
            let cache: u64 = self.cache.iter().filter_map(|key| entry(&statistics, key)).sum();
            Some(limit.saturating_sub(number(self.usage).unwrap_or(0).saturating_sub(cache)))
        }
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        fn free(files: &[(&str, &str)]) -> Option<u64> {
            let machine = [("/proc/meminfo", "MemTotal:  4000 kB\nMemAvailable:    1000 kB\n")];
            let find = |path: &Path| files.iter().chain(&machine).find(|(name, _)| Path::new(name) == path);
            free_bytes(&|path| find(path).map(|(_, text)| text.to_string()))
        }

        #[test]
        fn the_tightest_of_nested_groups_counts_less_what_it_holds() {
            let mut files = vec![
                ("/proc/self/cgroup", "0::/slurm/job 7/step\n"),
                (
                    "/proc/self/mountinfo",
                    "20 1 8:1 / / rw - ext4 sda rw\n42 32 0:39 / /cg rw shared:4 - cgroup2 x rw\n",
                ),
                ("/cg/slurm/job 7/step/memory.max", "max\n"),
            ];
            assert_eq!(free(&files), Some(1_024_000));
            files.extend([
                ("/cg/slurm/memory.max", "9000\n"),
                ("/cg/slurm/job 7/memory.max", "5000\n"),
                ("/cg/slurm/job 7/memory.current", "3000\n"),
                ("/cg/slurm/job 7/memory.stat", "anon 2300\nactive_file 200\ninactive_file 500\n"),
            ]);
            assert_eq!(free(&files), Some(2700));
            files.push(("/cg/slurm/memory.current", "9500\n"));
            assert_eq!(free(&files), Some(0));
        }

        #[test]
        fn the_soft_limits_of_the_process_count_less_what_it_has_mapped() {
            let status = ("/proc/self/status", "VmSize:\t      20 kB\nVmData:\t       5 kB\n");
            let under = |limits| free(&[status, ("/proc/self/limits", limits)]);
            assert_eq!(under("Max address space   unlimited   unlimited   bytes\n"), Some(1_024_000));
            assert_eq!(under("Max address space   30480   unlimited   bytes\n"), Some(10_000));
            assert_eq!(under("Max data size   6120   9000   bytes\nMax address space   30480   30480"), Some(1000));
        }

        #[test]
        fn a_container_sees_its_own_group_of_version_1_at_the_top() {
            let mounts =
                "33 32 0:30 /docker/a /cg/cpu rw - cgroup x rw,cpu\n36 32 0:33 /docker/a /cg/m rw - cgroup x rw,memory";
            let files = [
                ("/proc/self/cgroup", "5:cpu:/docker/a\n4:memory:/docker/a/inner\n0::/\n"),
                ("/proc/self/mountinfo", mounts),
                ("/cg/m/inner/memory.limit_in_bytes", "9223372036854771712\n"),
                ("/cg/m/memory.limit_in_bytes", "8000\n"),
                ("/cg/m/memory.usage_in_bytes", "1500\n"),
                ("/cg/m/memory.stat", "inactive_file 1\ntotal_inactive_file 500\n"),
            ];
            assert_eq!(free(&files), Some(7000));
        }
    }
}
