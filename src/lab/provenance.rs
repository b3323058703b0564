//! Which build of the program this is, and which machine it runs on.

use std::fs;
use std::sync::LazyLock;
use std::time::SystemTime;

use super::{Machine, Provenance};

/// The hash of the sources, the compiler and its options. `build.rs` makes it, so no run has to hash the program.
pub(super) const BUILD: &str = env!("STG2_BUILD");

pub(super) static MACHINE: LazyLock<Machine> = LazyLock::new(|| {
    let names = rustix::system::uname();
    let [host, kernel, release, architecture] =
        [names.nodename(), names.sysname(), names.release(), names.machine()]
            .map(|name| name.to_string_lossy());
    Machine {
        host: host.into_owned(),
        processor: system_field("/proc/cpuinfo", "model name").unwrap_or_else(|| architecture.to_string()),
        cores: std::thread::available_parallelism().map_or(1, usize::from),
        memory_mb: (memory_pages() * rustix::param::page_size() as u64) >> 20,
        system: format!("{kernel} {release} {architecture}"),
    }
});

#[allow(unsafe_code)]
fn memory_pages() -> u64 {
    // SAFETY: the call takes a number and gives one.
    unsafe { libc::sysconf(libc::_SC_PHYS_PAGES) }.try_into().unwrap_or(0)
}

/// The provenance of a run that ends now.
pub(super) fn now() -> Provenance {
    Provenance {
        version: env!("CARGO_PKG_VERSION").into(),
        commit: env!("STG2_COMMIT").into(),
        build: BUILD.into(),
        machine: MACHINE.clone(),
        finished: utc_now(),
    }
}

/// Names this command or Slurm task. The times that it takes are from one occasion.
pub(super) static OCCASION: LazyLock<String> =
    LazyLock::new(|| format!("{} on {}, process {}", utc_now(), MACHINE.host, std::process::id()));

fn utc_now() -> String {
    utc(SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs()))
}

/// The value on the line that starts with `name`, in one of Linux's files under `/proc`.
pub(super) fn system_field(path: &str, name: &str) -> Option<String> {
    // The name of a process may be any bytes.
    let bytes = fs::read(path).ok()?;
    let text = String::from_utf8_lossy(&bytes);
    let rest = text.lines().find_map(|line| line.strip_prefix(name))?;
    Some(rest.trim_start_matches([':', ' ', '\t']).trim_end().to_owned())
}

/// The number that such a value starts with.
pub(super) fn system_number(path: &str, name: &str) -> Option<u64> {
    system_field(path, name)?.split_whitespace().next()?.parse().ok()
}

fn utc(seconds_since_1970: u64) -> String {
    let (mut days, seconds) = (seconds_since_1970 / 86_400, seconds_since_1970 % 86_400);
    let (mut year, mut month) = (1970_u64, 1);
    loop {
        let leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
        let length = match month {
            2 => 28 + u64::from(leap),
            4 | 6 | 9 | 11 => 30,
            _ => 31,
        };
        if days < length {
            break;
        }
        days -= length;
        (year, month) = if month == 12 { (year + 1, 1) } else { (year, month + 1) };
    }
    format!(
        "{year}-{month:02}-{:02}T{:02}:{:02}:{:02}Z",
        days + 1,
        seconds / 3600,
        seconds / 60 % 60,
        seconds % 60
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_written_as_the_date_command_writes_them() {
        assert_eq!(utc(0), "1970-01-01T00:00:00Z");
        assert_eq!(utc(951_782_400), "2000-02-29T00:00:00Z");
        assert_eq!(utc(1_234_567_890), "2009-02-13T23:31:30Z");
    }
}
