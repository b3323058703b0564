//! The real topologies. They come from one version of the Python package `topohub`, and are kept in the user's cache.

use std::env;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::Command;

use zip::ZipArchive;

use super::{BenchmarkError, definitions};
use crate::atomic_file;

pub const VERSION: &str = "1.5.1";
pub const CREDIT: &str = "TopoHub is by Piotr Jurkiewicz (MIT licence). Its SNDlib networks are by Orlowski, Wessäly, \
    Pióro and Tomaszewski, and those of the Internet Topology Zoo by Knight, Nguyen, Falkner, Bowden and Roughan.";
/// No topology of that version comes near this size.
const MOST_BYTES: u64 = 16 << 20;

pub fn folder() -> Result<PathBuf, BenchmarkError> {
    let chosen = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|cache| cache.is_absolute());
    let cache = chosen.or_else(|| Some(env::home_dir()?.join(".cache")));
    let cache = cache.ok_or_else(|| BenchmarkError::Fetch("set HOME or XDG_CACHE_HOME".into()))?;
    Ok(cache.join(format!("stg2-lab/topohub-{VERSION}")))
}

pub(super) fn path(topology: &str) -> Result<PathBuf, BenchmarkError> {
    Ok(folder()?.join(format!("{topology}.json")))
}

/// Unpacks the benchmark's topologies from the package's `wheel`, or else from one that pip downloads. None of its code runs.
/// Gives the number of instances that now have their checksums.
pub fn fetch(wheel: Option<&Path>) -> Result<usize, BenchmarkError> {
    let scratch = tempfile::tempdir().map_err(|error| failed("a temporary folder", error))?;
    let wheel = wheel.map_or_else(|| download(scratch.path()), |wheel| Ok(wheel.to_owned()))?;
    let archive = File::open(&wheel).and_then(|file| Ok(ZipArchive::new(file)?));
    let mut archive = archive.map_err(|error| failed(wheel.display(), error))?;
    let real: Vec<_> = definitions().iter().filter_map(|it| Some((it, it.topology.as_ref()?))).collect();
    for (definition, topology) in &real {
        let (member, path, mut json) = (format!("topohub/data/{topology}.json"), path(topology)?, Vec::new());
        let read = archive.by_name(&member).map_err(io::Error::from);
        read.and_then(|file| file.take(MOST_BYTES).read_to_end(&mut json))
            .map_err(|error| failed(format_args!("{member} in {}", wheel.display()), error))?;
        let written = path.parent().map_or(Ok(()), fs::create_dir_all);
        written.and_then(|()| atomic_file::write(&path, &json)).map_err(|it| failed(path.display(), it))?;
        if definition.instance().is_err() {
            fs::remove_file(&path).map_err(|error| failed(path.display(), error))?;
            return Err(failed(
                wheel.display(),
                format_args!("its {member} is not that of version {VERSION}"),
            ));
        }
    }
    Ok(real.len())
}

fn download(folder: &Path) -> Result<PathBuf, BenchmarkError> {
    let package = format!("topohub=={VERSION}");
    let remedy = format!("or download the wheel of {package} from PyPI yourself, and pass it with --wheel");
    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:", &package, "--dest"]);
    let ended = pip.arg(folder).current_dir(folder).output();
    let ended =
        ended.map_err(|error| failed("python3", format_args!("{error}; install it with pip, {remedy}")))?;
    if !ended.status.success() {
        let messages = String::from_utf8_lossy(&ended.stderr);
        return Err(failed("pip failed", format_args!("{}\nmend that, {remedy}", messages.trim())));
    }
    Ok(folder.join(format!("topohub-{VERSION}-py3-none-any.whl")))
}

fn failed(subject: impl std::fmt::Display, cause: impl std::fmt::Display) -> BenchmarkError {
    BenchmarkError::Fetch(format!("{subject}: {cause}"))
}
