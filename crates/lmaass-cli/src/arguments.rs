//! The command line. Its doc comments are the `--help` text.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, Args, Parser, Subcommand, ValueEnum, value_parser};
use clap_complete::Shell;
use lmaass::{ComplexDecimal, ComplexPoint, Decimal, FormQuery, Parity, Twist, parse_real};

use crate::examples;
use crate::picture::PictureOptions;
use crate::scan::ScanOptions;
use crate::survey::SurveyOptions;
use crate::twists::TwistsOptions;

const USUAL_DIGITS: u32 = 15;

/// Proven zeros and values of Maass form L-functions.
#[derive(Parser)]
#[command(version, after_help = examples::OVERVIEW)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Prove all zeros with ordinate in (from, to], or so many from a height or a rank on
    #[command(after_help = examples::SCAN)]
    Scan {
        #[command(flatten)]
        options: ScanOptions,
        #[command(flatten)]
        form: FormChoice,
    },
    /// Enclose L(s), a derivative of it, Z(t) on a grid, or the form itself
    #[command(group(ArgGroup::new("points").required(true).args(["s", "z", "at"])))]
    #[command(after_help = examples::EVAL)]
    Eval {
        /// A point, such as 1/2, 1/3 or 0.75+20i; may be repeated
        #[arg(long, allow_hyphen_values = true)]
        s: Vec<ComplexPoint>,
        /// The order of the derivative of L or of Z
        #[arg(long, value_name = "K", default_value_t = 0)]
        derivative: u32,
        /// Give the completed function Lambda(s), to --digits significant digits
        #[arg(long, conflicts_with_all = ["z", "at", "derivative", "log_derivative"])]
        completed: bool,
        /// Give L'(s)/L(s)
        #[arg(long, conflicts_with_all = ["z", "at", "derivative"])]
        log_derivative: bool,
        /// A grid for Z(t), both ends included
        #[arg(long, value_name = "FROM:TO:STEP", value_parser = grid, allow_hyphen_values = true)]
        z: Option<[Decimal; 3]>,
        /// A point z of the upper half-plane for f(z), such as 0.3+0.01i; may be repeated
        #[arg(
            long,
            value_name = "POINT",
            allow_hyphen_values = true,
            conflicts_with = "derivative"
        )]
        at: Vec<ComplexDecimal>,
        #[command(flatten)]
        form: FormChoice,
    },
    /// Prove one form and write a form file
    #[command(after_help = examples::FORM)]
    Form {
        /// How many coefficients to give, from a_1 [default: 20, or what lcalc or gp needs, or all of a file that cannot be refined]
        #[arg(long, value_name = "N", value_parser = count)]
        coefficients: Option<usize>,
        #[command(flatten)]
        picture: PictureOptions,
        #[command(flatten)]
        form: FormChoice,
    },
    /// Give the root numbers, central values and low zeros of a family of twists
    #[command(after_help = examples::TWISTS)]
    Twists(TwistsOptions),
    /// Find and prove all forms with r in (from, to]
    #[command(after_help = examples::FIND)]
    Find {
        /// The lower end, which is left out
        #[arg(long, value_name = "R", default_value = "0", allow_hyphen_values = true)]
        #[arg(value_parser = parse_real)]
        from: Decimal,
        /// The upper end
        #[arg(long, value_name = "R", value_parser = parse_real, allow_hyphen_values = true)]
        to: Decimal,
        #[command(flatten)]
        family: Family,
        /// Do not prove that none is missing, which needs the forms near the range too
        #[arg(long)]
        no_count: bool,
    },
    /// Prove the zeros of every form in a range of r or in a file, into a folder; run it again to resume
    #[command(after_help = examples::SURVEY)]
    Survey(SurveyOptions),
    /// Check a survey's folder again: checksums, counts, nothing missing
    #[command(after_help = examples::VERIFY)]
    Verify {
        /// The folder
        dir: PathBuf,
    },
    /// Give a survey's first zeros, spacings, pair correlation, Sato-Tate distribution and murmurations
    #[command(after_help = examples::STATS)]
    Stats {
        /// The folder of a finished survey
        dir: PathBuf,
        /// Also draw them, as SVG files in this folder, which is created if need be
        #[arg(long, value_name = "DIR")]
        plots: Option<PathBuf>,
    },
    /// Write a survey as one table of its forms, or as records for the LMFDB
    #[command(after_help = examples::EXPORT)]
    Export {
        /// The folder of a finished survey, or of one of its levels
        dir: PathBuf,
    },
    #[command(flatten)]
    Document(Document),
}

impl Command {
    /// The format when neither `--format` nor an extension names one.
    pub fn usual_format(&self) -> Format {
        match self {
            Self::Form { .. } => Format::Json,
            Self::Export { .. } => Format::Csv,
            _ => Format::Table,
        }
    }
}

#[derive(Subcommand)]
pub enum Document {
    /// Write the completion script for a shell
    #[command(after_help = examples::COMPLETIONS)]
    Completions {
        /// The shell
        #[arg(ignore_case = true)]
        shell: Shell,
    },
    /// Write the man page
    #[command(after_help = examples::MAN)]
    Man,
    /// Give the copyright notices and licences, with those of GMP and MPFR
    #[command(after_help = examples::LICENSES)]
    Licenses,
}

#[derive(Args)]
pub struct Family {
    /// The level [default: 1]
    #[arg(long, value_name = "N")]
    pub level: Option<u32>,
    /// The Conrey index of the character, which must be even [default: 1]
    #[arg(long, value_name = "A", value_parser = conrey_index)]
    pub character: Option<u32>,
}

impl Family {
    pub fn query(&self) -> FormQuery {
        let mut query = FormQuery::default();
        (query.level, query.character) = (self.level, self.character);
        query
    }
}

