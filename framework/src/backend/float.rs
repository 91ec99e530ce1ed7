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
    let sign = if value.is_sign_negative() { "-" } else { "" };
    match value {
        _ if value.is_nan() => return "NaN".to_owned(),
        _ if value.is_infinite() => return format!("{sign}Infinity"),
        0.0 => return format!("{sign}0.0"),
        _ => {}
    }
    let (mut digits, mut exponent) = scientific(shortest);
    // Two digits are printed anyway, so Java takes the nearest two. It matters only for the tiniest values.
    if digits.len() == 1 && exponent < -40 {
        (digits, exponent) = scientific(&format!("{:.1e}", value.abs()));
    }
    let with_point = |whole_digits: usize| {
        let padded = format!("{digits:0<width$}", width = whole_digits + 1);
        format!("{sign}{}.{}", &padded[..whole_digits], &padded[whole_digits..])
    };
    match exponent {
        -3..0 => format!("{sign}0.{}{digits}", "0".repeat((-exponent - 1) as usize)),
        0..7 => with_point(exponent as usize + 1),
        _ => format!("{}E{exponent}", with_point(1)),
    }
}

/// The significant digits of a decimal number, and the power of ten of the first.
fn scientific(number: &str) -> (String, i32) {
    let (mantissa, exponent) = number.split_once('e').unwrap_or((number, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let all = [whole, fraction].concat();
    let leading_zeros = all.len() - all.trim_start_matches('0').len();
    let exponent = exponent.parse().unwrap_or(0) + whole.len() as i32 - leading_zeros as i32 - 1;
    (all.trim_matches('0').to_owned(), exponent)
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
