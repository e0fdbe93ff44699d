//! Ford's fundamental domain of `Γ₀(N)`: the points of the strip `|x| ≤ 1/2` that lie outside
//! every circle `|cz − d| = 1`, where `N` divides `c` and `d` is prime to `c`.

/// A circle that is higher by less than this, over the level, only touches.
const TOUCHING: f64 = 1e-13;

/// A side of the domain: the part of a circle that lies above `from ≤ x ≤ to`.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    pub centre: f64,
    pub radius: f64,
    pub from: f64,
    pub to: f64,
}

impl Side {
    /// The square of the circle's height above `x`. It is negative beside the circle.
    fn power(&self, x: f64) -> f64 {
        (self.radius - (x - self.centre)) * (self.radius + (x - self.centre))
    }

    /// Where the two circles have the same power.
    fn meets(&self, other: &Self) -> f64 {
        let squares = self.radius.powi(2) - other.radius.powi(2);
        self.centre.midpoint(other.centre) + squares / (2.0 * (other.centre - self.centre))
    }

    /// The height of the side above `x`.
    pub fn height(&self, x: f64) -> f64 {
        self.power(x).max(0.0).sqrt()
    }
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The highest circle above `x`, if its power there exceeds `least`. Of equals it is the largest.
fn highest(level: u32, x: f64, mut least: f64) -> Option<Side> {
    let mut best = None;
    for c in (1..=level).map(|multiple| multiple * level) {
        let (radius, nearest) = (1.0 / f64::from(c), (f64::from(c) * x).round() as u32);
        if radius * radius <= least {
            break;
        }
        for d in nearest.saturating_sub(1)..=(nearest + 1).min(c / 2) {
            let side = Side { centre: f64::from(d) / f64::from(c), radius, from: 0.0, to: 0.5 };
            if side.power(x) > least + TOUCHING / f64::from(level) && gcd(c, d) == 1 {
                (best, least) = (Some(side), side.power(x));
            }
        }
    }
    best
}

/// The sides above `0 ≤ x ≤ 1/2`, from left to right, for a level up to 1000. The others are
/// their mirror images.
pub fn sides(level: u32) -> Vec<Side> {
    // Powers differ by linear functions. So a circle that is missing covers a corner.
    let mut done = Vec::from_iter(highest(level, 0.0, -1.0));
    let mut waiting = Vec::from_iter(highest(level, 0.5, -1.0));
    while let (Some(left), Some(right)) = (done.last_mut(), waiting.pop()) {
        if left.centre == right.centre {
            continue;
        }
        let corner = left.meets(&right);
        match highest(level, corner, left.power(corner).max(right.power(corner))) {
            Some(between) => waiting.extend([right, between]),
            None => {
                left.to = corner;
                done.push(Side { from: corner, ..right });
            }
        }
    }
    done
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A side that is missing would add to the area.
    #[test]
    fn the_area_is_that_of_the_group() {
        for level in 1..=1000u32 {
            let is_prime = |p: &u32| (2..*p).all(|q| !p.is_multiple_of(q));
            let primes = (2..=level).filter(|&p| level.is_multiple_of(p)).filter(is_prime);
            let index = primes.fold(level, |index, p| index / p * (p + 1));
            let angle = |side: &Side, x: f64| (x - side.centre).atan2(side.height(x));
            let sides = sides(level);
            let half: f64 = sides.iter().map(|s| angle(s, s.to) - angle(s, s.from)).sum();
            assert!(sides.iter().all(|side| side.from <= side.to + 1e-15), "level {level}");
            let excess = 2.0 * half - std::f64::consts::FRAC_PI_3 * f64::from(index);
            assert!(excess.abs() < 1e-2, "level {level}: {excess}");
        }
    }
}