/// With nothing given, the first form of level 1 is meant.
// Flatten this last, since its heading also takes every option after it.
#[derive(Args)]
#[command(next_help_heading = "Naming a form")]
pub struct FormChoice {
    /// A file of ours, the LMFDB's or lcalc's, or - for standard input; if there is no such file, a label
    pub file: Option<PathBuf>,
    /// The LMFDB's label, such as 19.205 or 19.0.1.205.1, or the URL of the form's page; with a file, the label of a row
    #[arg(long)]
    label: Option<String>,
    /// The spectral parameter, to within one unit of the last digit typed, or 1e-8 if that is more
    #[arg(long, value_parser = parse_real, allow_hyphen_values = true)]
    r: Option<Decimal>,
    /// The rank by increasing r, from 1, both parities together
    #[arg(long, value_name = "K", conflicts_with_all = ["r", "file"], value_parser = count, allow_hyphen_values = true)]
    index: Option<usize>,
    #[command(flatten)]
    family: Family,
    /// The parity; found if not given
    #[arg(long, ignore_case = true, value_parser = PossibleValuesParser::new(["even", "odd"])
        .map(|name| if name.eq_ignore_ascii_case("odd") { Parity::Odd } else { Parity::Even }))]
    parity: Option<Parity>,
    /// The sign under the Fricke involution; found if not given
    #[arg(long, allow_hyphen_values = true, value_parser = PossibleValuesParser::new(["1", "+1", "-1"])
        .map(|sign| if sign == "-1" { -1i8 } else { 1 }))]
    fricke: Option<i8>,
    /// Which of the forms that share r and parity, such as a form and its dual, from 1
    #[arg(long, value_name = "K", conflicts_with = "index")]
    twin: Option<u32>,
    /// Twist it by a primitive character: a Conrey label such as 7.3, or a fundamental discriminant such as -163
    #[arg(long, value_name = "CHARACTER", allow_hyphen_values = true)]
    pub twist: Option<Twist>,
    /// Take the dual of the form named: conjugate coefficients, mirrored zeros
    #[arg(long)]
    pub dual: bool,
}

impl FormChoice {
    pub fn query(&self) -> FormQuery {
        let mut query = self.family.query();
        (query.r, query.index) = (self.r.clone(), self.index.map(|index| index as u64));
        query.label.clone_from(&self.label);
        (query.parity, query.fricke, query.twin) = (self.parity, self.fricke, self.twin);
        query
    }
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Common {
    /// Make every radius at most 10^-D [default: 15, or what lcalc, gp or lmfdb needs, or what a file that cannot be refined supports]
    #[arg(long, global = true, value_name = "D", allow_negative_numbers = true)]
    pub digits: Option<u32>,
    /// The format; lcalc and gp are for form, and lmfdb for scan and export [default: from the output's extension; else json for form, csv for export, table for the rest]
    #[arg(long, global = true, value_enum, ignore_case = true)]
    pub format: Option<FormatName>,
    /// Write to this file, whole or not at all, and not to standard output
    #[arg(long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// The number of threads [default: one per core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The memory to stay within, such as 500M or 2G [default: what is free]
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    pub max_memory: Option<u64>,
    /// Show no progress and no notes
    #[arg(long, global = true)]
    pub quiet: bool,
    /// At the end, give the time of each stage and the peak memory on standard error
    #[arg(long, global = true)]
    pub timings: bool,
}

/// What `--format` takes.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum FormatName {
    Table,
    Csv,
    Json,
    Lcalc,
    Gp,
    Lmfdb,
}

/// The formats that every command has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Table,
    Csv,
    Json,
}

impl Common {
    pub fn digits(&self) -> u32 {
        self.digits.unwrap_or(USUAL_DIGITS)
    }

    pub fn format_name(&self) -> Option<FormatName> {
        let extension = self.output.as_ref().and_then(|path| path.extension()?.to_str());
        self.format.or_else(|| FormatName::from_str(extension?, true).ok())
    }

    pub fn format_or(&self, default: Format) -> Format {
        match self.format_name() {
            Some(FormatName::Table) => Format::Table,
            Some(FormatName::Csv) => Format::Csv,
            Some(FormatName::Json) => Format::Json,
            _ => default,
        }
    }
}

fn grid(text: &str) -> Result<[Decimal; 3], String> {
    let parts = text.split(':').map(parse_real).collect::<Result<Vec<Decimal>, _>>();
    let parts = parts.map_err(|cause| cause.to_string())?;
    parts.try_into().map_err(|_| "expected FROM:TO:STEP, such as 0:50:0.1".to_owned())
}

pub fn conrey_index(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(
        |_| "expected a whole number; for the character 5.4, write --level 5 --character 4",
    )
}

/// A whole number, which may be written `1e5` or `100_000`.
pub fn count(text: &str) -> Result<usize, String> {
    let value = text.parse::<Decimal>().map(|number| number.to_rational());
    let whole = value.ok().filter(|value| value.is_integer() && *value >= 0);
    whole.map(|value| value.to_f64() as usize).ok_or_else(|| "expected a whole number".to_owned())
}

fn bytes(text: &str) -> Result<u64, String> {
    let text = text.to_ascii_uppercase();
    let text = text.trim_end_matches("IB").trim_end_matches('B');
    let power = "KMGT".find(|unit| text.ends_with(unit)).map_or(0, |position| position + 1);
    let number = text[..text.len() - power.min(1)].trim().parse::<Decimal>();
    let size = number.map(|number| number.to_f64() * (1u64 << (10 * power)) as f64);
    let size = size.ok().filter(|&size| size >= 1.0);
    size.map(|size| size as u64).ok_or_else(|| "expected a size, such as 500M or 2G".to_owned())
}
