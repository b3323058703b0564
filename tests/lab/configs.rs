//! Errors in configs, which all come before anything runs.

use crate::support::Project;

#[test]
fn a_mistake_is_shown_with_its_line_and_its_remedy_and_nothing_is_written() {
    // Line 1 is the list of instances, where the config has none of its own.
    for (config, line, remedy) in [
        ("varients = ['ch']", 2, "did you mean `variants`?"),
        ("variants = ['ch',\n'ch-fats']", 3, "did you mean `ch-fast`?"),
        ("variants = []", 2, "this list is empty"),
        ("seeds = [1, 2, 1]", 2, "twice"),
        ("threads = 0", 2, "threads must be a whole number from 1"),
        ("baseline = 'ch-d'", 2, "not among the variants"),
        ("set.reuse = 'frist-fit'", 2, "did you mean `first-fit`?"),
        ("set.beta = [1, 2]", 2, "use `sweep`"),
        ("[sweep]\nbetta = [1]", 3, "did you mean `beta`?"),
        ("sweep.beta = 3", 2, "use `set`"),
        ("sweep.seed = [1]", 2, "seeds = "),
        ("[variant.mine]\nbeta = 3", 3, "`set.beta`"),
        ("[variant.a]\nfrom = 'b'\n[variant.b]\nfrom = 'a'", 5, "in a circle"),
        ("[variant.a]\nonly = 'tripel'", 3, "did you mean `triple`?"),
        ("time_limit_seconds = nan", 2, "above 0"),
        ("time_limit_seconds = 5\n[variant.slow]\nset.improve_seconds = 5", 3, "cannot end within"),
        ("lower_bound = 'stong'", 2, "did you mean `strong`?"),
        ("shuffle = 'pair'", 2, "true, false or \"pairs\""),
        ("set.shuffle = 'all'", 2, "`shuffle = true` outside"),
        ("[variant.a]\nshuffle = true", 3, "all variants alike"),
        ("precision_percent = 0", 2, "above 0"),
        ("precision_percent = 1\nmax_samples = 99999", 3, "at most"),
        ("repeats = 0", 2, "a whole number from 1"),
        ("report.margin_percent.seconds = -1", 2, "from 0 to below 100"),
        ("[variant.a]\ndisplay_name = 'ch'", 3, "both be shown as `ch`"),
        ("reach_km = [600, -1]", 2, "a reach must be"),
        ("max_stretch = [2, 0.5]", 2, "at least 1"),
        ("taken_share = [0.5, 0.5]", 2, "in the list once"),
        ("ducts = 9", 1, "only 4 different ducts"),
        ("plugins = ['absent']", 2, "absent"),
        ("title = 'open", 2, "string"),
        ("instances = ['*.gml']", 1, "no file matches"),
        ("[[instance]]\nname = 'bare'", 1, "either `path` or `generate`"),
        ("[[instance]]\ngenerate = { nodse = 9 }", 2, "did you mean `nodes`?"),
        ("[[instance]]\ngenerate = { nodes = 1 }", 2, "nodes must be"),
        ("[[instance]]\npath = 'triple.json'\nseeds = 2", 3, "above the first [table]"),
    ] {
        let project = Project::new(config);
        project.run("").with(2, remedy).with(2, &format!("grid.toml:{line}:"));
        assert!(!project.path("out").exists(), "{config}");
    }
}

#[test]
fn a_config_from_a_windows_editor_reads_the_same() {
    let project = Project::new("");
    let text = "\u{feff}instances = 'triple.json'\r\nseeds = [4, 5]\r\n";
    let utf_16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf_16] {
        std::fs::write(project.path("grid.toml"), bytes).unwrap();
        assert!(project.run("--dry-run").with(0, "").output.contains("2 runs"));
    }
}

#[test]
fn mistakes_about_plugins_are_found_before_any_run() {
    let project = Project::new("");
    project.add_unruly_plugin();
    project.write("junk.so", "no library");
    for (config, remedy) in [
        ("plugins = ['unruly', 'unruly']", "used twice"),
        ("plugins = ['junk.so']", "junk.so"),
        ("plugins = ['unruly']\nset.greedy.sise = 2", "did you mean `greedy.size`?"),
        ("plugins = ['unruly']\nset.greedy.size = 0", "from 1 to 1000"),
        ("plugins = ['unruly']\nsweep.greedy.size = [1, 2]", "no variant chooses its strategy"),
    ] {
        project.configure(config);
        project.run("").with(2, remedy);
        assert!(!project.path("out").exists(), "{config}");
    }
}
