//! The options of `twists`.

use clap::{ArgGroup, Args};
use lmaass::{Decimal, TwistFamily, parse_real};

use crate::arguments::FormChoice;

#[derive(Args)]
#[command(group(ArgGroup::new("characters").required(true).args(["discriminants", "modulus"])))]
pub struct TwistsOptions {
    /// Each fundamental discriminant from A to B that is prime to the level
    #[arg(long, value_name = "A:B", value_parser = range, allow_hyphen_values = true)]
    discriminants: Option<(i64, i64)>,
    /// Each primitive character of this modulus
    #[arg(long, value_name = "Q")]
    modulus: Option<u32>,
    /// The order of the derivative of L at 1/2
    #[arg(long, value_name = "K", default_value_t = 0)]
    pub derivative: u32,
    /// Also prove each twist's zeros from 0 to this height
    #[arg(long, value_name = "T", value_parser = parse_real, allow_hyphen_values = true)]
    pub to: Option<Decimal>,
    #[command(flatten)]
    pub form: FormChoice,
}

impl TwistsOptions {
    pub fn family(&self) -> TwistFamily {
        match self.discriminants {
            Some((first, last)) => TwistFamily::Discriminants(first, last),
            None => TwistFamily::Modulus(self.modulus.unwrap_or_default()),
        }
    }
}

fn range(text: &str) -> Result<(i64, i64), &'static str> {
    let whole = |text: &str| {
        let value = parse_real(text).ok()?.to_rational();
        value.is_integer().then(|| value.to_f64() as i64)
    };
    let ends = text.split_once(':').and_then(|(first, last)| whole(first).zip(whole(last)));
    ends.ok_or("expected two whole numbers, such as -100:100")
}
