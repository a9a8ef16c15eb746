//! Figures as SVG. Only this module knows the plotting library.

mod axis;
mod title;

use std::error::Error as StdError;

pub use axis::Axis;
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::names::shorten;
use crate::{Error, Result};

/// The library rounds to whole units, so a figure is drawn at twice the size at which it is shown.
const ZOOM: u32 = 2;
const WIDTH: u32 = 1080 * ZOOM;
const LEGEND_ROW: i32 = 44;
/// A generous width of one letter.
const LETTER: i32 = 15;
const TITLE_ROW: u32 = 36;
const INK: RGBColor = RGBColor(0x22, 0x28, 0x31);
const FAINT: RGBColor = RGBColor(0x9a, 0xa1, 0xab);
const GRID: RGBColor = RGBColor(0xe8, 0xea, 0xee);
/// The first seven are Okabe and Ito's, which most colour-blind readers can tell apart.
const PALETTE: [u32; 20] = [
    0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333, 0x7b3fbf, 0x8c564b,
    0xa3a510, 0xd81b3c, 0x0b4f4a, 0xff4fc3, 0x1a237e, 0x66c21f, 0x8a8f98, 0x00c2c7, 0x7a0c3d,
    0xc2a383, 0x9d9bff,
];

pub type Xy = (f64, f64);
/// An x, with a low and a high y.
pub type Span = (f64, f64, f64);

/// A mean, with half the width of its interval in each direction.
#[derive(Debug, Clone)]
pub struct Dot {
    pub at: Xy,
    pub error: Xy,
    pub colour: usize,
    /// Written beside it.
    pub name: Option<String>,
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    /// Shaded areas behind the lines, each with its colour.
    pub bands: Vec<(usize, Vec<Span>)>,
    /// Each with its colour.
    pub lines: Vec<(usize, Vec<Xy>)>,
    pub dots: Vec<Dot>,
    /// A level to draw as a dashed line.
    pub target: Option<f64>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self {
            title: title.into(),
            x,
            y,
            bands: Vec::new(),
            lines: Vec::new(),
            dots: Vec::new(),
            target: None,
        }
    }
}

