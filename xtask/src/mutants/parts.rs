//! The numbers inside the result of a bound, each of which is weakened alone.

use anyhow::{Result, bail};
use syn::{Expr, GenericArgument, Lit, PathArguments, Type};

/// The types that the switch can weaken, and the fields of those made of them.
const NUMBERS: [&str; 4] = ["Mag", "Ball", "usize", "Vec"];
const STRUCTS: [(&str, [&str; 2]); 3] = [
    ("ErrorBounds", ["value", "derivative"]),
    ("Gains", ["core", "high"]),
    ("Sums", ["mass", "moment"]),
];

/// The type of a success, if `result` is a `Result`.
pub fn success(result: &Type) -> Option<&Type> {
    let Type::Path(path) = result else { return None };
    let last = path.path.segments.last().filter(|last| last.ident == "Result")?;
    let PathArguments::AngleBracketed(arguments) = &last.arguments else { return None };
    if let GenericArgument::Type(first) = arguments.args.first()? { Some(first) } else { None }
}

/// The ways into a value of this type, such as `.0` or `[1]`. A plain number has the empty one.
pub fn of(whole: &Type) -> Result<Vec<String>> {
    let within = |step: String, inner: &Type| {
        Ok::<Vec<_>, anyhow::Error>(of(inner)?.iter().map(|rest| format!("{step}{rest}")).collect())
    };
    let nested: Result<Vec<_>> = match whole {
        Type::Reference(_) => return Ok(vec![String::new()]),
        Type::Tuple(tuple) => {
            tuple.elems.iter().enumerate().map(|(at, own)| within(format!(".{at}"), own)).collect()
        }
        Type::Array(array) => {
            let Expr::Lit(length) = &array.len else { bail!("its array has no literal length") };
            let Lit::Int(length) = &length.lit else { bail!("its array has no whole length") };
            (0..length.base10_parse()?)
                .map(|at: usize| within(format!("[{at}]"), &array.elem))
                .collect()
        }
        Type::Path(path) => {
            let name =
                path.path.segments.last().map(|last| last.ident.to_string()).unwrap_or_default();
            return match STRUCTS.iter().find(|own| own.0 == name) {
                Some((_, fields)) => Ok(fields.map(|field| format!(".{field}")).into()),
                None if NUMBERS.contains(&&*name) => Ok(vec![String::new()]),
                None => {
                    bail!("its result has the type {name}, which xtask/src/mutants/parts.rs lacks")
                }
            };
        }
        _ => bail!("its result is of a kind that xtask/src/mutants/parts.rs lacks"),
    };
    Ok(nested?.concat())
}
