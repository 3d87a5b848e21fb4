//! No circle of imports: within each folder, the files and subfolders can be read one after the other.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use sepcert_tests::commands::root;

/// The path of a module or an item, from the root of its crate.
type Route = Vec<String>;

/// The routes that each module imports, outside its tests.
type Imports = BTreeMap<Route, Vec<Route>>;

fn gather(path: &Path, module: Route, imports: &mut Imports) {
    if path.is_dir() {
        for entry in fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()) {
            match entry.file_stem().unwrap().to_str().unwrap() {
                "bin" | "tests" => {}
                "lib" | "main" | "mod" => gather(&entry, module.clone(), imports),
                name => gather(&entry, [&module[..], &[name.to_owned()]].concat(), imports),
            }
        }
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let text = fs::read_to_string(path).unwrap();
        let code = text.split("\nmod tests {").next().unwrap();
        let starts = ["\nuse ", "\npub use ", "\npub(crate) use ", "\npub(super) use "];
        let trees =
            starts.iter().flat_map(|start| code.split(start).skip(1)).map(|rest| rest.split_once(';').unwrap().0);
        let lines = code.lines().filter(|line| !line.trim_start().starts_with("//") && !line.contains("use "));
        let words = lines.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c)));
        let inline = words.filter(|word| word.starts_with("crate::") || word.starts_with("super::"));
        let routes = trees.chain(inline).flat_map(leaves).map(|route| absolute(&module, &route)).collect();
        imports.entry(module).or_insert(routes);
    }
}

/// The routes in a tree such as `a::{b, c::{d, e}}`.
fn leaves(tree: &str) -> Vec<Route> {
    let (mut leaves, mut route, mut depths) = (Vec::new(), Route::new(), vec![0]);
    for piece in tree.split_inclusive(['{', '}', ',']) {
        let names =
            piece.trim_end_matches(['{', '}', ',']).split("::").filter_map(|name| name.split_whitespace().next());
        route.extend(names.map(str::to_owned));
        if piece.ends_with('{') {
            depths.push(route.len());
            continue;
        }
        leaves.extend((route.len() > depths[depths.len() - 1]).then(|| route.clone()));
        depths.truncate(depths.len() - usize::from(piece.ends_with('}')));
        route.truncate(depths[depths.len() - 1]);
    }
    leaves
}

/// Another crate comes out as a child of `module` that does not exist.
fn absolute(module: &Route, relative: &Route) -> Route {
    let mut route = module.clone();
    for name in relative {
        match name.as_str() {
            "crate" => route.clear(),
            "super" => drop(route.pop()),
            "self" => {}
            _ => route.push(name.clone()),
        }
    }
    route
}

/// The module that defines the item at `route`, which may be exported from there through others.
fn home<'a>(route: &'a [String], imports: &'a Imports) -> &'a [String] {
    let length = (0..=route.len()).rfind(|&length| imports.contains_key(&route[..length])).unwrap();
    let exported = imports[&route[..length]].iter().find(|other| other.last() == route.get(length) && *other != route);
    exported.map_or(&route[..length], |other| home(other, imports))
}

/// The imports between neighbours that are left once everything outside a circle is dropped.
fn circles(sources: &str) -> BTreeSet<[String; 2]> {
    let (mut imports, mut edges) = (Imports::new(), BTreeSet::new());
    gather(&root().join(sources), Route::new(), &mut imports);
    assert!(imports.values().flatten().count() > 10, "{sources} has hardly any imports");
    for (module, route) in imports.iter().flat_map(|(module, routes)| routes.iter().map(move |route| (module, route))) {
        let ends = [&module[..], home(route, &imports)];
        let common = ends[0].iter().zip(ends[1]).take_while(|(a, b)| a == b).count();
        let neighbour =
            |end: &[String]| format!("{}/{}", end[..common].join("/"), end.get(common).map_or("mod", |name| name));
        edges.extend((ends[0] != ends[1]).then(|| ends.map(neighbour)));
    }
    loop {
        let before = edges.clone();
        edges.retain(|[from, to]| {
            before.iter().any(|other| other[0] == *to) && before.iter().any(|other| other[1] == *from)
        });
        if edges.len() == before.len() {
            return edges;
        }
    }
}

#[test]
fn there_is_no_circle() {
    let all =
        ["formats/src", "certifier/src", "solver/src", "solver/src/bin/sepcert", "solver/python/src"].map(circles);
    assert!(all.iter().all(BTreeSet::is_empty), "{all:#?}");
}
