//! Where floats follow Java: printing, as in Java 19 and later, and powers.

/// fdlibm's `pow`, which is Java's `StrictMath.pow`.
pub fn power_float64(base: f64, exponent: f64) -> f64 {
    // C99, which `libm` follows, later made these 1.
    if base.abs() == 1.0 && !exponent.is_finite() { f64::NAN } else { libm::pow(base, exponent) }
}

/// The fewest digits that read back to `value`: `0.001` and `9999999.0`, but `1.0E-4` and `1.0E7`.
pub fn format_float32(value: f32) -> String {
    format(value.into(), ryu::Buffer::new().format(value.abs()))
}

/// As [`format_float32`], for a double.
pub fn format_float64(value: f64) -> String {
    format(value, ryu::Buffer::new().format(value.abs()))
}

fn format(value: f64, shortest: &str) -> String {
    let mut text = String::with_capacity(32);
    if value.is_sign_negative() {
        text.push('-');
    }
    match value.abs() {
        _ if value.is_nan() => return "NaN".to_owned(),
        f64::INFINITY => return text + "Infinity",
        // In this range Java's form is ryu's.
        0.0 | 0.001..1e7 => return text + shortest,
        _ => {}
    }
    let (mut digits, mut exponent) = scientific(shortest);
    // Two digits are printed anyway, so Java takes the nearest two. It matters only for the tiniest values.
    if digits.len() == 1 && exponent < -40 {
        (digits, exponent) = scientific(&format!("{:.1e}", value.abs()));
    }
    let (first, rest) = digits.split_at(1);
    text.extend([first, ".", if rest.is_empty() { "0" } else { rest }, "E", itoa::Buffer::new().format(exponent)]);
    text
}

/// The significant digits of a decimal number, and the power of ten of the first.
fn scientific(number: &str) -> (String, i32) {
    let (mantissa, exponent) = number.split_once('e').unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let mut digits = [whole, fraction].concat();
    let leading_zeros = digits.len() - digits.trim_start_matches('0').len();
    digits.truncate(digits.trim_end_matches('0').len());
    digits.drain(..leading_zeros);
    (digits, exponent.parse().unwrap_or(0) + whole.len() as i32 - leading_zeros as i32 - 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_print_as_in_java() {
        let singles =
            [(3.0, "3.0"), (1.0 / 3.0, "0.33333334"), (0.001, "0.001"), (0.0001, "1.0E-4"), (2.15e9, "2.15E9")];
        for (value, text) in singles.into_iter().chain([(f32::from_bits(1), "1.4E-45"), (-0.0, "-0.0")]) {
            assert_eq!(format_float32(value), text);
        }
        let doubles =
            [(9999999.0, "9999999.0"), (1e7, "1.0E7"), (-120.5, "-120.5"), (100.0, "100.0"), (2e23, "2.0E23")];
        for (value, text) in doubles.into_iter().chain([(f64::from_bits(1), "4.9E-324"), (f64::NAN, "NaN")]) {
            assert_eq!(format_float64(value), text);
        }
    }
}
