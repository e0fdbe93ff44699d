//! Colours for values. They are chosen in Oklab, where equal steps look equal, and mixed as light.

/// A colour in sRGB.
pub type Rgb = [u8; 3];
/// Red, green and blue light, from 0 to 1.
pub type Light = [f32; 3];

pub const EDGE: Rgb = [255, 255, 255];
pub const HALO: Rgb = [8, 10, 24];
/// Where a file has too few coefficients.
pub const UNKNOWN: Rgb = [128, 128, 128];

/// Lightness, chroma and hue in degrees, at equal steps from −1 to 1. Both halves gain lightness
/// alike, and blue and amber stay apart for colour-blind readers.
const DIVERGING: [[f32; 3]; 11] = [
    [0.94, 0.055, 190.0],
    [0.81, 0.110, 208.0],
    [0.66, 0.125, 232.0],
    [0.50, 0.130, 254.0],
    [0.34, 0.100, 268.0],
    [0.19, 0.035, 285.0],
    [0.34, 0.100, 352.0],
    [0.50, 0.160, 15.0],
    [0.66, 0.170, 42.0],
    [0.81, 0.145, 72.0],
    [0.95, 0.085, 98.0],
];
/// Lightness and chroma at equal steps of the modulus, from 0 to 1.
const BY_MODULUS: [[f32; 2]; 6] =
    [[0.17, 0.0], [0.33, 0.06], [0.49, 0.105], [0.64, 0.135], [0.78, 0.13], [0.90, 0.075]];
/// The hue of a positive number, which is then much as in a real picture.
const POSITIVE_HUE: f32 = 50.0;

#[derive(Clone, Debug)]
pub enum Palette {
    /// Stops in Oklab.
    Real(Vec<[f32; 3]>),
    /// The hue is the phase.
    Complex(Vec<[f32; 2]>),
}

impl Palette {
    pub fn new(is_real: bool) -> Self {
        let to_lab = |&[lightness, chroma, hue]: &[f32; 3]| {
            let (sine, cosine) = hue.to_radians().sin_cos();
            [lightness, chroma * cosine, chroma * sine]
        };
        match is_real {
            true => Self::Real(DIVERGING.iter().map(to_lab).collect()),
            false => Self::Complex(BY_MODULUS.to_vec()),
        }
    }

    /// The number whose level curves are drawn: the value if it is real, or else its modulus.
    pub fn level(&self, [re, im]: [f32; 2]) -> f32 {
        if matches!(self, Self::Real(_)) { re } else { (re * re + im * im).sqrt() }
    }

    /// The colour of a value. Any modulus past 1 counts as 1.
    pub fn light(&self, value: [f32; 2]) -> Light {
        let level = self.level(value);
        from_oklab(match self {
            Self::Real(stops) => along(stops, level.midpoint(1.0)),
            Self::Complex(stops) => {
                let [lightness, chroma] = along(stops, level);
                let [re, im] = value.map(|part| part * chroma / level.max(1e-20));
                let (sine, cosine) = POSITIVE_HUE.to_radians().sin_cos();
                [lightness, re * cosine - im * sine, re * sine + im * cosine]
            }
        })
    }

    /// The grey that is as light as a complex value of this modulus.
    pub fn grey(modulus: f32) -> Light {
        from_oklab([along(&BY_MODULUS, modulus)[0], 0.0, 0.0])
    }
}

/// The Catmull–Rom spline through the `stops`, at a `share` of its length. A corner at a stop
/// would show as a false contour.
fn along<const N: usize>(stops: &[[f32; N]], share: f32) -> [f32; N] {
    let last = stops.len() - 1;
    let place = share.clamp(0.0, 1.0) * last as f32;
    let k = (place as usize).min(last - 1);
    let t = place - k as f32;
    let [a, b, c, d] = [k.saturating_sub(1), k, k + 1, (k + 2).min(last)].map(|k| stops[k]);
    std::array::from_fn(|i| {
        let (rise, start, end) = (c[i] - b[i], (c[i] - a[i]) / 2.0, (d[i] - b[i]) / 2.0);
        b[i] + t * (start + t * (3.0 * rise - 2.0 * start - end + t * (start + end - 2.0 * rise)))
    })
}

/// Björn Ottosson's definition of Oklab.
fn from_oklab([lightness, a, b]: [f32; 3]) -> Light {
    let cones = [[0.396_338, 0.215_804], [-0.105_561, -0.063_854], [-0.089_484, -1.291_486]];
    let [l, m, s] = cones.map(|[p, q]: [f32; 2]| (lightness + p * a + q * b).powi(3));
    let primaries = [
        [4.076_742, -3.307_712, 0.230_970],
        [-1.268_438, 2.609_757, -0.341_319],
        [-0.004_196, -0.703_419, 1.707_615],
    ];
    primaries.map(|[p, q, r]: [f32; 3]| (p * l + q * m + r * s).clamp(0.0, 1.0))
}

pub fn to_rgb(light: Light) -> Rgb {
    light.map(|c| {
        let coded = if c <= 0.003_130_8 { 12.92 * c } else { 1.055 * c.powf(1.0 / 2.4) - 0.055 };
        (255.0 * coded + 0.5) as u8
    })
}
