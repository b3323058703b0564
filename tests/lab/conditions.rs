//! Grids over risks, protection classes, taken wavelengths and the largest stretch.

use crate::support::Project;

#[test]
fn conditions_are_crossed_like_reaches_and_each_gets_a_table() {
    let project = Project::new("survive_mix = ['0', '1', '2']\nmax_stretch = [1, inf]\nkeep_plans = true");
    project.run("").with(0, "");
    assert_eq!(project.column("instance")[1], "triple@survive_mix=0:1@max_stretch=none");
    assert_eq!(project.column("condition.max_stretch")[..2], ["1", "none"]);
    // The demand needs one of the three parallel links for each failure, and one to begin with.
    assert_eq!(project.column("lightpaths"), ["1", "1", "2", "2", "3", "3"]);
    assert_eq!(project.column("unserved_demands"), ["0"; 6]);
    let means = project.table("out/tables/condition-survive-mix.csv");
    assert_eq!(means.iter().map(|row| row["Obj"].parse().unwrap()).collect::<Vec<f64>>(), [1.0, 2.0, 3.0]);
    assert!(project.path("out/plots/condition-max-stretch.svg").exists());
    project.run("").with(0, "6 reused");
}

#[test]
fn the_store_holds_what_generate_gives() {
    let project = Project::new(
        "[[instance]]\ngenerate = { nodes = 8, demands = 5, ducts = 9, fail_sites = true, max_stretch = 2, seed = 4 }
         ducts = 2\ntaken_share = 0.1",
    );
    project.run("").with(0, "");
    let flags = "--nodes 8 --demands 5 --ducts 2 --fail-sites --max-stretch 2 --seed 4 --taken-share 0.1";
    let generated = project.call(&format!("generate {flags} --name instance")).with(0, "").output;
    let stored = std::fs::read_dir(project.path("out/store/instances")).unwrap().next().unwrap().unwrap();
    assert_eq!(std::fs::read_to_string(stored.path()).unwrap(), generated);
    assert_eq!(project.column("status"), ["ok"]);
}

#[test]
fn the_stretch_follows_the_shortest_path_at_each_reach() {
    let project = Project::new(
        "[[instance]]\npath = 'links.csv'\nimport = { demands = 'demands.csv', max_stretch = 1 }\nreach_km = [100, 200]",
    );
    project.write("links.csv", "from,to,km\nMill,Quay,90\nQuay,Tor,90\nMill,Tor,150\n");
    project.write("demands.csv", "from,to,gbps\nMill,Tor,10\n");
    project.run("").with(0, "");
    let stored = std::fs::read_dir(project.path("out/store/instances")).unwrap();
    let stored: Vec<_> = stored.map(|file| std::fs::read_to_string(file.unwrap().path()).unwrap()).collect();
    for facts in
        [[r#""reach_km":100"#, r#""max_working_km":180"#], [r#""reach_km":200"#, r#""max_working_km":150"#]]
    {
        assert!(stored.iter().any(|text| facts.iter().all(|fact| text.contains(fact))), "{stored:?}");
    }
}
