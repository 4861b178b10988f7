//! What pages take from the school's script library: jQuery, and GeoGebra and Jmol, whose licences keep them out of Ardoise.

use crate::error::{Error, Result};
use crate::text::brackets::declose;
use crate::wims::machine::Machine;

/// The library's scripts print this in place of the figure.
pub(crate) const NO_GEOGEBRA: &str = "GeoGebra is not installed";
/// Each one's name, what a page that relies on it holds, and the file that shows the library to have it.
const COMPONENTS: [(&str, &str, &str); 2] =
    [("GeoGebra", NO_GEOGEBRA, "js/geogebra/test"), ("Jmol", "java/jmol/JSmol.min.", "java/jmol/JSmol.min.js")];

const JQUERY: &str = "js/external/jquery/jquery.min.js";

impl Machine<'_> {
    /// Every page of WIMS has jQuery. Here only those that call it, and do not load it themselves, get it.
    pub(crate) fn lend_jquery(&mut self) -> Result<()> {
        let holds = |sign: &str| self.page.head.contains(sign) || self.page.body.contains(sign);
        let is_lacking = (holds("jQuery(") || holds("$(document)")) && !holds("/jquery.");
        if is_lacking && self.runtime.find_in_site(JQUERY.to_owned())?.is_some() {
            self.page.head.insert_str(0, &format!(r#"<script src="scripts/{JQUERY}"></script>"#));
        }
        Ok(())
    }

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
        for (name, sign, file) in COMPONENTS {
            let is_needed = self.page.head.contains(sign) || self.page.body.contains(sign);
            if is_needed && self.runtime.find_in_site(file.to_owned())?.is_none() {
                return Ok(Some(Error::script(format!(
                    "it needs {name}, and the school's script library has no `{file}`"
                ))));
            }
        }
        Ok(None)
    }
}
