//! A scratch project with a config, and ways to look at what the program did there.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant, SystemTime};

use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_stg2-lab");

/// Two nodes, three links and one demand. Whichever two links fail, the third needs a lightpath, so every plan has 3.
pub const TRIPLE: &str = r#"{"format": "stg2-instance/1", "name": "triple", "wavelengths": 4, "capacity_gbps": 100,
    "reach_km": 600, "nodes": [{"id": "A"}, {"id": "B"}],
    "links": [{"id": "a", "source": "A", "target": "B", "length_km": 10},
              {"id": "b", "source": "A", "target": "B", "length_km": 20},
              {"id": "c", "source": "A", "target": "B", "length_km": 30}],
    "demands": [{"id": "d", "source": "A", "target": "B", "gbps": 60}]}"#;

pub type Row = BTreeMap<String, String>;

/// A folder with `grid.toml` and `triple.json`. Results go to `out`.
pub struct Project(TempDir);

pub struct Ended {
    pub status: Option<i32>,
    pub output: String,
    pub messages: String,
}

impl Ended {
    pub fn of(command: &mut Command) -> Self {
        let ended = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: ended.status.code(), output: text(ended.stdout), messages: text(ended.stderr) }
    }

    #[track_caller]
    pub fn with(self, status: i32, message: &str) -> Self {
        assert_eq!(self.status, Some(status), "{}", self.messages);
        assert!(self.messages.contains(message), "no `{message}` in:\n{}", self.messages);
        self
    }
}

impl Project {
    /// `config` may leave out the instances, and then has `triple.json`.
    pub fn new(config: &str) -> Self {
        let project = Self(TempDir::new().unwrap());
        project.write("triple.json", TRIPLE);
        project.configure(config);
        project
    }

    pub fn configure(&self, config: &str) {
        let instances = if config.contains("instance") { "" } else { "instances = 'triple.json'\n" };
        self.write("grid.toml", &format!("{instances}{config}"));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The program with `arguments`, which are apart by spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(self.0.path()).args(arguments.split_whitespace());
        command
    }

    pub fn call(&self, arguments: &str) -> Ended {
        Ended::of(&mut self.command(arguments))
    }

    pub fn run(&self, flags: &str) -> Ended {
        self.call(&format!("run grid.toml --out out {flags}"))
    }

    pub fn start(&self) -> Child {
        self.command("run grid.toml --out out").stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    }

    /// The rows of a results folder's `runs.csv`.
    pub fn rows(&self, folder: &str) -> Vec<Row> {
        self.table(&format!("{folder}/runs.csv"))
    }

    /// The rows of a CSV file.
    pub fn table(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, name: &str) -> Vec<String> {
        self.rows("out").iter().map(|row| row[name].clone()).collect()
    }

    /// The rows without what depends on the clock or the machine.
    pub fn counts(&self, folder: &str) -> Vec<Row> {
        let mut rows = self.rows(folder);
        rows.iter_mut().for_each(|row| row.retain(|name, _| !name.ends_with("seconds") && name != "peak_mb"));
        rows
    }

    pub fn status(&self) -> serde_json::Value {
        serde_json::from_str(&self.call("status out --json").with(0, "").output).unwrap()
    }

    pub fn records(&self) -> Vec<PathBuf> {
        let files = snapshot(&self.path("out/store/records")).into_keys();
        files.filter(|path| path.extension().is_some_and(|ending| ending == "json")).collect()
    }

    /// The `timing` of each stored run.
    pub fn timings(&self) -> Vec<serde_json::Value> {
        let read = |path| serde_json::from_slice::<serde_json::Value>(&fs::read(path).unwrap()).unwrap();
        self.records().into_iter().map(|path| read(path)["content"]["record"]["timing"].take()).collect()
    }

    /// Writes the plugin `unruly`, whose strategies each misbehave in their own way.
    pub fn add_unruly_plugin(&self) {
        self.write("unruly/plugin.c", include_str!("unruly.c"));
    }
}

/// Everything under `folder`, with when it was last written.
pub fn snapshot(folder: &Path) -> BTreeMap<PathBuf, SystemTime> {
    let mut found = BTreeMap::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        found.extend(entry.metadata().map(|facts| (entry.path(), facts.modified().unwrap())));
        found.extend(snapshot(&entry.path()));
    }
    found
}

pub fn is_alive(process: i32) -> bool {
    fs::read_to_string(format!("/proc/{process}/stat")).is_ok_and(|state| !state.contains(") Z"))
}

#[track_caller]
pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(120), "gave up waiting until {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}
