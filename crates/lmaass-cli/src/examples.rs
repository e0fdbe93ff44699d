//! What ends each `--help`. The examples work as typed, in order, in an empty folder.

/// One command line for each literal, under a heading.
macro_rules! examples {
    ($($arguments:literal),+ $(,)?) => {
        concat!("Examples:", $("\n  lmaass-cli ", $arguments),+)
    };
}

pub const OVERVIEW: &str = concat!(
    "Exit codes: 0 done, 1 the system failed, 2 bad input, 3 a proof failed.\n\n",
    "This program links GMP and MPFR, which are under the GNU LGPL; see `lmaass-cli licenses`.\n\n",
    examples![
        "scan --r 13.78 --to 100",
        "eval --r 9.5337 --s 0.5 --derivative 1",
        "form --r 13.78 --digits 30 --output form.json",
        "find --to 20",
        "scan --level 5 --character 4 --r 4.8938 --twin 1 --from -30 --to 30",
        "survey --r-max 30 --to 1000 --digits 6 --dir zeros",
        "stats zeros --plots figures",
    ]
);

pub const SCAN: &str = examples![
    "scan --r 13.78 --to 100",
    "scan --label 11.100 --to 30",
    "scan --r 13.78 --first-zero 1000 --count 5 --slopes",
    "scan --index 1 --from 1000 --to 1010 --digits 30 --output zeros.csv",
    "scan --level 2 --r 5.4173 --to 30 --plot z.svg",
];

pub const EVAL: &str = examples![
    "eval --r 13.78 --s 0.75+20i --s 1",
    "eval --r 9.5337 --s 0.5 --derivative 1",
    "eval --r 13.78 --s 1/3+100i --completed",
    "eval --r 13.78 --z 0:10:0.5 --format csv",
    "eval --r 13.78 --at 0.3+0.01i --at i",
];

pub const FORM: &str = examples![
    "form --r 13.78 --digits 30 --output form.json",
    "form form.json --coefficients 10 --format table",
    "form --r 9.5337 --format gp --output form.gp",
    "form --r 13.78 --plot form.svg",
    "form --level 6 --plot form.png --window -0.5:0.5:0:0.5 --size 800x400",
];

pub const TWISTS: &str = examples![
    "twists --r 13.78 --discriminants -20:20",
    "twists --r 9.5337 --discriminants 1:100 --derivative 1 --format csv",
    "twists --label 6.1 --modulus 7 --to 10 --digits 6",
];

pub const FIND: &str =
    examples!["find --to 20", "find --from 30 --to 32 --format csv", "find --level 2 --to 8"];

pub const SURVEY: &str = examples![
    "survey --r-max 30 --to 1000 --digits 6 --dir zeros",
    "survey --r-max 20 --dir shared --shard 0/2",
    "survey --r-max 20 --dir shared --shard 1/2",
    "survey --level 2,3,5-7 --r-max 5 --to 20 --dir levels",
    "survey --level 2,3,5-7,10 --r-max 6 --to 20 --dir levels --extend",
    "survey --lmfdb --level 2,3 --r-max 7 --dir lmfdb",
];

pub const VERIFY: &str = examples![
    "survey --r-max 30 --to 1000 --digits 6 --dir zeros",
    "verify zeros",
    "verify zeros --format json",
];

pub const STATS: &str = examples![
    "survey --r-max 30 --to 1000 --digits 6 --dir zeros",
    "stats zeros",
    "stats zeros --plots figures --output statistics.json",
];

pub const EXPORT: &str = examples![
    "survey --level 2,3 --r-max 6 --to 20 --dir small",
    "export small --output forms.csv",
    "export small --format lmfdb --output records.jsonl",
];

pub const COMPLETIONS: &str = examples![
    "completions bash --output lmaass-cli.bash",
    "completions zsh --output _lmaass-cli",
    "completions fish --output lmaass-cli.fish",
];

pub const MAN: &str = examples!["man", "man --output lmaass-cli.1"];

pub const LICENSES: &str = examples!["licenses", "licenses --output licenses.txt"];
