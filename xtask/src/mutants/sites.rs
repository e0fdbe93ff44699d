//! Finding the bounds and the checks in the source, and writing a switch around each.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use syn::spanned::Spanned;
use syn::visit::{self, Visit};
use syn::{Attribute, Block, Expr, ReturnType, Signature};

use super::other_checks::OTHER_CHECKS;
use super::parts;

/// These guess, read or print, and prove nothing.
const WITHOUT_PROOFS: [&str; 3] = ["hejhal", "lmaass-cli", "maass-formats"];

pub struct Mutant {
    pub number: usize,
    pub package: String,
    /// The file, the function, and what is weakened.
    pub name: String,
}

pub struct Found {
    pub mutants: Vec<Mutant>,
    /// The text of each file that has a switch.
    pub files: BTreeMap<PathBuf, String>,
}

/// The source of the crates, without their tests, as paths from the workspace.
pub fn source_files(workspace: &Path) -> Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(workspace.join("crates"))? {
        let path = entry?.path();
        folders.extend(
            (!WITHOUT_PROOFS.iter().any(|name| path.ends_with(name))).then(|| path.join("src")),
        );
    }
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            match entry?.path() {
                path if path.ends_with("tests") || path.ends_with("tests.rs") => {}
                path if path.is_dir() => folders.push(path),
                path => files.push(path.strip_prefix(workspace)?.to_owned()),
            }
        }
    }
    files.sort();
    Ok(files)
}

/// Such as `lfft/bounds.rs`.
pub fn short(path: &Path) -> String {
    path.to_string_lossy().replacen("crates/", "", 1).replacen("/src/", "/", 1)
}

pub fn find(workspace: &Path) -> Result<Found> {
    let (mut found, mut others) = (Found { mutants: Vec::new(), files: BTreeMap::new() }, 0);
    for path in source_files(workspace)? {
        let (text, file) = (fs::read_to_string(workspace.join(&path))?, short(&path));
        let syntax = syn::parse_file(&text).with_context(|| format!("parsing {file}"))?;
        let mut walk = Walk {
            switch: if file.starts_with("interval-core/") {
                "crate::mutant"
            } else {
                "::interval_core::mutant"
            },
            file: &file,
            text: &text,
            function: String::new(),
            mutants: &mut found.mutants,
            others: &mut others,
            insertions: Vec::new(),
            outcome: Ok(()),
        };
        walk.visit_file(&syntax);
        let (mut insertions, mut switched) = (walk.insertions, text.clone());
        walk.outcome?;
        insertions.sort_by_key(|&(at, _)| at);
        insertions.iter().rev().for_each(|(at, inserted)| switched.insert_str(*at, inserted));
        found.files.extend((switched != text).then_some((path, switched)));
    }
    ensure!(
        others == OTHER_CHECKS.len(),
        "each line of other_checks.rs must fit one place in its file"
    );
    Ok(found)
}

struct Walk<'a> {
    file: &'a str,
    text: &'a str,
    /// The path of the module that holds the switch.
    switch: &'static str,
    function: String,
    mutants: &'a mut Vec<Mutant>,
    /// How many of the other checks have been met.
    others: &'a mut usize,
    /// Those at one place stay in this order, so an outer opening comes before an inner one.
    insertions: Vec<(usize, String)>,
    outcome: Result<()>,
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

