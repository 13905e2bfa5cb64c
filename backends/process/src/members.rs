//! What `/proc` says about a process group and its descendants.

use std::fs;
use std::path::Path;
use std::time::Duration;

use crate::system::{self, Pid};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Usage {
    pub(crate) cpu: Duration,
    pub(crate) resident: u64,
    /// Whether some thread has work to do, and waits at most for a processor or a disk.
    pub(crate) busy: bool,
}

struct Stat {
    pid: Pid,
    parent: Pid,
    group: Pid,
    busy: bool,
    /// Its own, and those of the children that it has waited for.
    ticks: u64,
    pages: u64,
}

impl Stat {
    fn read(pid: Pid, folder: &Path) -> Option<Stat> {
        let bytes = fs::read(folder.join("stat")).ok()?;
        let text = String::from_utf8_lossy(&bytes);
        let fields: Vec<&str> = text.rsplit_once(") ")?.1.split(' ').collect();
        // Fields are numbered as in proc(5), where the one after the name is the third.
        let field = |number: usize| fields.get(number - 3)?.parse::<u64>().ok();
        Some(Stat {
            pid,
            parent: field(4)? as Pid,
            group: field(5)? as Pid,
            busy: matches!(fields[0], "R" | "D"),
            ticks: (14..=17).map(field).sum::<Option<u64>>()?,
            pages: field(24)?,
        })
    }
}

/// The processes or threads listed in `folder`.
fn list(folder: &str, wanted: impl Fn(Pid) -> bool) -> impl Iterator<Item = Stat> {
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(move |entry| {
        let pid = entry.file_name().to_str()?.parse().ok().filter(|pid| wanted(*pid))?;
        Stat::read(pid, &entry.path())
    })
}

fn family(leader: Pid, candidate: impl Fn(Pid) -> bool) -> Vec<Stat> {
    let (mut family, mut others): (Vec<_>, Vec<_>) =
        list("/proc", candidate).partition(|stat| stat.group == leader || stat.pid == leader);
    let mut next = 0;
    while let Some(parent) = family.get(next).map(|stat| stat.pid) {
        family.extend(others.extract_if(.., |stat| stat.parent == parent));
        next += 1;
    }
    family
}

/// The groups that descendants of `leader` lead.
pub(crate) fn groups(leader: Pid) -> Vec<Pid> {
    family(leader, |_| true).iter().filter(|stat| stat.group == stat.pid).map(|stat| stat.group).collect()
}

/// `None` on a system without `/proc`.
pub(crate) fn usage(leader: Pid) -> Option<Usage> {
    // This runs ten times a second, and asking for a session is far cheaper than reading a file.
    let session = system::session(leader);
    let family = family(leader, |pid| system::session(pid) == session);
    let has_busy_thread = |stat: &Stat| list(&format!("/proc/{}/task", stat.pid), |_| true).any(|it| it.busy);
    (!family.is_empty()).then(|| Usage {
        cpu: system::clock_tick().mul_f64(family.iter().map(|stat| stat.ticks).sum::<u64>() as f64),
        resident: system::page_size() * family.iter().map(|stat| stat.pages).sum::<u64>(),
        busy: family.iter().any(|stat| stat.busy || has_busy_thread(stat)),
    })
}