pub struct Figure {
    pub panels: Vec<Panel>,
    pub columns: usize,
    /// Of one panel, in pixels as shown.
    pub height: u32,
    /// The name of colour 0, 1 and so on.
    pub legend: Vec<String>,
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn StdError>>;

fn colour(index: usize) -> RGBColor {
    let [_, red, green, blue] = PALETTE[index % PALETTE.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

/// A colour of the legend, as CSS writes it.
pub fn css_colour(index: usize) -> String {
    format!("#{:06x}", PALETTE[index % PALETTE.len()])
}

fn font(size: u32, colour: &RGBColor) -> TextStyle<'static> {
    ("sans-serif", size).into_font().color(colour)
}

fn label_font(colour: &RGBColor) -> TextStyle<'static> {
    font(31, colour).pos(Pos::new(HPos::Left, VPos::Center))
}

/// An SVG document of what `draw` puts on a white area of this size.
fn document((width, height): (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> Result<String> {
    let mut svg = String::new();
    let fill = || -> Drawn {
        let root = SVGBackend::with_string(&mut svg, (width, height)).into_drawing_area();
        root.fill(&WHITE)?;
        draw(&root)?;
        Ok(root.present()?)
    };
    fill().map_err(|cause| Error::tool(format!("cannot draw a plot: {cause}")))?;
    let drawn = format!("<svg width=\"{width}\" height=\"{height}\"");
    let (width, height) = (width / ZOOM, height / ZOOM);
    let shown = format!(
        "<svg width=\"{width}\" height=\"{height}\" font-family=\"sans-serif\" stroke-linejoin=\"round\""
    );
    // Attributes that repeat a default are a third of the bytes.
    let lean = svg
        .replace(" font-family=\"sans-serif\"", "")
        .replace(" opacity=\"1\"", "")
        .replace(">\n", ">");
    Ok(lean.replace("\n<", "<").replacen(&drawn, &shown, 1))
}

impl Figure {
    /// The whole figure as one SVG document.
    pub fn svg(&self) -> Result<String> {
        let keys = self.legend_places();
        let legend_height = keys
            .last()
            .map_or(0, |(_, (_, y))| (y + LEGEND_ROW / 2) as u32);
        let rows = self.panels.len().div_ceil(self.columns).max(1);
        let (title_height, (_, panel_height)) = self.panel_size(self.columns);
        let height = legend_height + rows as u32 * panel_height;
        document((WIDTH, height), |root| {
            for (index, (name, (x, y))) in keys.iter().enumerate() {
                root.draw(&PathElement::new(
                    [(*x, *y), (x + 36, *y)],
                    colour(index).stroke_width(7),
                ))?;
                root.draw(&Text::new(name.as_str(), (x + 46, *y), label_font(&INK)))?;
            }
            let areas = root
                .split_vertically(legend_height)
                .1
                .split_evenly((rows, self.columns));
            let mut panels = self.panels.iter().zip(&areas);
            panels.try_for_each(|(panel, area)| panel.draw(area, title_height))
        })
    }

    /// A document for each panel, without the legend, so that a page can fit them to its width.
    /// So many `columns` of them fill a wide page.
    pub fn panel_svgs(&self, columns: usize) -> Result<Vec<String>> {
        let (title_height, size) = self.panel_size(columns);
        let svg = |panel: &Panel| document(size, |area| panel.draw(area, title_height));
        self.panels.iter().map(svg).collect()
    }

    /// The height of the tallest title, and the size of a panel with that room for its own.
    fn panel_size(&self, columns: usize) -> (u32, (u32, u32)) {
        let width = WIDTH / columns.max(1) as u32;
        let lines = |panel: &Panel| title::lines(&panel.title, width).len() as u32;
        let title_height = TITLE_ROW * self.panels.iter().map(lines).max().unwrap_or(0);
        (title_height, (width, title_height + self.height * ZOOM))
    }

    fn legend_places(&self) -> Vec<(String, (i32, i32))> {
        const LEFT: i32 = 40;
        let (mut x, mut y) = (LEFT, LEGEND_ROW * 3 / 4);
        let place = |name: &String| {
            let name = shorten(name, 60);
            let width = 86 + LETTER * name.chars().count() as i32;
            if x + width > WIDTH as i32 {
                (x, y) = (LEFT, y + LEGEND_ROW);
            }
            x += width;
            (name, (x - width, y))
        };
        self.legend.iter().map(place).collect()
    }
}

impl Panel {
    fn draw(&self, area: &Area, title_height: u32) -> Drawn {
        let (width, _) = area.dim_in_pixel();
        let style = font(title::SIZE, &INK).pos(Pos::new(HPos::Center, VPos::Center));
        // A short title stands close to its own plot.
        let rows = (1..=title_height / TITLE_ROW).rev();
        for (line, row) in title::lines(&self.title, width).iter().rev().zip(rows) {
            let place = (width as i32 / 2, (row * TITLE_ROW) as i32 - 10);
            area.draw(&Text::new(line.as_str(), place, style.clone()))?;
        }
        let area = &area.split_vertically(title_height).1;
        let (_, height) = area.dim_in_pixel();
        let room = (width as i32 / LETTER) as usize;
        let mut builder = ChartBuilder::on(area);
        builder
            .margin(16)
            .margin_right(36)
            .x_label_area_size(76)
            .y_label_area_size(128);
        let mut chart = builder.build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .x_desc(shorten(&self.x.title, room))
            .y_desc(&self.y.title)
            .x_labels((width / 130).clamp(4, 12) as usize)
            .y_labels((height / 70).clamp(4, 10) as usize)
            .max_light_lines(0)
            .set_all_tick_mark_size(6)
            .bold_line_style(GRID.stroke_width(2))
            .axis_style(FAINT.stroke_width(2))
            .label_style(font(29, &INK))
            .axis_desc_style(font(31, &INK))
            .draw()?;
        for (index, spans) in &self.bands {
            let lower = spans.iter().map(|(x, low, _)| (*x, *low));
            let upper = spans.iter().rev().map(|(x, _, high)| (*x, *high));
            let outline: Vec<Xy> = lower.chain(upper).collect();
            chart.draw_series([Polygon::new(outline, colour(*index).mix(0.35))])?;
        }
        for (index, points) in &self.lines {
            chart.draw_series(LineSeries::new(
                points.iter().copied(),
                colour(*index).stroke_width(3),
            ))?;
        }
        let (left, top) = area.get_base_pixel();
        let pixel = |point: Xy| {
            let (x, y) = chart.backend_coord(&point);
            (x - left, y - top)
        };
        let (across, down) = chart.plotting_area().get_pixel_range();
        let frame = [
            across.start - left,
            down.start - top,
            across.end - left,
            down.end - top,
        ];
        if let Some(level) = self.target.filter(|level| self.y.reaches(*level)) {
            let y = pixel((0.0, level)).1;
            let dashes = (frame[0]..frame[2] - 24).step_by(40);
            dashes
                .map(|x| PathElement::new([(x, y), (x + 24, y)], INK.stroke_width(2)))
                .try_for_each(|dash| area.draw(&dash))?;
        }
        for Dot {
            at: (x, y),
            error: (dx, dy),
            colour: index,
            name,
        } in self.dots.iter().cloned()
        {
            // Among names, bars are faint. They may run off the plot there, so they have no caps.
            let (strength, cap) = if name.is_some() { (0.2, 0) } else { (1.0, 7) };
            let style = colour(index).mix(strength).stroke_width(2);
            for (bar, (cap_x, cap_y)) in [
                ([(x - dx, y), (x + dx, y)], (0, cap)),
                ([(x, y - dy), (x, y + dy)], (cap, 0)),
            ] {
                let [from, to] = bar.map(pixel);
                let cap = |(x, y): (i32, i32)| {
                    [
                        (x, y),
                        (x - cap_x, y - cap_y),
                        (x + cap_x, y + cap_y),
                        (x, y),
                    ]
                };
                if from != to {
                    area.draw(&PathElement::new([cap(from), cap(to)].concat(), style))?;
                }
            }
            area.draw(&Circle::new(pixel((x, y)), 7, colour(index).filled()))?;
        }
        let named = self
            .dots
            .iter()
            .filter_map(|dot| Some((pixel(dot.at), shorten(dot.name.as_ref()?, 24), dot.colour)));
        name_dots(area, &named.collect::<Vec<_>>(), frame)
    }
}

/// Left, top, right and bottom.
type Frame = [i32; 4];

fn overlap(a: &Frame, b: &Frame) -> bool {
    a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3]
}

/// Writes each name at the nearest free place inside `frame`, with a line to its dot if that is
/// far.
fn name_dots(area: &Area, dots: &[((i32, i32), String, usize)], frame: Frame) -> Drawn {
    let mut taken: Vec<Frame> = dots
        .iter()
        .map(|((x, y), ..)| [x - 9, y - 9, x + 9, y + 9])
        .collect();
    for ((x, y), name, index) in dots {
        let width = LETTER * name.chars().count() as i32;
        let around = (0..24).flat_map(|ring| {
            let (dx, dy) = (12 + 10 * ring, 28 * ring);
            [
                (dx, -dy),
                (dx, dy),
                (-dx - width, -dy),
                (-dx - width, dy),
                (-width / 2, dy + 28),
                (-width / 2, -dy - 28),
            ]
        });
        let mut places = around.map(|(dx, dy)| [x + dx, y + dy - 14, x + dx + width, y + dy + 14]);
        let inside = |at: &Frame| {
            at[0] >= frame[0]
                && at[1] >= frame[1] - 14
                && at[2] <= frame[2] + 30
                && at[3] <= frame[3]
        };
        let free =
            places.find(|place| inside(place) && !taken.iter().any(|other| overlap(place, other)));
        let place = free.unwrap_or([x + 12, y - 14, x + 12 + width, y + 14]);
        let nearest = (
            (*x).clamp(place[0], place[2]),
            (*y).clamp(place[1], place[3]),
        );
        if (nearest.0 - x).abs() + (nearest.1 - y).abs() > 16 {
            area.draw(&PathElement::new(
                [(*x, *y), nearest],
                colour(*index).mix(0.8).stroke_width(1),
            ))?;
        }
        area.draw(&Text::new(
            name.as_str(),
            (place[0], place[1] + 14),
            label_font(&colour(*index)),
        ))?;
        taken.push(place);
    }
    Ok(())
}
