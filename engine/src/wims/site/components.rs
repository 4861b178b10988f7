//! GeoGebra and Jmol. Their licences keep them out of Ardoise, but a school may put them in its script library.

use crate::error::{Error, Result};
use crate::text::brackets::declose;
use crate::wims::machine::Machine;

pub(crate) struct Component {
    name: &'static str,
    /// The file of the library that shows it to be there.
    pub(crate) file: &'static str,
}

/// The library's scripts read this file to know whether they may show a figure.
pub(crate) const GEOGEBRA: Component = Component { name: "GeoGebra", file: "js/geogebra/test" };
const JMOL: Component = Component { name: "Jmol", file: "java/jmol/JSmol.min.js" };

impl Component {
    pub(crate) fn absence(&self) -> Error {
        Error::script(format!("it needs {}, and the school's script library has no `{}`", self.name, self.file))
    }
}

impl Machine<'_> {
    /// Starts the page's GeoGebra figures, from the calls that the library has gathered for the end of the page.
    pub(crate) fn start_geogebra(&mut self) {
        if self.value("slib_geogebra_exists") == "yes" {
            let (placing, setting_up) = (self.value("slib_geogebrawindow1"), self.value("slib_geogebrawindow2"));
            let (placing, setting_up) = (declose(&placing), declose(&setting_up));
            let script = format!(
                "<script>window.ggbOnInit = () => {{\n{setting_up}\n}};\naddEventListener('load', () => {{\n{placing}\n}});</script>"
            );
            self.page.body += &script;
        }
    }

    /// Why the page cannot be used, if it relies on a component that is not there.
    pub(crate) fn missing_component(&mut self) -> Result<Option<Error>> {
        let shows_molecule =
            [&self.page.head, &self.page.body].iter().any(|markup| markup.contains("java/jmol/JSmol.min."));
        if shows_molecule && self.runtime.find_in_site(JMOL.file.to_owned())?.is_none() {
            return Ok(Some(JMOL.absence()));
        }
        Ok(self.page.lacks_geogebra.then(|| GEOGEBRA.absence()))
    }
}
