//! The canvasdraw language: a picture, and the controls through which a learner works on it.
//!
//! The picture is drawn here. What the learner does is described in `controls.rs`, for the page's script to carry out.

mod arguments;
mod axes;
mod charts;
mod clock;
mod commands;
mod controls;
mod curves;
mod figures;
mod fills;
mod grids;
mod markup;
mod objects;
mod overlays;
mod plane;
mod style;
#[cfg(test)]
mod tests;
mod texts;
mod tools;

use self::arguments::Arguments;
use self::axes::Axes;
use self::commands::{Action, Command, statements};
use self::controls::Controls;
pub(crate) use self::markup::Canvas;
pub(crate) use self::overlays::Content;
use self::overlays::Overlay;
use self::plane::Plane;
use self::style::Style;
use super::scene::{Effort, Scene};
use super::source::{Fault, Resources, Step};
use super::stack::Allowance;
use super::svg::Document;
use super::{Animation, Images, visibility};
use crate::error::Result;

const DEFAULT_SIDE: u32 = 300;

struct Painter<'r, 'i> {
    scene: Scene,
    /// What moves or can be picked, which lies above the scene.
    movables: Option<Document>,
    overlays: Vec<Overlay>,
    plane: Plane,
    style: Style,
    axes: Axes,
    charts: charts::Data,
    toolbox: tools::Toolbox,
    controls: Controls,
    /// What the learner clicks to see a canvas that starts hidden.
    summary: Option<Content>,
    unsupported: Vec<String>,
    resources: &'r mut Resources<'i>,
}

/// Runs `source`. If the exercise `is_over`, the learner can no longer answer on the canvas. Only passing a limit is an error.
pub(crate) fn draw(source: &str, is_over: bool, images: Images<'_>) -> Result<Canvas> {
    let mut resources = Resources::new(images);
    let mut painter = Painter {
        scene: Scene::new(DEFAULT_SIDE, DEFAULT_SIDE),
        movables: None,
        overlays: Vec::new(),
        plane: Plane::new(DEFAULT_SIDE, DEFAULT_SIDE),
        style: Style::default(),
        axes: Axes::default(),
        charts: charts::Data::default(),
        toolbox: tools::Toolbox::default(),
        controls: Controls { is_frozen: is_over, ..Controls::default() },
        summary: None,
        unsupported: Vec::new(),
        resources: &mut resources,
    };
    // A logarithmic scale also holds for what comes before it.
    for statement in statements(source) {
        if let Some(Command { action: Action::Paper(paper), .. }) = statement.command {
            paper.set_scales(&mut painter.plane);
        }
    }
    for statement in statements(source) {
        painter.resources.effort.spend(Effort::POINT + statement.text.len() * 10)?;
        let outcome = statement.command.ok_or(Fault::Line("unknown command"));
        match outcome.and_then(|command| painter.run(command, statement.name, &mut Arguments::new(statement.rest))) {
            Ok(()) => {}
            Err(Fault::Line(cause)) => painter.resources.note(cause, statement.text),
            Err(Fault::Fatal(error)) => return Err(error),
        }
    }
    painter.finish()
}

impl Painter<'_, '_> {
    fn run(&mut self, command: Command, name: &str, arguments: &mut Arguments<'_>) -> Step {
        self.style.next.dashed |= command.dashed;
        self.style.next.filled |= command.filled;
        let outcome = match command.action {
            Action::Size => self.resize(arguments),
            Action::Plane(setting) => self.plane.set(setting, arguments),
            Action::Style(setting) => self.style.set(setting, arguments),
            Action::Axes(setting) => self.axes.set(setting, arguments),
            Action::Figure(figure, count) => self.draw_figures(figure, count, arguments),
            Action::Curve(curve) => self.draw_curve(curve, arguments),
            Action::Fill(fill) => self.fill(fill, arguments),
            Action::Text(text) => self.write(text, arguments),
            Action::Overlay(kind) => self.add_overlay(kind, arguments),
            Action::Paper(paper) => self.draw_paper(paper, arguments),
            Action::Chart(chart) => self.draw_chart(chart, arguments),
            Action::Clock => self.draw_clock(arguments),
            Action::Tool(setting) => self.set_tool(setting, arguments),
            Action::Aid(aid) => self.add_aid(aid, arguments),
            Action::Nothing => Ok(()),
            Action::Unsupported => {
                self.refuse(name);
                Ok(())
            }
        };
        if command.action.draws() {
            self.style.end_object();
        }
        outcome
    }

    fn resize(&mut self, arguments: &mut Arguments<'_>) -> Step {
        let [width, height] = arguments.numbers()?.map(|side| side.round() as u32);
        self.scene = Scene::new(width, height);
        self.scene.framed = false;
        self.plane.resize(self.scene.width, self.scene.height);
        Ok(())
    }

    fn refuse(&mut self, what: &str) {
        const MOST_NAMED: usize = 10;
        if self.unsupported.len() < MOST_NAMED && !self.unsupported.iter().any(|known| known == what) {
            self.unsupported.push(what.to_owned());
        }
    }

    fn finish(mut self) -> Result<Canvas> {
        if let Err(Fault::Fatal(error)) = self.draw_legend() {
            return Err(error);
        }
        let (width, height) = (self.scene.width, self.scene.height);
        let shapes = visibility::visible_shapes(&mut self.scene, true, &Allowance::new());
        let mut document = Document::default();
        document.add_frame(&self.scene, &shapes)?;
        let finish = |document: Document| document.finish(width, height, Animation::STILL);
        self.controls.axes = self.axes.broken.unwrap_or([self.plane.x, self.plane.y]);
        Ok(Canvas {
            picture: finish(document),
            problems: std::mem::take(&mut self.resources.problems),
            unsupported: self.unsupported,
            size: (width, height),
            movables: self.movables.map(finish),
            overlays: self.overlays,
            controls: self.controls,
            summary: self.summary,
        })
    }
}
