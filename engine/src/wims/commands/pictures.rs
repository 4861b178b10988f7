//! Commands that draw: `!insdraw`, `!insplot` and `!insplot3d`.

use crate::draw::plot::{Plot, plot};
use crate::draw::{self, Animation, Drawing, Images};
use crate::error::{ErrorKind, Result};
use crate::runtime::Runtime;
use crate::text::html::escape;
use crate::text::lists::words;
use crate::wims::machine::Machine;
use crate::wims::variables::Name;

const DEFAULT_SIZE: (u32, u32) = (256, 256);

pub(crate) fn flydraw(machine: &mut Machine<'_>, source: &str) -> Result<()> {
    let (size, animation) = (machine.canvas_size()?, machine.take_animation()?);
    let drawing = machine.with_images(|images| draw::animate(source, size, animation, images))?;
    machine.show_drawing(&drawing)
}

pub(crate) fn plot_2d(machine: &mut Machine<'_>, source: &str) -> Result<()> {
    machine.insert_plot(source, false)
}

pub(super) fn plot_3d(machine: &mut Machine<'_>, source: &str) -> Result<()> {
    machine.insert_plot(source, true)
}

impl Machine<'_> {
    /// Lends `use_images` the image files that a drawing can name.
    pub(crate) fn with_images<T>(&mut self, use_images: impl FnOnce(Images<'_>) -> Result<T>) -> Result<T> {
        let folders = self.value("insdraw_filebase").into_owned();
        let mut failure = None;
        let outcome = use_images(&mut |name| match find_image(&mut self.runtime, &folders, name) {
            Ok(content) => content,
            // A forbidden name only spoils its own line of the drawing.
            Err(error) if error.kind() == ErrorKind::Script => None,
            Err(error) => {
                failure = Some(error);
                None
            }
        });
        failure.map_or(outcome, Err)
    }

    fn canvas_size(&mut self) -> Result<(u32, u32)> {
        let size = self.fetch("insdraw_size");
        let Some((width, height)) = size.split_once(',') else { return Ok(DEFAULT_SIZE) };
        Ok((self.evaluate(width)?.round() as u32, self.evaluate(height)?.round() as u32))
    }

    /// The number of frames applies to one picture only.
    fn take_animation(&mut self) -> Result<Animation> {
        let frames = self.take("ins_anim_frames");
        if frames.is_empty() {
            return Ok(Animation::STILL);
        }
        let (delay, repeats) = (self.fetch("ins_anim_delay"), self.fetch("ins_anim_loop"));
        Ok(Animation {
            frames: self.evaluate(&frames)? as u32,
            seconds_per_frame: self.evaluate(&delay)?,
            repeats: self.evaluate(&repeats)? as u32,
        })
    }

    fn insert_plot(&mut self, source: &str, in_space: bool) -> Result<()> {
        let animation = self.take_animation()?;
        let variables = &self.variables;
        let variable =
            &|name: &str| variables.get(Name::new(name)).map(|found| found.value.clone()).unwrap_or_default();
        let request = Plot { source, in_space, variable, animation, deadline: self.runtime.budget.deadline() };
        let drawing = plot(&request, self.runtime.host.programs)?;
        self.take("insplot_split");
        if drawing.svg.is_empty() {
            self.write(&format!(r#"<pre class="wims_error">gnuplot: {}</pre>"#, escape(&drawing.problems.join("\n"))))?;
            self.define("ins_warn", "fail");
            for name in ["ins_attr", "ins_tag", "ins_url"] {
                self.take(name);
            }
            return Ok(());
        }
        // gnuplot gives every plot the same ids, and a script can make it print anything. An
        // attribute makes the picture an image element, which keeps both out of the page.
        let attributes = self.take("ins_attr");
        self.define("ins_attr", format!(r#"{attributes} width="{}" height="{}""#, drawing.width, drawing.height));
        self.show_drawing(&drawing)
    }

    fn show_drawing(&mut self, drawing: &Drawing) -> Result<()> {
        self.runtime.budget.check_time()?;
        self.show_picture(&drawing.svg)
    }
}

/// Looks among this request's pictures, then in `folders`, then from the module's root.
fn find_image(runtime: &mut Runtime<'_>, folders: &str, name: &str) -> Result<Option<Vec<u8>>> {
    if let Some(content) = runtime.picture(name)? {
        return Ok(Some(content));
    }
    for path in words(folders).map(|folder| format!("{folder}/{name}")).chain([name.to_owned()]) {
        runtime.budget.check_time()?;
        let file = match runtime.find_by_url(&path)? {
            Some(file) => Some(file),
            None => runtime.find(&path)?,
        };
        if let Some(file) = file {
            return file.bytes();
        }
    }
    Ok(None)
}
