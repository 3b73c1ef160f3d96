//! No file of `src` may import another that imports it in turn, however indirectly.
//!
//! An import is any path that a `use` or the code spells out. It leads to the file that defines the item, through any
//! re-exports. Tests are left out, since nothing imports them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

/// The names from the crate's root down to a module or an item.
type Route = Vec<String>;
type Imports = BTreeMap<Route, BTreeSet<Route>>;

#[derive(Default)]
struct Module {
    /// The paths that its code needs.
    needs: Vec<Route>,
    /// Those that it binds by `use`, by the names that they get.
    binds: BTreeMap<String, Route>,
}

/// The length of the comment, string or character at the start of `text`, if there is one.
fn literal_length(text: &str) -> Option<usize> {
    let until = |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
    let hashes = text.strip_prefix("br").or(text.strip_prefix('r')).map(|rest| (rest, rest.trim_start_matches('#')));
    if text.starts_with("//") {
        Some(until(0, "\n"))
    } else if let Some((rest, quoted)) = hashes.filter(|(_, quoted)| quoted.starts_with('"')) {
        Some(until(text.len() - quoted.len() + 1, &format!("\"{}", &rest[..rest.len() - quoted.len()])))
    } else if let Some(string) = text.strip_prefix('"') {
        let mut is_escaped = false;
        let closes = |character: char| {
            let closes = character == '"' && !is_escaped;
            is_escaped = character == '\\' && !is_escaped;
            closes
        };
        string.find(closes).map(|at| at + 2)
    } else {
        ["'\"'", "'\\\"'"].into_iter().find(|quote| text.starts_with(quote)).map(str::len)
    }
}

/// Words, `::` and other characters, without comments and strings.
fn tokens(mut text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        if let Some(length) = literal_length(text) {
            text = &text[length..];
            continue;
        }
        let word = text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len());
        let (token, rest) = text.split_at(if text.starts_with("::") { 2 } else { word.max(first.len_utf8()) });
        tokens.extend((!first.is_whitespace()).then_some(token));
        text = rest;
    }
    tokens
}

/// Takes `a::b` or `a::{b, c::d as e}` off `tokens`, and returns each path in it with the name that it binds.
fn take_paths(tokens: &mut &[&str], mut path: Route) -> Vec<(String, Route)> {
    loop {
        match *tokens {
            ["{", rest @ ..] => {
                *tokens = rest;
                let mut paths = Vec::new();
                while tokens[0] != "}" {
                    paths.extend(take_paths(tokens, path.clone()));
                    *tokens = tokens.strip_prefix(&[","]).unwrap_or(tokens);
                }
                *tokens = &tokens[1..];
                return paths;
            }
            [name, "::", rest @ ..] => {
                path.push(name.to_string());
                *tokens = rest;
            }
            [name, rest @ ..] => {
                path.extend((*name != "self").then(|| name.to_string()));
                let (bound, rest) = match rest {
                    ["as", alias, rest @ ..] => (alias.to_string(), rest),
                    _ => (path.last().cloned().unwrap_or_default(), rest),
                };
                *tokens = rest;
                return vec![(bound, path)];
            }
            [] => return Vec::new(),
        }
    }
}

