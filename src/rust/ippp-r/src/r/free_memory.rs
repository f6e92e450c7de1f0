//! How much memory Linux would let this process have.
//!
//! Linux promises more than that and then kills the process; elsewhere R's own allocation fails.

use std::fs::read_to_string;
use std::path::Path;

/// The names by which one version of control groups gives a limit, and what counts against it.
struct Version {
    /// Its controller in `/proc/self/cgroup`.
    controller: &'static str,
    file_system: &'static str,
    limit: &'static str,
    /// The entry of `memory.stat` for what cannot be reclaimed.
    used: &'static str,
}

const VERSIONS: [Version; 2] = [
    Version {
        controller: "memory",
        file_system: "cgroup",
        limit: "memory.limit_in_bytes",
        used: "total_rss ",
    },
    Version { controller: "", file_system: "cgroup2", limit: "memory.max", used: "anon " },
];

/// The number after `key` at the start of a line.
fn entry(text: &str, key: &str) -> Option<f64> {
    text.lines().find_map(|line| line.strip_prefix(key))?.split_whitespace().next()?.parse().ok()
}

impl Version {
    fn is_among(&self, controllers: &str) -> bool {
        controllers.split(',').any(|controller| controller == self.controller)
    }

    /// Where the groups are mounted, and the path from there to this process's own.
    fn locate<'a>(&self, groups: &'a str, mounts: &'a str) -> Option<(&'a str, &'a Path)> {
        let own = groups.lines().find_map(|line| {
            let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
            self.is_among(controllers).then_some(Path::new(path))
        })?;
        mounts.lines().find_map(|line| {
            let (mount, source) = line.split_once(" - ")?;
            let (mut mount, mut source) = (mount.split(' '), source.split(' '));
            let (top, point) = (mount.nth(3)?, mount.next()?);
            let matches = source.next()? == self.file_system
                && (self.controller.is_empty() || self.is_among(source.nth(1)?));
            // A container may have only its own group mounted.
            matches.then_some((point, own.strip_prefix(top).ok()?))
        })
    }

    /// The bytes left in a group and its limit, if that is below `total`.
    fn room(&self, group: &Path, total: f64) -> Option<(f64, f64)> {
        let read = |name| read_to_string(group.join(name)).ok();
        let limit = entry(&read(self.limit)?, "").filter(|&limit| limit < total)?;
        Some((limit - entry(&read("memory.stat")?, self.used)?, limit))
    }
}

/// The bytes that this process could still have, and have at all, by the files under `root`.
/// The limit of its own control group counts, and that of each group above.
pub fn system_memory(root: &str) -> Option<(f64, f64)> {
    let read = |path: &str| read_to_string(format!("{root}{path}")).ok();
    let info = read("/proc/meminfo")?;
    let bytes = |memory, swap| Some(1024.0 * (entry(&info, memory)? + entry(&info, swap)?));
    let machine = (bytes("MemAvailable:", "SwapFree:")?, bytes("MemTotal:", "SwapTotal:")?);
    let [groups, mounts] =
        ["/proc/self/cgroup", "/proc/self/mountinfo"].map(|path| read(path).unwrap_or_default());
    let rooms = VERSIONS.iter().filter_map(|version| {
        let (point, own) = version.locate(&groups, &mounts)?;
        let point = format!("{root}{point}");
        let room = move |group| version.room(&Path::new(&point).join(group), machine.1);
        Some(own.ancestors().filter_map(room))
    });
    Some(rooms.flatten().fold(machine, |least, room| (least.0.min(room.0), least.1.min(room.1))))
}
