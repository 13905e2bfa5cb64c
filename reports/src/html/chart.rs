//! The geometry of a chart of counts over time. A template draws it as SVG.

use serde::Serialize;

/// The edges of the plot, in the units of the template's `viewBox`.
const LEFT: f64 = 40.0;
const RIGHT: f64 = 324.0;
const TOP: f64 = 10.0;
const BOTTOM: f64 = 156.0;
/// At most this many intervals on an axis.
const TICKS: f64 = 4.0;

#[derive(Debug, Serialize)]
pub(super) struct Chart {
    title: &'static str,
    /// The last value, in words.
    last: String,
    /// The line, and the area below it, as SVG paths.
    line: String,
    area: String,
    times: Vec<Tick>,
    counts: Vec<Tick>,
}

#[derive(Debug, Serialize)]
struct Tick {
    at: String,
    label: String,
}

#[derive(Clone, Copy)]
pub(super) enum Shape {
    /// The count stays as it is until the next point.
    Steps,
    Slopes,
}

impl Chart {
    /// `points` are seconds and counts, in order of time. The axis reaches `goal`, if there is one.
    pub(super) fn new(title: &'static str, points: &[(f64, u64)], goal: Option<u64>, shape: Shape) -> Chart {
        let (end, last) = points.last().copied().unwrap_or_default();
        let highest = points.iter().map(|&(_, count)| count).chain(goal).max().unwrap_or(0).max(1) as f64;
        let step = round_step(highest / TICKS).max(1.0);
        let (top, end) = ((highest / step).ceil() * step, end.clamp(0.001, 1e9));
        let x = |seconds: f64| format!("{:.1}", LEFT + (RIGHT - LEFT) * (seconds / end).clamp(0.0, 1.0));
        let y = |count: f64| format!("{:.1}", BOTTOM - (BOTTOM - TOP) * count / top);
        let segment = |&(seconds, count): &(f64, u64)| match shape {
            Shape::Steps => format!("H{}V{}", x(seconds), y(count as f64)),
            Shape::Slopes => format!("L{} {}", x(seconds), y(count as f64)),
        };
        let line = format!("M{LEFT} {BOTTOM}") + &points.iter().map(segment).collect::<String>();
        let (unit, name) = match end {
            ..=180.0 => (1.0, "s"),
            ..=10_800.0 => (60.0, "min"),
            _ => (3600.0, "h"),
        };
        let time = |units: f64| Tick { at: x(units * unit), label: format!("{} {name}", brief(units)) };
        Chart {
            title,
            last: goal.map_or(last.to_string(), |goal| format!("{last} of {goal}")),
            area: format!("{line}V{BOTTOM}Z"),
            line,
            times: multiples(round_step(end / unit / (TICKS + 1.0)), end / unit).map(time).collect(),
            counts: multiples(step, top).map(|count| Tick { at: y(count), label: brief(count) }).collect(),
        }
    }
}

/// The first of 1, 2, 5, 10, 20 and so on, at any scale, that is not below `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

fn multiples(step: f64, up_to: f64) -> impl Iterator<Item = f64> {
    (0..=(up_to / step + 1e-9) as u32).map(move |times| f64::from(times) * step)
}

fn brief(number: f64) -> String {
    let (scaled, suffix) = match number {
        1e6.. => (number / 1e6, "M"),
        1e3.. => (number / 1e3, "k"),
        _ => (number, ""),
    };
    format!("{}{suffix}", (scaled * 1e4).round() / 1e4)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn axes_have_round_ticks_and_the_line_is_to_scale() {
        let chart = Chart::new("", &[(300.0, 1500), (600.0, 3000)], Some(2900), Shape::Steps);
        let labels =
            |ticks: &[Tick]| ticks.iter().map(|tick| &tick.label[..]).collect::<Vec<&str>>().join(",");
        assert_eq!(labels(&chart.counts), "0,1k,2k,3k");
        assert_eq!(labels(&chart.times), "0 min,2 min,4 min,6 min,8 min,10 min");
        assert_eq!(chart.line, "M40 156H182.0V83.0H324.0V10.0");
    }

    #[test]
    fn a_campaign_that_took_no_time_and_found_nothing_is_a_flat_line() {
        assert_eq!(Chart::new("", &[(0.0, 0)], None, Shape::Slopes).line, "M40 156L40.0 156.0");
    }
}