/// The number of `tokens` before the brace that closes the block in which they start.
fn block_length(tokens: &[&str]) -> usize {
    let mut depth = 1;
    let closes = |&token: &&str| {
        depth += i32::from(token == "{") - i32::from(token == "}");
        depth == 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

fn parse(text: &str) -> Module {
    parse_tokens(&tokens(text.split("#[cfg(test)]\nmod tests {").next().unwrap_or(text)))
}

fn parse_tokens(mut rest: &[&str]) -> Module {
    let mut module = Module::default();
    while !rest.is_empty() {
        match rest {
            // In a module that is written inside a file, `super` is that file.
            ["mod", _, "{", after @ ..] => {
                let length = block_length(after);
                for mut path in parse_tokens(&after[..length]).needs {
                    if path[0] == "super" {
                        path[0] = "self".into();
                    }
                    module.needs.push(path);
                }
                rest = &after[length..];
            }
            ["pub", "use", after @ ..] | ["pub", "(", _, ")", "use", after @ ..] => {
                rest = after;
                module.binds.extend(take_paths(&mut rest, Route::new()));
            }
            ["use", first, ..] if *first != "<" => {
                rest = &rest[1..];
                let paths = take_paths(&mut rest, Route::new());
                module.needs.extend(paths.iter().map(|(_, path)| path.clone()));
                module.binds.extend(paths);
            }
            [_, "::", ..] => module.needs.extend(take_paths(&mut rest, Route::new()).into_iter().map(|(_, path)| path)),
            // A name that is re-exported may be used here too.
            [name, after @ ..] => {
                module.needs.extend(module.binds.get(*name).cloned());
                rest = after;
            }
            [] => {}
        }
    }
    module
}

fn read_modules(folder: &Path, route: &[String], modules: &mut BTreeMap<Route, Module>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let is_root = ["mod", "lib"].contains(&name.as_str());
        let own: Route = route.iter().cloned().chain((!is_root).then(|| name.clone())).collect();
        if ["tests", "testing", "main"].contains(&name.as_str()) {
            continue;
        } else if path.is_dir() {
            read_modules(&path, &own, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            modules.insert(own, parse(&std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n")));
        }
    }
}

/// The module that defines what `path` names in the module `from`; none if that is another crate's.
fn resolve(modules: &BTreeMap<Route, Module>, from: &[String], path: &[String]) -> Option<Route> {
    let mut here = from.to_vec();
    for (index, name) in path.iter().enumerate() {
        let child = [&here[..], std::slice::from_ref(name)].concat();
        let bound = modules.get(&here)?.binds.get(name).filter(|target| target[0] != *name);
        match name.as_str() {
            "crate" => here.clear(),
            "super" => drop(here.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => here = child,
            _ if let Some(target) = bound => return resolve(modules, &here, &[target, &path[index + 1..]].concat()),
            _ => return (index > 0).then_some(here),
        }
    }
    // A module that is only named is not yet used.
    None
}

/// The shortest way from `start` back to itself.
fn circle(imports: &Imports, start: &Route) -> Option<Vec<String>> {
    let mut ways = VecDeque::from([vec![start]]);
    let mut seen = BTreeSet::new();
    while let Some(way) = ways.pop_front() {
        for next in &imports[way[way.len() - 1]] {
            if next == start {
                return Some(way.iter().map(|route| route.join("/")).collect());
            } else if seen.insert(next) {
                ways.push_back([&way[..], &[next]].concat());
            }
        }
    }
    None
}

fn circles(modules: &BTreeMap<Route, Module>) -> BTreeSet<String> {
    let imports_of = |(route, module): (&Route, &Module)| {
        let files = module.needs.iter().filter_map(|path| resolve(modules, route, path));
        (route.clone(), files.filter(|file| file != route).collect())
    };
    let imports: Imports = modules.iter().map(imports_of).collect();
    let described = |mut files: Vec<String>| {
        let first = (0..files.len()).min_by_key(|&index| &files[index]).unwrap_or(0);
        files.rotate_left(first);
        format!("{} → {}", files.join(" → "), files[0])
    };
    imports.keys().filter_map(|start| circle(&imports, start)).map(described).collect()
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut modules = BTreeMap::new();
    // Tests run in the root of the package.
    read_modules(Path::new("src"), &[], &mut modules);
    assert!(modules.len() > 100);
    let circles: Vec<String> = circles(&modules).into_iter().collect();
    assert!(circles.is_empty(), "circles of imports:\n{}", circles.join("\n"));
}

#[test]
fn a_circle_is_found_through_re_exports_and_paths_in_code_but_not_comments() {
    let found = |last: &str| {
        let files = [("", ""), ("a", "pub use b::B;"), ("a/b", "use crate::{c, x::{Y as Z}}; c::f();"), ("c", last)];
        let route = |name: &str| name.split_terminator('/').map(String::from).collect();
        Vec::from_iter(circles(&files.into_iter().map(|(name, text)| (route(name), parse(text))).collect()))
    };
    assert_eq!(found("fn f() { super::a::B::new() }"), ["a/b → c → a/b"]);
    assert_eq!(found("mod inner { use super::super::a::B; }"), ["a/b → c → a/b"]);
    assert_eq!(found("mod inner { use super::a::B; }"), [""; 0]);
    assert_eq!(found("// use crate::a::B;\nconst C: &str = \"\\\" crate::a::B\";"), [""; 0]);
}