impl Walk<'_> {
    fn source(&self, syntax: &impl Spanned) -> String {
        self.text[syntax.span().byte_range()].split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn is_for_tests(&self, attributes: &[Attribute]) -> bool {
        attributes.iter().any(|own| ["#[cfg(test)]", "#[test]"].contains(&&*self.source(own)))
    }

    fn add(&mut self, detail: &str) -> usize {
        let (number, package) =
            (self.mutants.len(), self.file.split('/').next().unwrap_or_default());
        let name = format!("{} {}{detail}", self.file, self.function);
        self.mutants.push(Mutant { number, package: package.to_owned(), name });
        number
    }

    /// Puts `before` and `after` around `range`, and between them whatever `inner` puts.
    fn wrap(
        &mut self,
        range: Range<usize>,
        [before, after]: [String; 2],
        inner: impl FnOnce(&mut Self),
    ) {
        self.insertions.push((range.start, before));
        inner(self);
        self.insertions.push((range.end, after));
    }

    fn function(&mut self, attributes: &[Attribute], signature: &Signature, body: &Block) {
        if self.is_for_tests(attributes) {
            return;
        }
        let outer = std::mem::replace(&mut self.function, signature.ident.to_string());
        let is_bound = self.function.ends_with("_bound") || self.function.ends_with("_bounds");
        match is_bound.then(|| self.around_bound(signature)).transpose() {
            Ok(Some(ends)) => {
                self.wrap(body.span().byte_range(), ends, |walk| walk.visit_block(body))
            }
            Ok(None) => self.visit_block(body),
            Err(cause) => {
                self.outcome = Err(cause.context(format!("{} {}", self.file, self.function)))
            }
        }
        self.function = outer;
    }

    /// The body becomes a closure, and each part of its result may then be weakened.
    fn around_bound(&mut self, signature: &Signature) -> Result<[String; 2]> {
        let ReturnType::Type(_, result) = &signature.output else {
            anyhow::bail!("it has no result")
        };
        let factor = if self.function.contains("lower_bound") { "4.0" } else { "0.25" };
        let (success, mut weakening) = (parts::success(result), String::new());
        for part in parts::of(success.unwrap_or(result))? {
            let number = self.add(&part);
            weakening +=
                &format!("{}::scale({number}, &mut (*bound){part}, {factor});", self.switch);
        }
        let unwrapped = if success.is_some() { "Ok(bound)" } else { "bound" };
        Ok([
            format!("{{ let mut result = (|| -> {} ", self.source(result)),
            format!(")(); if let {unwrapped} = &mut result {{ {weakening} }} result }}"),
        ])
    }

    fn check(
        &mut self,
        condition: &Expr,
        (name, passing): (&str, bool),
        inner: impl FnOnce(&mut Self),
    ) {
        let number = self.add(&format!(": {name}"));
        let ends = [format!("{}::check({number}, {passing}, ", self.switch), ")".to_owned()];
        self.wrap(condition.span().byte_range(), ends, inner);
    }
}

impl<'ast> Visit<'ast> for Walk<'_> {
    fn visit_item_mod(&mut self, item: &'ast syn::ItemMod) {
        if !self.is_for_tests(&item.attrs) {
            visit::visit_item_mod(self, item);
        }
    }

    fn visit_item_fn(&mut self, item: &'ast syn::ItemFn) {
        self.function(&item.attrs, &item.sig, &item.block);
    }

    fn visit_impl_item_fn(&mut self, item: &'ast syn::ImplItemFn) {
        self.function(&item.attrs, &item.sig, &item.block);
    }

    fn visit_trait_item_fn(&mut self, item: &'ast syn::TraitItemFn) {
        item.default.iter().for_each(|body| self.function(&item.attrs, &item.sig, body));
    }

    fn visit_expr(&mut self, expression: &'ast Expr) {
        let is_this = |own: &&(&str, &str, bool)| {
            own.0 == self.file && squeezed(own.1) == squeezed(&self.source(expression))
        };
        match (expression, OTHER_CHECKS.iter().find(is_this)) {
            (_, Some(&(_, name, passing))) => {
                *self.others += 1;
                self.check(expression, (name, passing), |walk| visit::visit_expr(walk, expression));
            }
            (Expr::Call(call), _)
                if call.args.len() == 2 && self.source(&call.func).ends_with("require") =>
            {
                let (condition, name) = (&call.args[0], self.source(&call.args[1]));
                self.check(condition, (&name, true), |walk| walk.visit_expr(condition));
            }
            (Expr::MethodCall(call), _) if call.method == "widened" && call.args.len() == 1 => {
                self.visit_expr(&call.receiver);
                let error = &call.args[0];
                let number = self.add(&format!(": widened({})", self.source(error)));
                let ends = [format!("{}::quartered({number}, ", self.switch), ")".to_owned()];
                self.wrap(error.span().byte_range(), ends, |walk| walk.visit_expr(error));
            }
            _ => visit::visit_expr(self, expression),
        }
    }
}
